"""What the functions return."""

import html
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, ClassVar

import numpy as np
from numpy.typing import DTypeLike

from . import _native
from ._arrays import Array, to_mpmath
from ._errors import InputError, NotEstablishedError
from ._options import Options, string

# A table shows this many rows and columns at either end, and this many characters of a number.
_EDGE = 4
_WIDEST = 36


@dataclass
class Origin:
    """How a result was made. The text of its table is made when it is first wanted."""

    command: str
    options: Options
    output: _native.Output | None = None

    def printable(self, float_type: str | None = None) -> _native.Output:
        if self.output is not None and float_type is None:
            return self.output
        if not self.options:
            raise InputError("the callable was not pickled with this result; make it again")
        if float_type is None:
            self.output = self._computed(self.options)
            return self.output
        options = {key: value for key, value in self.options.items() if key != "digits"}
        return self._computed(options | {"type": string(float_type, "type")})

    def _computed(self, options: Options) -> _native.Output:
        try:
            return _native.compute(self.command, options)
        except NotEstablishedError as error:
            if "function" in options and not options.get("symmetric") and "zero" in str(error):
                cure = "if the callable is even about the middle, add `symmetric=True`"
            elif "input_digits" in options and "type" in options:
                cure = (
                    "a float needs all its bits, but `digits` gives as many as the input supports"
                )
            else:
                raise
            raise NotEstablishedError(f"{error}; {cure}") from None

    def __reduce__(self) -> tuple[Any, ...]:
        # Few callables can be pickled.
        return Origin, (self.command, {} if "function" in self.options else self.options)


@dataclass(eq=False, repr=False, kw_only=True)
class _Result:
    accuracy: str
    _origin: Origin

    def _title(self) -> str:
        options = self._origin.options
        measure = options.get("weight") or f"the supplied {next(iter(options), 'function')}"
        ends = f" on ({', '.join(map(_shown, options['on']))})" if "on" in options else ""
        return _shown(measure) + ends

    def _columns(self) -> list[tuple[str, Any]]:
        raise NotImplementedError

    def _cells(self) -> list[list[str]]:
        """The names of the columns, and then the rows, with those in the middle left out."""
        columns = _ends(self._columns())
        size = len(columns[0][1])
        rows = [
            [_shown(column[1][row]) if column and row is not None else "…" for column in columns]
            for row in _ends(range(size))
        ]
        return [[column[0] if column else "…" for column in columns], *rows]

    def __repr__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
        return "\n".join([f"{self._title()}, {self.accuracy}", *lines])

    def _repr_html_(self) -> str:
        def row(cells: list[str], tag: str) -> str:
            return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

        names, *rows = self._cells()
        return (
            f"<table><caption>{html.escape(self._title())}, {self.accuracy}</caption>"
            f"<thead>{row(names, 'th')}</thead>"
            f"<tbody>{''.join(row(cells, 'td') for cells in rows)}</tbody></table>"
        )


def _ends(things: Any) -> list[Any]:
    if len(things) <= 2 * _EDGE + 1:
        return list(things)
    return [*things[:_EDGE], None, *things[-_EDGE:]]


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"({', '.join(map(_shown, value))})"
    if isinstance(value, Decimal):
        digits, mark, power = f"{value:e}".partition("e") if value else ("0", "", "")
        return _shown(digits) + mark + power
    text = str(value)
    return text if len(text) <= _WIDEST or not isinstance(value, str) else text[:_WIDEST] + "…"


def _of_matrix(name: str, matrix: Array) -> list[tuple[str, Any]]:
    return [(f"{name}[:, {j}]", matrix[:, j]) for j in range(matrix.shape[1])]


@dataclass(eq=False, repr=False, kw_only=True)
class _Pair(_Result):
    digits: int | None
    # The attributes that it unpacks as, and the dimensions of each.
    _parts: ClassVar[dict[str, int]]

    def __iter__(self) -> Iterator[Array]:
        return (getattr(self, name) for name in self._parts)

    def __getitem__(self, index: int) -> Array:
        return tuple(self)[index]

    def to_mpmath(self) -> tuple[list[Any], list[Any]]:
        """Both arrays as lists of mpmath numbers, which keep every digit whatever `mp.dps` is."""
        first, second = (_in_mpmath(self, *part) for part in self._parts.items())
        return first, second


def _in_mpmath(result: "_Pair | Moments", name: str, dimensions: int) -> list[Any]:
    array = getattr(result, name)
    if array.dtype == object and result.digits is None:
        raise InputError("closed forms are not numbers; ask for `digits` in place of `exact`")
    return to_mpmath(array, result.digits, dimensions)


class _Table(_Result):
    def format(
        self, format: str = "text", *, name: str | None = None, type: str | None = None
    ) -> str:
        """The table as text, csv, json, latex, c, cpp, rust, fortran, python, julia or matlab.

        The names in source code start with `name`. `type` rounds afresh, from the true values, to
        f32, f64, f80, f128 or double-double.
        """
        return self._origin.printable(type).format(string(format, "format"), name)

    def plot(self) -> str:
        """A picture of the rule, as the text of an SVG file."""
        return self._origin.printable().plot()


class _Listing(_Result):
    def format(self, format: str = "text") -> str:
        """The listing as text, csv, json or latex. Without `digits` it has any closed forms."""
        return self._origin.printable().format(string(format, "format"), None)


@dataclass(eq=False, repr=False, kw_only=True)
class Rule(_Pair, _Table):
    """A quadrature rule. It unpacks as `nodes, weights`.

    Attributes:
        nodes: Ascending if they are real. On the circle they are sorted by angle.
        weights: In the order of the nodes.
        embedded_weights: Those of the rule that this one extends, with 0 at the new nodes; or None.
        barycentric_weights: None unless they were asked for.
        degree: The rule is exact for polynomials up to this degree.
        accuracy: "proved" or "estimated".
        digits: The significant digits of each `Decimal`; None for a binary type.
        notes: Remarks, such as on negative weights.
    """

    nodes: Array
    weights: Array
    embedded_weights: Array | None = None
    barycentric_weights: Array | None = None
    degree: int
    notes: list[str] = field(default_factory=list)
    _parts: ClassVar = {"nodes": 1, "weights": 1}

    def _title(self) -> str:
        kind = self._origin.options.get("kind", "gauss")
        return f"{kind} rule for {super()._title()}: n = {len(self.nodes)}, degree {self.degree}"

    def _columns(self) -> list[tuple[str, Any]]:
        names = ["nodes", "weights", "embedded_weights", "barycentric_weights"]
        return [(name, getattr(self, name)) for name in names if getattr(self, name) is not None]


@dataclass(eq=False, repr=False, kw_only=True)
class Collocation(Rule):
    """A `Rule` with two matrices of the Lagrange polynomials l_j of its nodes.

    Attributes:
        differentiation: Row i holds the derivatives of the l_j at node i.
        integration: Row i holds their integrals from the lower end to node i; None if that end
            is not finite.
    """

    differentiation: Array
    integration: Array | None = None


@dataclass(eq=False, repr=False, kw_only=True)
class CubatureRule(_Pair, _Table):
    """A rule in two or three dimensions. It unpacks as `points, weights`.

    Attributes:
        points: A row for each point.
        weights: In the order of the points.
        region: Such as "triangle".
        degree: The rule is exact up to this total degree, which may be above the one asked for.
        accuracy, digits, notes: As in a `Rule`.
    """

    points: Array
    weights: Array
    region: str
    degree: int
    notes: list[str]
    _parts: ClassVar = {"points": 2, "weights": 1}

    def _title(self) -> str:
        return f"rule on the {self.region}: n = {len(self.points)}, degree {self.degree}"

    def _columns(self) -> list[tuple[str, Any]]:
        return [*_of_matrix("points", self.points), ("weights", self.weights)]


@dataclass(eq=False, repr=False, kw_only=True)
class Moments(_Listing):
    """The first moments of a weight. It is a sequence of its `values`.

    Attributes:
        values: From the zeroth moment on.
        accuracy, digits: As in a `Rule`.
    """

    values: Array
    digits: int | None

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values)

    def __getitem__(self, index: int | slice) -> Any:
        return self.values[index]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def to_mpmath(self) -> list[Any]:
        """The values as mpmath numbers, which keep every digit whatever `mp.dps` is."""
        return _in_mpmath(self, "values", 1)

    def _title(self) -> str:
        return f"moments of {super()._title()}: n = {len(self)}"

    def _columns(self) -> list[tuple[str, Any]]:
        return [("values", self.values)]


@dataclass(eq=False, repr=False, kw_only=True)
class Recurrence(_Pair, _Listing):
    """The recurrence p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1). It unpacks as `alpha, beta`.

    Attributes:
        alpha: From k = 0 on.
        beta: The first is the mass.
        accuracy, digits: As in a `Rule`.
    """

    alpha: Array
    beta: Array
    _parts: ClassVar = {"alpha": 1, "beta": 1}

    def _title(self) -> str:
        return f"recurrence of {super()._title()}: n = {len(self.alpha)}"

    def _columns(self) -> list[tuple[str, Any]]:
        return [("alpha", self.alpha), ("beta", self.beta)]


@dataclass(eq=False, repr=False, kw_only=True)
class Matrices(_Pair, _Listing):
    """The pencil A V = B V D, whose eigenvalues are a rule's free nodes. It unpacks as `a, b`.

    Attributes:
        a: The integrals of w x q_i q_j, for the basis q.
        b: The integrals of w q_i q_j.
        accuracy, digits: As in a `Rule`.
    """

    a: Array
    b: Array
    _parts: ClassVar = {"a": 2, "b": 2}

    def _title(self) -> str:
        return f"pencil of {super()._title()}: n = {len(self.a)}"

    def _columns(self) -> list[tuple[str, Any]]:
        return _of_matrix("a", self.a) + _of_matrix("b", self.b)


@dataclass(eq=False, repr=False, kw_only=True)
class Bases(_Result):
    """How many digits each basis gets right at each working precision.

    Attributes:
        bases: Their names.
        bits: The precisions, with any that had to be added.
        digits: A row for each basis and a column for each precision. NaN is a breakdown.
        independent: Whether all bases give the same rule once the precision is high enough.
        faults: What speaks against that.
        accuracy: Of the rule that the digits are counted against.
    """

    bases: list[str]
    bits: list[int]
    digits: Array
    independent: bool
    faults: list[str]

    def format(self, format: str = "text") -> str:
        """The comparison as text, csv, json or latex."""
        return self._origin.printable().format(string(format, "format"), None)

    def plot(self) -> str:
        """The digits against the precision, as the text of an SVG file."""
        return self._origin.printable().plot()

    def _title(self) -> str:
        return f"correct digits for {super()._title()}"

    def _columns(self) -> list[tuple[str, Any]]:
        columns = [(f"{bits} bits", self.digits[:, j]) for j, bits in enumerate(self.bits)]
        return [("basis", self.bases), *columns]
