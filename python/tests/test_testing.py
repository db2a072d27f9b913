import re
from decimal import Decimal

import numpy as np
import pytest
from exactquad import InputError, rule, special
from exactquad.testing import assert_rule
from support import exactly, mpmath_rule


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.longdouble])
def test_a_fault_is_named_with_its_ulps(dtype):
    x, w = rule("laguerre", 9, dtype=dtype)
    assert_rule(x[::-1], w[::-1], "laguerre", ulps=0)
    right, step = w[6], np.spacing(w[6])
    w[6] += 3 * step
    ulps = float(abs(exactly(w[6]) - exactly(mpmath_rule(9, "laguerre")[1][6])) / exactly(step))
    assert_rule(x, w, "laguerre", ulps=ulps + 0.01)
    with pytest.raises(AssertionError, match="1 of 18 entries") as caught:
        assert_rule(x, w, "laguerre", ulps=ulps - 0.01)
    found, expected, error = re.search(
        r"w\[6\] is (\S+), not (\S+): (\S+) ulp", str(caught.value)
    ).groups()
    assert (dtype(found), dtype(expected)) == (w[6], right)
    assert float(error) == pytest.approx(ulps, abs=0.01)


def test_by_default_only_the_nearest_passes():
    with pytest.raises(AssertionError, match=r"w\[0\]"):
        assert_rule([0], [np.nextafter(2, 0)], "legendre")


def test_weights_that_underflow_are_right_as_zero():
    assert_rule(*special.roots_laguerre(200), "laguerre")


def test_keywords_describe_the_rule():
    assert_rule([0, 0.5, 1], [1 / 6, 2 / 3, 1 / 6], "legendre", on=(0, 1), kind="lobatto")
    assert_rule([2], [1], moments=[3, 6], normalize=True)


def test_long_numbers_are_judged_as_doubles_and_not_at_their_own_length():
    assert_rule(*mpmath_rule(5, "hermite"), "hermite")
    with pytest.raises(AssertionError, match=r"x\[1\] is 0.6"):
        assert_rule([Decimal("-0.6"), Decimal("0.6")], [1, 1], "legendre", ulps=1e9)


@pytest.mark.parametrize(
    ("x", "w", "n"),
    [
        ([], [], None),
        ([0], [2, 2], None),
        ([0], [2], 2),
        ([np.nan], [2], None),
        ([0], [np.inf], None),
        ([0], [Decimal("NaN")], None),
        ([1e-9], [2], None),
        ([3**-0.5, 3**-0.5], [1, 1], None),
    ],
)
def test_what_is_no_such_rule_fails(x, w, n):
    with pytest.raises(AssertionError):
        assert_rule(x, w, "legendre", n=n, ulps=1e6)


def test_a_mistake_in_the_call_is_no_verdict():
    with pytest.raises(InputError):
        assert_rule([0], [2], "legendr")
    with pytest.raises(InputError):
        assert_rule([0], [3], "legendre", ulps=np.nan)
    with pytest.raises(TypeError):
        assert_rule([0j], [2], "legendre")


def test_the_message_is_short_and_starts_with_the_worst():
    x, w = rule("legendre", 40)
    w *= 1 + 1e-12
    w[17] = 1
    with pytest.raises(AssertionError) as caught:
        assert_rule(x, w, "legendre")
    lines = str(caught.value).splitlines()
    assert len(lines) == 22 and "w[17]" in lines[1] and lines[-1] == "  and 20 more"
