"""Asks exactquad for the moments of random formulas, and judges them with mpmath.

Usage: python scripts/differential/formulas.py target/release/exactquad [--count N] [--seed S]
It needs mpmath and python-flint from PyPI. Exit status 1 means a fault.

Each formula is a product of factors whose breaks are known from the way they are drawn, so that
mpmath's double-exponential rule can be given smooth pieces.
"""

import argparse
import json
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from random import Random
from typing import Any

from flint import arb, ctx
from mpmath import mp

DIGITS = 15
MOMENTS = 3
# The rule's points come within 10^-WORKING_DIGITS of an end, which resolves x^(-1/2) to half that.
WORKING_DIGITS = 45
SECONDS_FOR_A_HANG = 120


class Squared:
    """The exponent 2, as a product."""

    def __rpow__(self, base: Any) -> Any:
        return base * base


# The formula's text, evaluated in Arb's numbers for speed. `^` is written `**` in both.
FUNCTIONS: dict[str, Any] = {
    **{name: getattr(arb, name) for name in dir(arb)},
    "SQUARED": Squared(),
    "ln": arb.log,
    "abs": abs,
    "max": lambda a, b: a if a.mid() > b.mid() else b,
    "min": lambda a, b: a if a.mid() < b.mid() else b,
    "heaviside": lambda a: arb(int(a.mid() > 0)),
    "F": lambda p, q: arb(p) / q,
}


@dataclass(frozen=True)
class Case:
    """Fractions in the texts are written F(p,q)."""

    weight: str
    lower: str
    upper: str
    breaks: tuple[str, ...]


def fraction(rng: Random, least: float, most: float) -> str:
    denominator = rng.choice([2, 3, 4, 5, 7, 10])
    return f"F({rng.randint(int(least * denominator) + 1, int(most * denominator))},{denominator})"


def smooth(rng: Random, depth: int, x: str) -> str:
    """Analytic on the real line, and of moderate size where `x` is."""
    if depth == 0:
        return rng.choice([x, x, f"({x}*{fraction(rng, -2, 2)}+{fraction(rng, -1, 1)})"])
    a, b = smooth(rng, depth - 1, x), smooth(rng, rng.randrange(depth), x)
    c = fraction(rng, 0, 2)
    return rng.choice(
        [
            f"({a}+{b})",
            f"({a}-{c}*{b})",
            f"({a}*{b})",
            f"({a}/({c}+{b}**2))",
            f"{rng.choice(['sin', 'cos', 'tanh', 'atan', 'asinh', 'erf'])}({a})",
            f"{rng.choice(['exp', 'cosh', 'sinh', 'expm1'])}(sin({a}))",
            f"{rng.choice(['ln', 'sqrt'])}({c}+{a}**2)",
            f"{rng.choice(['asin', 'acos', 'log1p'])}(cos({a})*F(2,3))",
            f"({c}+{a}**2)**{fraction(rng, -1, 1)}",
        ]
    )


def at_an_end(rng: Random, s: str) -> str:
    """A function of the distance `s` from an end, integrable there."""
    power, rate = fraction(rng, -0.45, 3), fraction(rng, 0, 2)
    return rng.choice(
        [
            "F(1,1)",
            f"{s}**{power}",
            f"{s}**{power}*ln({s})**{rng.randint(1, 3)}",
            f"exp(-{rate}/{s}**{fraction(rng, 0, 2)})",
            f"(1-exp(-{rate}*{s}))/{s}",
            f"ln(tanh({rate}*{s}))",
            f"atan({s})**{power}",
            f"(1/{s}-1/sinh({s}))",
            f"ln(1+1/{s})**{rate}",
            f"({s}/(1+{s}))**{s}",
        ]
    )


def towards_infinity(rng: Random, x: str) -> str:
    """A function of `x` >= 0 that leaves the moments finite."""
    rate = fraction(rng, 0.5, 3)
    return rng.choice(
        [
            f"exp(-{rate}*{x})",
            f"exp(-{rate}*{x}**{fraction(rng, 0.9, 3)})",
            f"1/(exp({rate}*{x}-{fraction(rng, 0, 4)})+1)",
            f"1/cosh({rate}*{x})",
            f"ln(1+exp(-{rate}*{x}))",
            f"(1+{x}**2)**(-{fraction(rng, 6, 9)})",
        ]
    )


def random_case(rng: Random) -> Case:
    shape = rng.choice(["finite", "finite", "half", "whole"])
    lower = rng.choice(["F(0,1)", "F(-1,1)", fraction(rng, -2, 0), "-sqrt(F(1,2))"])
    upper = rng.choice(["F(1,1)", fraction(rng, 1, 4), "sqrt(F(3,1))", "4*atan(F(1,1))"])
    x = "x" if shape == "finite" else "atan(x)"
    factors = [f"({fraction(rng, -1, 3)}+{smooth(rng, rng.randint(1, 3), x)})"]
    breaks = []
    if shape == "whole":
        lower, upper, breaks = "-inf", "inf", ["F(0,1)"]
        factors.append(towards_infinity(rng, rng.choice(["abs(x)", "sqrt(1+x**2)"])))
    else:
        factors.append(at_an_end(rng, f"(x-({lower}))"))
        if shape == "half":
            upper = "inf"
            factors.append(towards_infinity(rng, f"(x-({lower}))"))
        else:
            factors.append(at_an_end(rng, f"({upper}-x)"))
    if rng.random() < 0.5:
        # Each test has its one zero between 0 and 1.
        c = f"F({rng.randint(1, 9)},11)"
        test, zero = rng.choice(
            [
                (f"(x-{c})", c),
                (f"(x**3-{c})", f"{c}**F(1,3)"),
                (f"(atan(x)-{c}/2)", f"sin({c}/2)/cos({c}/2)"),
                (f"(tanh(x)-tanh({c}))", c),
            ]
        )
        breaks.append(zero)
        kinks = [f"abs{test}", f"abs{test}**{fraction(rng, -0.45, 1)}", f"ln(abs{test})"]
        kinks += [f"(1+heaviside{test})", f"(1+max({test},F(0,1)))", f"exp(min({test},-{test}))"]
        factors.append(rng.choice(kinks))
    return Case("*".join(factors), lower, upper, tuple(breaks))


def function(text: str) -> Callable[[Any], Any]:
    # Arb's power of a ball around 0 is NaN, even for the exponent 2.
    code = compile(text.replace("**2)", "**SQUARED)"), "formula", "eval")

    @cache
    def value(x: Any) -> Any:
        if text.endswith("inf"):
            return mp.mpf(text)
        ball = eval(code, {**FUNCTIONS, "x": arb(x)})
        # A point within rounding of an end may lie beyond it.
        mantissa, exponent = ball.mid().man_exp() if ball.is_finite() else (0, 0)
        return mp.ldexp(int(mantissa), int(exponent))

    return value


def as_typed(text: str) -> str:
    while "F(" in text:
        before, _, rest = text.partition("F(")
        text = f"{before}({rest.replace(',', '/', 1)}"
    return text


def judge(program: str, case: Case) -> str:
    """What happened; it starts with "fault" if that is wrong."""
    interval = f"{as_typed(case.lower)},{as_typed(case.upper)}"
    arguments = ["moments", as_typed(case.weight), "--on", interval, "-n", str(MOMENTS)]
    command = [program, *arguments, "--digits", str(DIGITS), "--format", "json"]
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=SECONDS_FOR_A_HANG, check=False
        )
    except subprocess.TimeoutExpired:
        return f"fault, a hang: {shlex.join(arguments)}"
    if done.returncode:
        # Every formula is defined and integrable, so only "not established" may be true.
        verdict = "not established" if done.returncode == 3 else "fault, a refusal"
        return f"{verdict}: {shlex.join(arguments)}: {done.stderr.strip()}"
    listing, weight = json.loads(done.stdout), function(case.weight)
    cuts = sorted(function(text)(mp.zero) for text in (case.lower, *case.breaks, case.upper))
    for order, cell in enumerate(listing["moments"]):
        truth, error = mp.quad(lambda x, k=order: weight(x) * x**k, cuts, error=True, maxdegree=5)
        unit = mp.mpf(10) ** (int(cell.partition("e")[2] or -10 * DIGITS) + 1 - DIGITS)
        if abs(mp.mpf(cell) - truth) > unit * 0.501:
            # The short rule was tried first, for speed.
            truth, error = mp.quad(lambda x, k=order: weight(x) * x**k, cuts, error=True)
        if abs(mp.mpf(cell) - truth) > unit * 0.501:
            verdict = "fault, a wrong digit" if error < unit / 1000 else "not judged"
            return f"{verdict}: {shlex.join(arguments)}: {cell}, mpmath has {truth}"
    if listing["accuracy"] == "proved":
        return "proved and right"
    return f"estimated and right: {shlex.join(arguments)}: {done.stderr.strip()}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--count", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=0, help="of the first formula")
    options = parser.parse_args()
    mp.dps, ctx.dps = WORKING_DIGITS, 3 * WORKING_DIGITS
    tally: Counter[str] = Counter()
    for seed in range(options.seed, options.seed + options.count):
        verdict, _, details = judge(options.program, random_case(Random(seed))).partition(": ")
        tally[verdict] += 1
        if details:
            print(f"seed {seed}: {verdict}: {details}", flush=True)
    for verdict, count in sorted(tally.items()):
        print(f"{count:8} {verdict}")
    return int(any(verdict.startswith("fault") for verdict in tally))


if __name__ == "__main__":
    sys.exit(main())
