"""Validates the rules that another code computes, in its tests."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Context, Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native, _options
from ._errors import InputError
from ._numbers import items

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["assert_rule"]

_MOST_SHOWN = 20
# A number that is no float32 or float64 is compared as a decimal of these many digits.
_DIGITS = 45


class _Options(_options.Measure, _options.Shape, _options.Divisors, total=False):
    basis: str | None


def assert_rule(
    x: Iterable[Any],
    w: Iterable[Any],
    weight: object = None,
    *,
    n: int | None = None,
    ulps: float = 0,
    **options: Unpack[_Options],
) -> None:
    """Asserts that each node and weight is within `ulps` of its true value.

    Args:
        x: The real nodes, in any order.
        w: Their weights.
        weight: The weight. It and the other keywords describe the rule as in `exactquad.rule`.
        n: The number of nodes that there must be; by default as many as there are.
        ulps: In units of the last place of float32 or longdouble for such arrays, and else of
            float64. A true zero is measured in those of the largest node. The correctly rounded
            value always passes, and by default no other does.

    Raises:
        AssertionError: It lists the entries at fault, the worst first, and their ulps.

    >>> assert_rule([-(0.6**0.5), 0, 0.6**0.5], [5 / 9, 8 / 9, 5 / 9], "legendre", ulps=2)
    """
    __tracebackhide__ = True
    if not ulps >= 0:
        raise InputError("`ulps` must be 0 or more")
    given = _options.prepared("assert_rule", weight, options, _Options, n=n)
    if given.get("circle") or given.get("complex"):
        raise InputError("only rules with real nodes can be compared; `check` takes complex tables")
    columns = [_column(x, "x"), _column(w, "w")]
    sizes = [len(column) for column in columns]
    if sizes != [given.get("n", sizes[0] or 1)] * 2:
        expected = f", not {given['n']}" if "n" in given else ""
        raise AssertionError(f"there are {sizes[0]} nodes and {sizes[1]} weights{expected}")
    if columns[0].dtype != columns[1].dtype and object not in (columns[0].dtype, columns[1].dtype):
        raise TypeError(f"`x` is {columns[0].dtype} and `w` is {columns[1].dtype}; use one type")
    dtype = np.result_type(*columns)
    name = {np.dtype(np.float32): "f32", np.dtype(np.float64): "f64"}.get(dtype)
    texts = [[str(value) if name else _decimal(value) for value in column] for column in columns]
    # The library counts the ulps of a decimal in float64.
    finer = 2.0 ** (np.finfo(dtype).nmant - 52) if not name and dtype.kind == "f" else 1.0

    faults = []
    for column, index, expected, error in _native.compare(given, name or "decimal", texts):
        letter, value = ("x", columns[0][index]) if column == "nodes" else ("w", columns[1][index])
        nearest = dtype.type(expected) if dtype.kind == "f" else expected
        is_nearest = value == nearest if dtype.kind == "f" else error <= 0.5
        if error * finer > ulps and not is_nearest:
            faults.append((error * finer, f"{letter}[{index}] is {value!s}, not {nearest!s}"))
    if faults:
        faults.sort(key=lambda fault: -fault[0])
        verdict = f"off by more than {ulps} ulp" if ulps else "not correctly rounded"
        lines = [f"{len(faults)} of {sum(sizes)} entries are {verdict}:"]
        lines += [f"{entry}: {error:.3g} ulp" for error, entry in faults[:_MOST_SHOWN]]
        lines += [f"and {len(faults) - _MOST_SHOWN} more"] if len(faults) > _MOST_SHOWN else []
        raise AssertionError("\n  ".join(lines))


def _column(values: Any, keyword: str) -> np.ndarray[Any, Any]:
    entries = items(values, keyword)
    # The entries of an array have lost their type.
    array = np.asarray(values if hasattr(values, "__array__") else entries)
    if array.ndim != 1 or array.dtype.kind not in "iufO" or array.dtype == np.float16:
        raise TypeError(f"`{keyword}` must be a sequence of real numbers, of float32 or more")
    return array.astype(float) if array.dtype.kind in "iu" else array


def _decimal(value: Any) -> str:
    """With all `_DIGITS` written, since a decimal is judged at its own length."""
    if str(value).lower().lstrip("+-") in ("nan", "inf", "infinity"):
        raise AssertionError(f"an entry is {value}")
    if hasattr(value, "_mpf_"):
        import mpmath

        value = Decimal(mpmath.nstr(mpmath.mpmathify(value), _DIGITS))
    elif not isinstance(value, Decimal):
        value = Context(_DIGITS).divide(*value.as_integer_ratio())
    return f"{value:.{_DIGITS - 1}e}" if value else "0"
