"""Classical rules from the special functions of Arb, from mpmath and from PARI."""

import subprocess
from fractions import Fraction

import mpmath
from flint import acb, arb, ctx
from oracle import Columns
from weights import ball


def legendre_by_arb(n: int, row: int) -> Columns:
    node, weight = arb.legendre_p_root(n, n - 1 - row, weight=True)
    return [[acb(node)], [acb(weight)]]


def by_special_function(family: str, a: Fraction, b: Fraction, n: int, guess: str) -> Columns:
    """Newton's method from a printed node, with the textbook formula for the weight."""
    bits = ctx.prec
    ctx.prec = bits + (8 + 2 * int(max(a, b, Fraction(1))).bit_length()) * n + 200
    p, q, x = ball(a), ball(b), arb(guess).mid()
    step = arb(1)
    for _ in range(10):
        x = x.mid()
        if family == "jacobi":
            value, slope = (
                x.jacobi_p(n, p, q),
                x.jacobi_p(n - 1, p + 1, q + 1) * (n + p + q + 1) / 2,
            )
            size = (
                2 ** (p + q + 1)
                * (n + p + 1).gamma()
                * (n + q + 1).gamma()
                / (n + p + q + 1).gamma()
            )
            weight = size / arb.fac_ui(n) / (1 - x * x) / slope**2
        elif family == "laguerre":
            value, slope = x.laguerre_l(n, p), -x.laguerre_l(n - 1, p + 1)
            weight = (n + p + 1).gamma() / arb.fac_ui(n) / x / slope**2
        else:
            value, slope = x.hermite_h(n), 2 * n * x.hermite_h(n - 1)
            weight = 2 ** (n + 1) * arb.fac_ui(n) * arb.pi().sqrt() / slope**2
        step = value / slope
        if abs(step) <= abs(x) * arb(2) ** (-bits - 60):
            break
        x -= step
    return [[acb(x)], [acb(weight)]]


def from_decimals(columns: list[list[str]], digits: int) -> Columns:
    """Takes the values to be right to `digits` digits, or to be zero if that small."""

    def widened(text: str) -> acb:
        value, error = arb(text), arb(10) ** -digits
        return acb(0) if abs(value) < error**2 else acb(value * (1 + arb(0, error)))

    return [[widened(text) for text in column] for column in columns]


def by_mpmath(family: str, a: Fraction, b: Fraction, n: int, digits: int) -> Columns:
    with mpmath.workdps(2 * digits + 120):
        name = "glaguerre" if family == "laguerre" else family
        parameters = [mpmath.mpf(value.numerator) / value.denominator for value in (a, b)]
        rows = sorted(zip(*mpmath.mp.gauss_quadrature(n, name, *parameters)))
        return from_decimals(
            [[str(value) for value in column] for column in zip(*rows)], digits + 30
        )


def legendre_by_pari(n: int, digits: int) -> Columns:
    """For an even n. PARI gives the positive half."""
    script = f"default(realprecision,{digits + 60});t=intnumgaussinit({n});print(t[1]);print(t[2])"
    output = subprocess.run(
        ["gp", "-q", "-f"], input=script, capture_output=True, text=True, check=True
    )
    halves = [
        line.strip("[]~").replace(" E", "e").split(", ") for line in output.stdout.splitlines()
    ]
    rows = sorted(zip(*from_decimals(halves, digits + 30)), key=lambda row: float(row[0].real))
    rows = [(-node, weight) for node, weight in reversed(rows)] + rows
    return [list(column) for column in zip(*rows)]
