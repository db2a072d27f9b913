"""Prints crates/eigen/src/special/arb.txt: values of special functions from Arb (python-flint).

An argument multiplies the number of rows, for a longer run.
"""

import random
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx  # type: ignore[import-not-found, unused-ignore]

DIGITS = 50
COMPLEX_DIGITS = 15
NEAR = f"{10**30 + 1}/{10**30}"
REAL_ORDERS = ["0", "1", "-3", "20", "1/3", "-1/2", "7/2", "-17/7", "201/2", NEAR, "pi"]
POSITIVE_ORDERS = ["1", "3/2", "7", "1/1000", "301/3", NEAR, "pi"]

# Each function with its orders, and whether it takes negative arguments.
FUNCTIONS: dict[str, tuple[Callable[[Any, Any], Any], list[str], bool]] = {
    "gamma": (lambda _, z: z.gamma(), ["0"], True),
    "rgamma": (lambda _, z: z.rgamma(), ["0"], True),
    "lngamma": (lambda _, z: z.lgamma(), ["0"], False),
    "digamma": (lambda _, z: z.digamma(), ["0"], True),
    "erf": (lambda _, z: z.erf(), ["0"], True),
    "erfc": (lambda _, z: z.erfc(), ["0"], True),
    "erfcx": (lambda _, z: z.erfc() * (z * z).exp(), ["0"], True),
    "airyai": (lambda _, z: z.airy_ai(), ["0"], True),
    "besselj": (lambda v, z: z.bessel_j(v), REAL_ORDERS, False),
    "bessely": (lambda v, z: z.bessel_y(v), REAL_ORDERS, False),
    "besseli": (lambda v, z: z.bessel_i(v), REAL_ORDERS, False),
    "besselk": (lambda v, z: z.bessel_k(v), REAL_ORDERS, False),
    "expint": (lambda v, z: z.expint(v), REAL_ORDERS, False),
    "gammainc": (lambda a, z: z.gamma_lower(a, regularized=1), POSITIVE_ORDERS, False),
    "gammaincc": (lambda a, z: z.gamma_upper(a, regularized=1), POSITIVE_ORDERS, False),
}


def value(name: str, order: str, x: float, y: float) -> Any:
    for ctx.prec in (256, 1024, 4096, 16384):
        ratio = Fraction(0 if order == "pi" else order)
        v = arb.pi() if order == "pi" else arb(ratio.numerator) / ratio.denominator
        found = FUNCTIONS[name][0](acb(v), acb(x, y))
        if found.rel_accuracy_bits() > 4 * DIGITS:
            return found
    raise ArithmeticError((name, order, x, y))


def text(part: Any, digits: int) -> str:
    return str(part.mid().str(digits, radius=False))


def main() -> None:
    scale = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    rng = random.Random(1)
    print("# From Arb, by scripts/special_values.py: function, order, x, y, value at x + iy.")
    for name, (_, orders, is_signed) in FUNCTIONS.items():
        ranges = [(-30, -3), (-3, 3), (3, 7), (7, 13)]
        for order in orders * scale * (3 if len(orders) == 1 else 1):
            for low, high in ranges:
                x = float(f"{2 ** rng.uniform(low, high):.3g}")
                x *= rng.choice([1, -1]) if is_signed else 1
                x += 0.25 if x < 0 and x.is_integer() else 0
                print(name, order, x, 0, text(value(name, order, x, 0).real, DIGITS))
            for low, high in [(-3, 2), (2, 7)]:
                x = float(f"{2 ** rng.uniform(low, high):.3g}")
                y = float(f"{x * 2 ** rng.uniform(-7, 0):.2g}")
                x *= rng.choice([1, -1]) if is_signed else 1
                found = value(name, order, x, y)
                parts = (text(part, COMPLEX_DIGITS) for part in (found.real, found.imag))
                print(name, order, x, y, *parts)


if __name__ == "__main__":
    main()
