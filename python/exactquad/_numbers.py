"""Python's numbers as the library's exact expressions."""

import math
import numbers
import operator
import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from ._errors import InputError, LimitError
from ._native import MOST_ENTRIES, MOST_NUMBER_BITS

# Every limit lies below this, and every whole-number type of the library holds it.
_MOST_COUNT = 2**32 - 1
# Within MPFR's range of exponents, with room for a long integer before the power.
_MOST_POWER = 2**30


def count(value: Any, keyword: str) -> int:
    """A size or a position."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"`{keyword}` must be an integer, not {type(value).__name__}")
    whole = operator.index(value)
    if whole < 0:
        raise InputError(f"`{keyword}` must not be negative")
    if whole > _MOST_COUNT:
        raise LimitError(f"`{keyword}` is past every limit; ask for less")
    return whole


def is_sequence(value: Any) -> bool:
    is_iterable = hasattr(value, "__iter__") or hasattr(value, "tolist")
    is_scalar = isinstance(value, str | bytes | dict) or getattr(value, "ndim", None) == 0
    return is_iterable and not is_scalar


def items(value: Any, keyword: str) -> list[Any]:
    """The items of a sequence, or the rows of a matrix."""
    if not is_sequence(value):
        raise TypeError(f"`{keyword}` must be a sequence, not {type(value).__name__}")
    if hasattr(value, "__array__"):
        array = np.asanyarray(value)
        if array.size <= MOST_ENTRIES and len(array) <= MOST_ENTRIES:
            return list(array.tolist())
    else:
        # An mpmath matrix iterates over its entries.
        is_matrix = hasattr(value, "tolist") and getattr(value, "cols", 1) > 1
        found = list(islice(value.tolist() if is_matrix else value, MOST_ENTRIES + 1))
        if len(found) <= MOST_ENTRIES:
            return found
    raise too_many_entries(keyword)


def too_many_entries(keyword: str) -> LimitError:
    return LimitError(f"`{keyword}` is past the limit of {MOST_ENTRIES} entries")


def pair(value: Any, keyword: str, meaning: str) -> tuple[Any, Any]:
    found = list(islice(value, 3)) if is_sequence(value) else []
    if len(found) != 2 or isinstance(value, set | frozenset):
        raise TypeError(f"`{keyword}` must be a pair ({meaning})")
    return found[0], found[1]


def is_from(value: Any, module: str, name: str) -> bool:
    """`isinstance`, for a class of a module that need not be installed."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def whole(value: int) -> str:
    if value.bit_length() > MOST_NUMBER_BITS:
        raise LimitError(f"an integer is past the limit of {MOST_NUMBER_BITS} bits in a number")
    # `str` refuses long integers.
    return str(Decimal(value))


def is_as_printed(value: "float | np.floating[Any]") -> bool:
    """Whether a finite float is its shortest decimal, as 0.25 is and 0.1 is not."""
    return Decimal(str(value)).as_integer_ratio() == value.as_integer_ratio()


def binary_parts(value: Any) -> tuple[int, int]:
    """The integer and the power of two whose product is a finite mpmath number."""
    integer, power = value.man_exp
    return abs(int(integer)) * (-1 if value < 0 else 1), int(power)


class Writer:
    """Writes the numbers of one request, each at its exact value."""

    def __init__(self, names: Collection[str] = ()) -> None:
        # The names that `let` gives a value.
        self.names = names
        # The first float that is not the decimal that it prints as.
        self.inexact: str | None = None

    def text(self, value: Any, keyword: str, *, may_be_rounded: bool = False) -> str:
        """With `may_be_rounded`, a float is a decimal, to which `input_digits` applies, and an
        integer is a fraction, to which it does not."""
        if isinstance(value, float | np.floating):
            if not np.isfinite(value):
                return str(value)
            if self.inexact is None and not is_as_printed(value):
                self.inexact = str(value)
            numerator, denominator = value.as_integer_ratio()
            return _binary(numerator, 1 - denominator.bit_length(), may_be_rounded)
        if isinstance(value, str):
            return value
        if isinstance(value, Decimal):
            return str(value)
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            numerator, denominator = int(value.numerator), int(value.denominator)
            if denominator == 1 and not may_be_rounded:
                return whole(numerator)
            return f"{whole(numerator)}/{whole(denominator)}"
        if is_from(value, "sympy", "Expr"):
            from ._symbolic import formula

            return formula(value, self, may_be_rounded=may_be_rounded)
        if hasattr(value, "_mpf_"):
            if not -math.inf < value < math.inf:
                return str(float(value))
            return _binary(*binary_parts(value), may_be_rounded)
        if isinstance(value, complex | np.complexfloating) or hasattr(value, "_mpc_"):
            real, imaginary = (
                self.text(part, keyword, may_be_rounded=may_be_rounded)
                for part in (value.real, value.imag)
            )
            return f"{real} + ({imaginary})*i"
        if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value):
            return self.text(value[()], keyword, may_be_rounded=may_be_rounded)
        raise TypeError(f"`{keyword}` takes numbers or their formulas, not {type(value).__name__}")


def _binary(integer: int, power: int, may_be_rounded: bool) -> str:
    if abs(power) > MOST_NUMBER_BITS:
        raise LimitError(f"a float is past the limit of {MOST_NUMBER_BITS} bits in a number")
    if power >= 0:
        return whole(integer << power)
    if may_be_rounded:
        return f"{whole(integer * 5**-power)}e{power}"
    return f"{whole(integer)}/{whole(1 << -power)}"


@dataclass(frozen=True)
class Function:
    """A weight on mpmath numbers, as the native module calls it."""

    weight: Callable[[Any], Any]

    def __call__(self, integer: str, power: int, bits: int) -> tuple[str, int]:
        import mpmath

        with mpmath.workprec(bits):
            value = self.weight(mpmath.mpf((int(integer, 16), power)))
            is_float = isinstance(value, float | np.floating)
            if is_float and np.isfinite(value) and not is_as_printed(value):
                raise TypeError(
                    f"the weight returned the float {value}, which has too few digits; compute "
                    "with mpmath's functions and numbers, as in mpmath.exp(x) and mpmath.mpf('0.1')"
                )
            if not isinstance(value, numbers.Number) and not hasattr(value, "_mpf_"):
                raise TypeError(f"the weight returned {type(value).__name__}, not a number")
            value = +mpmath.mpmathify(value)
            if value.imag != 0 or mpmath.isnan(value):
                return "nan", 0
            if mpmath.isinf(value):
                return str(float(value.real)), 0
            mantissa, power = binary_parts(value.real)
        return f"{mantissa:x}", max(-2 * _MOST_POWER, min(power, _MOST_POWER))
