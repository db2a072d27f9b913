"""A function for each command of the program that computes something."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike

from . import _data, _native
from ._arrays import Array, Numbers
from ._errors import NotEstablishedError, warn
from ._numbers import count, items
from ._options import (
    BasesOptions,
    Data,
    ListingOptions,
    MatrixOptions,
    Options,
    RuleOptions,
    counts,
    prepared,
    string,
    switch,
)
from ._results import Bases, Collocation, CubatureRule, Matrices, Moments, Origin, Recurrence, Rule

if TYPE_CHECKING:
    from typing_extensions import Unpack


def rule(
    weight: object = None,
    n: SupportsIndex | None = None,
    *,
    digits: SupportsIndex | None = None,
    dtype: DTypeLike | None = None,
    barycentric: bool = False,
    **options: Unpack[RuleOptions],
) -> Rule:
    """The nodes and weights of a quadrature rule, each rounded to nearest.

    Wherever a number is wanted, it may be an int, `Fraction`, `Decimal`, mpmath or SymPy number,
    or a string such as "0.1", "pi/2" or "-inf". All are exact. So is a float: it stands for its
    binary value, as in `Fraction(0.1)`, and not for the decimal that it prints as.

    Args:
        weight: A family such as "legendre" or "jacobi(1/2,0)"; a formula in x, as a string or in
            SymPy; a frozen distribution of `scipy.stats`; or a callable on mpmath numbers, which
            gives an estimated rule.
        n: The number of nodes, fixed ones included. Data may imply it.
        digits: Gives `Decimal`s of this many significant digits.
        dtype: float64 (the default), float32 or longdouble.
        on: The interval (a, b). A family has a default.
        let: Maps names in the weight, `on` and `fixed` to their values.
        circle: The weight is a function of the angle t on the unit circle, with dt / (2 pi).
        breaks: The points inside the interval at which a callable is not smooth.
        symmetric: The callable is even about the middle of the interval, and is called only above
            it. Without this, a node or a moment that is exactly 0 cannot be established.
        moments: In place of a weight: its moments. This and the next three may be a file's path.
        recurrence: In place of a weight: the coefficients (alpha, beta).
        points: In place of a weight: points of mass 1, or (points, masses).
        density: In place of a weight: samples (x, w), which straight lines join.
        columns: Two columns of a wider file of points or samples, by name or by number from 1.
        pencil: In place of a weight: the matrices (A, B), or the paths of their files.
        known: With `pencil`: (j, polynomial) is element j of the basis, counted from 1.
        input_digits: The floats and decimals of the data are right to this many digits only.
        kind: "gauss", "radau-left", "radau-right", "lobatto", "kronrod", "patterson",
            "anti-gauss", "averaged", "szego", "clenshaw-curtis", "fejer1", "fejer2" or
            "newton-cotes".
        fixed: Nodes that the rule must contain.
        extend: Starts at the Gauss rule of the first size, and extends it through the others.
        complex: Accepts a rule on an interval whose nodes are not real.
        normalize: Divides the weights by their sum.
        scaled: Divides each weight by the weight function at its node.
        barycentric: Adds the barycentric weights of the nodes.
        rows: Only the rows (first, last), counted from 1, both included.
        basis: Solves the pencil in this basis. With `moments`, it is the basis of those.
        solver: "jacobi" or "qz", for the pencil.
        proved: Raises an exception in place of an estimated result.
        verify: Makes the result a second time by independent means, and compares.
        threads: The default is all cores. The result does not depend on it.

    Raises:
        InputError: The request makes no sense, or is past a limit.
        NoRuleError: There is no such rule.
        NotEstablishedError: The rule, or one of its digits, could not be established.

    >>> x, w = rule("legendre", 3, kind="lobatto", digits=5)
    >>> w[1]
    Decimal('1.3333')
    """
    numbers = Numbers(digits, dtype)
    own = {"n": n, "digits": digits, "barycentric": barycentric or None}
    origin = Origin("rule", _typed(prepared("rule", weight, options, RuleOptions, **own), numbers))
    # The table of a callable or of rounded data is kept, since it is slow to make again.
    needs_table = barycentric or origin.options.keys() & {"function", "input_digits"}
    if needs_table or not (numbers.name and numbers.has_native_layout()):
        return Rule(**_of_table(origin, numbers))
    columns, is_complex, degree, accuracy, notes, warnings = _native.arrays(
        origin.options, numbers.name
    )
    warn(warnings)
    nodes, weights, *embedded = (numbers.of_bytes(column, is_complex) for column in columns)
    return Rule(
        nodes=nodes,
        weights=weights,
        embedded_weights=embedded[0] if embedded else None,
        degree=degree,
        accuracy=accuracy,
        digits=None,
        notes=notes,
        _origin=origin,
    )


def collocation(
    weight: object = None,
    n: SupportsIndex | None = None,
    *,
    digits: SupportsIndex | None = None,
    dtype: DTypeLike | None = None,
    barycentric: bool = False,
    **options: Unpack[RuleOptions],
) -> Collocation:
    """A rule with the differentiation and integration matrices of its nodes.

    The arguments are those of `rule`. This is the Butcher tableau of Radau IIA:

    >>> collocation("legendre", 2, on=(0, 1), kind="radau-right").integration
    array([[ 0.41666667, -0.08333333],
           [ 0.75      ,  0.25      ]])
    """
    numbers = Numbers(digits, dtype)
    own = {"n": n, "digits": digits, "barycentric": barycentric}
    given = prepared("collocation", weight, options, RuleOptions, **own)
    return Collocation(**_of_table(Origin("collocation", _typed(given, numbers)), numbers))


def moments(
    weight: object = None,
    n: SupportsIndex | None = None,
    *,
    digits: SupportsIndex | None = None,
    dtype: DTypeLike | None = None,
    exact: bool = False,
    **options: Unpack[ListingOptions],
) -> Moments:
    """The integrals of the weight times x^k for k < n, or times each element of a `basis`.

    With `exact` they are strings of closed forms, which are taken wherever a number is; it is an
    error if there are none. For the other arguments see `rule`.

    >>> list(moments("1/(1+x)", 2, on=(0, 1), exact=True))
    ['ln(2)', '1 - ln(2)']
    """
    given = prepared("moments", weight, options, ListingOptions, n=n, digits=digits)
    return Moments(**_of_listing("moments", given, dtype, exact, values="moments"))


def recurrence(
    weight: object = None,
    n: SupportsIndex | None = None,
    *,
    digits: SupportsIndex | None = None,
    dtype: DTypeLike | None = None,
    exact: bool = False,
    **options: Unpack[ListingOptions],
) -> Recurrence:
    """The first n coefficients of the recurrence of the weight's monic orthogonal polynomials.

    The arguments are those of `moments`.

    >>> alpha, beta = recurrence("-ln(x)", 2, on=(0, 1), exact=True)
    >>> list(alpha)
    ['1/4', '13/28']
    """
    given = prepared("recurrence", weight, options, ListingOptions, n=n, digits=digits)
    if "basis" in given and "moments" not in given:
        raise TypeError("here `basis` only says what `moments` holds; drop it")
    return Recurrence(**_of_listing("recurrence", given, dtype, exact, alpha="alpha", beta="beta"))


def matrices(
    weight: object = None,
    n: SupportsIndex | None = None,
    *,
    digits: SupportsIndex | None = None,
    dtype: DTypeLike | None = None,
    exact: bool = False,
    **options: Unpack[MatrixOptions],
) -> Matrices:
    """The matrices A and B of the pencil whose eigenvalues are the free nodes of a rule.

    The arguments are those of `moments`, with `kind`, `fixed`, `extend` and `complex` of `rule`.
    The default `basis` is that of the monomials.

    >>> a, b = matrices("legendre", 2, exact=True)
    >>> b.tolist()
    [['2', '0'], ['0', '2/3']]
    """
    given = prepared("matrices", weight, options, MatrixOptions, n=n, digits=digits)
    return Matrices(**_of_listing("matrices", given, dtype, exact, a="A", b="B"))


def bases(
    weight: object = None,
    n: SupportsIndex | None = None,
    *,
    basis: str | Iterable[str] = (),
    bits: Iterable[SupportsIndex] = (),
    digits: SupportsIndex | None = None,
    **options: Unpack[BasesOptions],
) -> Bases:
    """Solves a rule's pencil in several bases and precisions, and counts the correct digits.

    Args:
        basis: Those to compare. The default is a set that suits the weight.
        bits: The working precisions. The default is 53, 128, 256 and 512.
        digits: The proved rules of all bases must agree to this many digits; by default 30.

    For the other arguments see `rule`.

    >>> bases("hermite", 5, basis=["monomial", "random(7)"]).independent
    True
    """
    given = prepared("bases", weight, options, BasesOptions, n=n, digits=digits)
    names = [basis] if isinstance(basis, str) else items(basis, "basis")
    given |= {"bases": [string(name, "basis") for name in names], "bits": counts(bits, "bits")}
    origin = Origin("bases", given)
    members = _members(origin.printable())
    return Bases(
        bases=members["bases"],
        bits=members["bits"],
        digits=np.array(members["digits"], float),
        independent=members.get("independent", False),
        faults=members.get("faults", []),
        accuracy=members["accuracy"],
        _origin=origin,
    )


def cubature(
    region: str,
    degree: SupportsIndex,
    *,
    kind: str | None = None,
    digits: SupportsIndex | None = None,
    dtype: DTypeLike | None = None,
    threads: SupportsIndex | None = None,
) -> CubatureRule:
    """A rule that is exact up to a total degree, on a region in two or three dimensions.

    Args:
        region: "triangle", "tetrahedron", "square", "cube", "prism", "pyramid" or "sphere".
        kind: "symmetric" or "product". The default is the one with fewer points.

    For the other arguments see `rule`.

    >>> points, weights = cubature("triangle", 5)
    >>> points.shape
    (7, 2)
    """
    given: Options = {"region": string(region, "region"), "degree": count(degree, "degree")}
    given |= {} if kind is None else {"kind": string(kind, "kind")}
    return _cubature("cubature", given, dtype, digits=digits, threads=threads)


def refine(
    points: Data,
    weights: Iterable[Any] | None = None,
    *,
    region: str | None = None,
    degree: SupportsIndex | None = None,
    digits: SupportsIndex | None = None,
    dtype: DTypeLike | None = None,
    threads: SupportsIndex | None = None,
) -> CubatureRule:
    """The exact cubature rule beside one that is right to six digits or more.

    Args:
        points: A row for each point. Without `weights`, each row ends in its weight, or this is
            the path of a file. Here a float is trusted to the digits that it prints with.
        region: It is otherwise found from the points.
        degree: The degree that the rule must reach. It is otherwise found too.

    For the other arguments see `rule`.

    >>> a, b = 0.166667, 0.666667
    >>> refine([[a, a], [b, a], [a, b]], [a, a, a], digits=10).weights[0]
    Decimal('0.1666666667')
    """
    given: Options = {"rule": _data.of_cubature(points, weights)}
    given |= {} if region is None else {"region": string(region, "region")}
    return _cubature("refine", given, dtype, degree=degree, digits=digits, threads=threads)


def _typed(options: Options, numbers: Numbers) -> Options:
    return options | {"type": numbers.name} if numbers.name else options


def _members(output: _native.Output, asked_digits: int | None = None) -> dict[str, Any]:
    """The members of a result's JSON. Its warnings are issued."""
    members: dict[str, Any] = json.loads(output.format("json", None))
    warn(output.warnings())
    if asked_digits and members["digits"] < asked_digits:
        warn([f"the input supports {members['digits']} of the {asked_digits} digits asked for"])
    return members


def _of_table(origin: Origin, numbers: Numbers) -> dict[str, Any]:
    """The attributes of a rule."""
    members = _members(origin.printable(), origin.options.get("digits"))
    vectors = members.keys() & {"nodes", "weights", "embedded_weights", "barycentric_weights"}
    matrices = members.keys() & {"points", "differentiation", "integration"}
    return {
        **{name: numbers.of_cells(members[name]) for name in vectors},
        **{name: numbers.of_cells(members[name], is_matrix=True) for name in matrices},
        **{name: members[name] for name in members.keys() & {"degree", "accuracy", "region"}},
        "digits": None if numbers.name else members["digits"],
        "notes": members.get("notes", []),
        "_origin": origin,
    }


def _cubature(
    command: str, options: Options, dtype: DTypeLike | None, **sizes: Any
) -> CubatureRule:
    numbers = Numbers(sizes["digits"], dtype)
    options |= {key: count(size, key) for key, size in sizes.items() if size is not None}
    return CubatureRule(**_of_table(Origin(command, _typed(options, numbers)), numbers))


def _of_listing(
    command: str, options: Options, dtype: DTypeLike | None, exact: bool, **names: str
) -> Mapping[str, Any]:
    """The attributes of a listing. `names` gives the member of the JSON for each array."""
    digits, origin = options.get("digits"), Origin(command, options)
    numbers = Numbers(digits, dtype)
    if switch(exact, "exact") and (digits is not None or dtype is not None):
        raise TypeError("`exact` excludes `digits` and `dtype`")
    # No format has listings in a binary type, so the origin keeps that of the command line.
    members = _members(origin.printable(None if exact else numbers.name), digits)
    if exact and "digits" in members:
        raise NotEstablishedError("no closed forms of printable size were found; drop `exact`")

    def array(cells: list[Any]) -> Array:
        is_matrix = command == "matrices"
        return np.array(cells, object) if exact else numbers.of_cells(cells, is_matrix=is_matrix)

    return {
        **{attribute: array(members[name]) for attribute, name in names.items()},
        "accuracy": members["accuracy"],
        "digits": digits and members["digits"],
        "_origin": origin,
    }
