"""The keywords that several functions share, and their translation for the native module."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any, SupportsComplex, SupportsFloat, SupportsIndex, TypeAlias, TypedDict

import numpy as np

from . import _data, _distributions
from ._errors import InputError, warn
from ._numbers import Function, Writer, count, is_from, items, pair

Number: TypeAlias = str | SupportsFloat | SupportsComplex
Path: TypeAlias = str | PathLike[str]
Data: TypeAlias = Path | Iterable[Any]
Options: TypeAlias = dict[str, Any]

# Up to these many digits, the rounding of a float seldom shows.
_FLOAT_DIGITS = 17


class Domain(TypedDict, total=False):
    on: Iterable[Number] | None
    let: Mapping[Any, Number] | None
    circle: bool


class Measure(Domain, total=False):
    breaks: Iterable[Number] | None
    symmetric: bool
    moments: Data | None
    recurrence: Data | None
    points: Data | None
    density: Data | None
    columns: Iterable[str | SupportsIndex] | None
    pencil: Iterable[Data] | None
    known: tuple[SupportsIndex, Any] | None
    input_digits: SupportsIndex | None
    proved: bool
    threads: SupportsIndex | None


class Shape(TypedDict, total=False):
    kind: str | None
    fixed: Iterable[Number] | None
    extend: Iterable[SupportsIndex] | None
    complex: bool


class Divisors(TypedDict, total=False):
    normalize: bool
    scaled: bool


class ListingOptions(Measure, total=False):
    basis: str | None
    verify: bool


class MatrixOptions(ListingOptions, Shape, total=False):
    pass


class RuleOptions(MatrixOptions, Divisors, total=False):
    solver: str | None
    rows: Iterable[SupportsIndex] | None


class BasesOptions(Measure, Shape, total=False):
    solver: str | None


class ExpectedRule(Domain, Shape, Divisors, total=False):
    pass


def string(value: Any, keyword: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"`{keyword}` must be a string, not {type(value).__name__}")
    return value


def switch(value: Any, keyword: str) -> bool:
    # Any other string than "" would be true.
    if not isinstance(value, int | np.bool_):
        raise TypeError(f"`{keyword}` must be True or False, not {type(value).__name__}")
    return bool(value)


def counts(value: Any, keyword: str) -> list[int]:
    return [count(item, keyword) for item in items(value, keyword)]


def _rows(value: Any, keyword: str) -> tuple[int, ...]:
    # A range of two rows would be taken for their pair, counted from another origin.
    ends = pair(None if isinstance(value, range) else value, keyword, "first, last")
    return tuple(count(end, keyword) for end in ends)


def _columns(value: Any, keyword: str) -> tuple[str, ...]:
    both = pair(value, keyword, "of names, or of numbers from 1")
    return tuple(name if isinstance(name, str) else str(count(name, keyword)) for name in both)


_SOURCES = ("moments", "recurrence", "points", "density", "pencil")
_PLAIN: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(("n", "digits", "input_digits", "threads"), count),
    **dict.fromkeys(("kind", "basis", "solver"), string),
    **dict.fromkeys(("circle", "symmetric", "complex", "proved", "verify"), switch),
    **dict.fromkeys(("normalize", "scaled", "barycentric"), switch),
    "extend": counts,
    "rows": _rows,
    "columns": _columns,
}


def prepared(
    function: str, weight: Any, given: Mapping[str, Any], kind: Any, **own: Any
) -> Options:
    """The options of a call, with the measure first and all numbers as text.

    `given` are its keywords, which the typed dictionary `kind` lists, and `own` its other arguments.
    """
    for keyword in given:
        if keyword not in kind.__optional_keys__:
            raise TypeError(f"{function}() got an unexpected keyword argument '{keyword}'")
    values = {key: value for key, value in {**given, **own}.items() if value is not None}
    let = values.pop("let", {})
    if not hasattr(let, "items"):
        raise TypeError('`let` must map names to values, as {"a": 2} does')
    writer = Writer([str(name) for name in let])
    options = _measure(weight, values, writer)
    if let:
        options["let"] = [(str(name), writer.text(value, "let")) for name, value in let.items()]
    for keyword, value in values.items():
        if keyword == "on":
            ends = pair(value, keyword, "lower end, upper end")
            options[keyword] = tuple(writer.text(end, keyword) for end in ends)
        elif keyword in ("fixed", "breaks"):
            options[keyword] = [writer.text(x, keyword) for x in items(value, keyword)]
        else:
            options[keyword] = _PLAIN[keyword](value, keyword)
    if (
        writer.inexact
        and options.get("digits", 0) > _FLOAT_DIGITS
        and "input_digits" not in options
    ):
        cure = f'write "{writer.inexact}" if that decimal is meant, or a formula such as "pi/3"'
        warn([f"the float {writer.inexact} is taken at its exact binary value; {cure}"])
    return options


def _measure(weight: Any, values: Options, writer: Writer) -> Options:
    """Takes the keywords that it uses out of `values`."""
    sources = [keyword for keyword in _SOURCES if keyword in values]
    if len(sources) + (weight is not None) != 1:
        raise TypeError(f"give exactly one of a weight, `{'`, `'.join(_SOURCES)}`")
    if ("pencil" in values) != ("known" in values):
        raise TypeError("`pencil` and `known` go together")
    options = (
        _weight(weight, values, writer) if not sources else _supplied(sources[0], values, writer)
    )
    if ("breaks" in values or values.get("symmetric")) and "function" not in options:
        raise TypeError("`breaks` and `symmetric` apply only to a callable; a formula shows both")
    return options


def _weight(weight: Any, values: Options, writer: Writer) -> Options:
    if isinstance(weight, str):
        return {"weight": weight}
    if is_from(weight, "sympy", "Expr"):
        from . import _symbolic

        return {"weight": _symbolic.weight(weight, writer, "t" if values.get("circle") else "x")}
    if _distributions.is_frozen(weight):
        text, interval = _distributions.weight(weight, writer, "on" in values)
        return {"weight": text, "on": interval} if interval else {"weight": text}
    if hasattr(weight, "cdf"):
        raise TypeError("a distribution must be a frozen one, such as scipy.stats.norm(0, 1)")
    if callable(weight):
        if "on" not in values and not values.get("circle"):
            raise InputError("a callable needs an interval, such as `on=(0, 1)`")
        return {"function": Function(weight)}
    raise TypeError(
        "a weight is a string, a SymPy expression, a frozen distribution or a callable, not "
        f"{type(weight).__name__}; arrays go in `{'`, `'.join(_SOURCES)}`"
    )


def _supplied(keyword: str, values: Options, writer: Writer) -> Options:
    value, may_be_rounded = values.pop(keyword), "input_digits" in values
    data: Any
    if keyword == "pencil":
        a, b = (_data.of_matrix(m, writer, may_be_rounded) for m in pair(value, keyword, "A, B"))
        index, element = pair(values.pop("known"), "known", "position from 1, polynomial")
        if is_from(element, "sympy", "Expr"):
            element = _weight(element, {}, writer)["weight"]
        data = a, b, count(index, "known"), writer.text(element, "known")
    else:
        data = _data.of_columns(value, keyword, writer, may_be_rounded)
    if keyword in ("moments", "pencil") and writer.inexact and not may_be_rounded:
        # The problem is ill-conditioned, so the last bits of the data show in any result.
        writer.inexact = None
        cure = "if they were rounded, `input_digits=15` with `digits` shows how many digits hold"
        warn([f"the floats of `{keyword}` are taken as exact; {cure}"])
    return {keyword: data}
