"""The `roots_*` functions of `scipy.special`, with every node and weight correctly rounded.

Each returns the `n` nodes in ascending order and their weights, as arrays of float64, and with `mu`
also the integral of the weight function. Tiny weights round to 0 without a warning. It is a
`ValueError` if a weight overflows, if a parameter is out of range, or if `n` is not a positive
whole number. A parameter stands for its exact value: `Fraction(3, 10)` is not the float 0.3.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._errors import InputError
from ._numbers import Writer, count

__all__ = [
    "roots_chebyc",
    "roots_chebys",
    "roots_chebyt",
    "roots_chebyu",
    "roots_gegenbauer",
    "roots_genlaguerre",
    "roots_hermite",
    "roots_hermitenorm",
    "roots_jacobi",
    "roots_laguerre",
    "roots_legendre",
    "roots_sh_chebyt",
    "roots_sh_chebyu",
    "roots_sh_jacobi",
    "roots_sh_legendre",
]

_Size: TypeAlias = "float | np.integer[Any]"
_Roots: TypeAlias = tuple[Any, ...]

_UNIT = ("0", "1")


def roots_legendre(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of the weight 1 on [-1, 1]."""
    return _small(n, 0.0, 0.0, mu) or _roots("legendre", n, mu)


def roots_sh_legendre(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of the weight 1 on [0, 1]."""
    return _roots("legendre", n, mu, on=_UNIT)


def roots_chebyt(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of 1 / sqrt(1 - x^2) on [-1, 1]."""
    return _roots("chebyshev1", n, mu)


def roots_chebyu(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of sqrt(1 - x^2) on [-1, 1]."""
    return _roots("chebyshev2", n, mu)


def roots_chebyc(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of 1 / sqrt(1 - x^2 / 4) on [-2, 2]."""
    # Doubling a float is exact.
    return tuple(2 * part for part in roots_chebyt(n, mu))


def roots_chebys(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of sqrt(1 - x^2 / 4) on [-2, 2]."""
    return tuple(2 * part for part in roots_chebyu(n, mu))


def roots_sh_chebyt(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of 1 / sqrt(x (1 - x)) on [0, 1]."""
    return _roots("chebyshev1", n, mu, on=_UNIT)


def roots_sh_chebyu(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of sqrt(x (1 - x)) on [0, 1]."""
    return _roots("chebyshev2", n, mu, on=_UNIT)


def roots_gegenbauer(n: _Size, alpha: Any, mu: bool = False) -> _Roots:
    """The Gauss rule of (1 - x^2)^(alpha - 1/2) on [-1, 1], for alpha > -1/2."""
    return _roots(f"gegenbauer({_above(-0.5, alpha, 'alpha')})", n, mu)


def roots_jacobi(n: _Size, alpha: Any, beta: Any, mu: bool = False) -> _Roots:
    """The Gauss rule of (1 - x)^alpha (1 + x)^beta on [-1, 1], for alpha, beta > -1."""
    return _small(n, alpha, beta, mu) or _roots(
        f"jacobi({_above(-1, alpha, 'alpha')},{_above(-1, beta, 'beta')})", n, mu
    )


def roots_sh_jacobi(n: _Size, p1: Any, q1: Any, mu: bool = False) -> _Roots:
    """The Gauss rule of (1 - x)^(p1 - q1) x^(q1 - 1) on [0, 1], for p1 - q1 > -1 and q1 > 0."""
    p, q = _above(-1, p1, "p1"), _above(0, q1, "q1")
    _above(-1, p1 - q1, "p1 - q1")
    return _roots(f"jacobi(({p})-({q}),({q})-1)", n, mu, on=_UNIT)


def roots_laguerre(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of exp(-x) on [0, inf)."""
    return _roots("laguerre", n, mu)


def roots_genlaguerre(n: _Size, alpha: Any, mu: bool = False) -> _Roots:
    """The Gauss rule of x^alpha exp(-x) on [0, inf), for alpha > -1."""
    return _roots(f"laguerre({_above(-1, alpha, 'alpha')})", n, mu)


def roots_hermite(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of exp(-x^2) on the real line."""
    return _roots("hermite", n, mu)


def roots_hermitenorm(n: _Size, mu: bool = False) -> _Roots:
    """The Gauss rule of exp(-x^2 / 2) on the real line."""
    return _roots("sqrt(2*pi)*normal", n, mu)


def _small(n: _Size, alpha: Any, beta: Any, mu: bool) -> _Roots:
    """A Jacobi rule with no request to write and read, or nothing if it needs one."""
    is_exact = all(isinstance(x, float) or type(x) is int and abs(x) < 2**53 for x in (alpha, beta))
    if not (is_exact and isinstance(n, int | np.integer) and 0 < n < 2**31):
        return ()
    rule = tuple(map(np.frombuffer, _native.jacobi(int(n), alpha, beta)))
    if not (rule and mu):
        return rule
    smallest = _small(1, alpha, beta, False)
    return smallest and (*rule, smallest[1][0])


def _above(bound: float, value: Any, name: str) -> str:
    if not bound < value < math.inf:
        raise InputError(f"{name} must be finite and above {bound}")
    # The general way would show in the time of a small rule.
    if isinstance(value, float):
        return "{}/{}".format(*value.as_integer_ratio())
    return Writer().text(value, name)


def _roots(weight: str, n: _Size, mu: bool, **options: Any) -> _Roots:
    if not 1 <= n < math.inf or n != int(n):
        raise InputError("n must be a whole number, 1 or more")

    def solved(size: int) -> _Roots:
        try:
            nodes, weights = _native.arrays({"weight": weight, "n": size, **options}, "f64")[0]
        except InputError as error:
            if "overflows" in str(error):
                raise InputError(f"{error} (these are keywords of exactquad.rule)") from None
            raise
        return np.frombuffer(nodes), np.frombuffer(weights)

    rule = solved(count(int(n), "n"))
    # The one weight of the smallest rule is the integral.
    return (*rule, solved(1)[1][0]) if mu else rule
