"""Random weights with large exponents and with sums of irrational constants.

The program's closed forms reach their fallbacks on these, or it has none and integrates. Arb's
hypergeometric functions give the moments.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from flint import acb, arb
from weights import Weight, ball, each, fraction, on

ZERO, ONE = Fraction(0), Fraction(1)
ATOMS: dict[str, Callable[[], arb]] = {
    "pi": arb.pi,
    "e": arb.const_e,
    "sqrt(2)": lambda: arb(2).sqrt(),
    "ln(3)": lambda: arb(3).log(),
    "sin(1)": lambda: arb(1).sin(),
    "gamma(1/3)": lambda: (arb(1) / 3).gamma(),
    "1": lambda: arb(1),
}


@dataclass(frozen=True)
class Constant:
    terms: tuple[tuple[Fraction, str], ...]

    def __str__(self) -> str:
        return "(" + "+".join(f"({c})*{atom}" for c, atom in self.terms) + ")"

    def __call__(self) -> arb:
        return sum((ball(c) * ATOMS[atom]() for c, atom in self.terms), arb(0))


def constant(rng: Random, above: float) -> Constant:
    """A sum of two or three terms of either sign. It is not close to 0, or to its lower bound."""
    while True:
        atoms = rng.sample(sorted(ATOMS), rng.randint(2, 3))
        found = Constant(
            tuple((rng.choice([ONE, -ONE, fraction(rng, -2, 2)]), atom) for atom in atoms)
        )
        if found() > above + 0.1 and abs(found()) > 0.1:
            return found


def power(rng: Random) -> Fraction:
    """Above -1, and as often in the hundreds as not."""
    return rng.choice(
        [fraction(rng, -1, 4)] * 2 + [Fraction(rng.randint(50, 400)), fraction(rng, 50, 300)]
    )


def on_half_line(rng: Random) -> Weight:
    a, b, r = power(rng), fraction(rng, -5, 5), rng.randint(1, 3)
    c, d = constant(rng, 0), constant(rng, 0)

    def stretched(k: int) -> arb:
        s = ball((a + k + 1) / r)
        return s.gamma() * c() ** s / r

    def logarithmic(k: int) -> arb:
        s = ball(a + k + 1)
        return s.gamma() / c() ** s * (s.digamma() - c().log())

    def essential(k: int) -> arb:
        s = ball(b + k + 1)
        return 2 * (c() / d()) ** (s / 2) * (2 * (c() * d()).sqrt()).bessel_k(s)

    def tricomi(k: int) -> arb:
        s = ball(a + k + 1)
        return s.gamma() * c().hypgeom_u(s, s + ball(b + 1))

    def bessel(k: int) -> arb:
        s, order = ball(a + k + 1 + abs(b)), ball(b)
        return (2 / c()) ** s / 4 * ((s - order) / 2).gamma() * ((s + order) / 2).gamma()

    text, moment = rng.choice(
        [
            (f"x^({a})*exp(-x^{r}/{c})", stretched),
            (f"x^({a})*ln(x)*exp(-{c}*x)", logarithmic),
            (f"x^({b})*exp(-{c}/x-{d}*x)", essential),
            (f"x^({a})*(1+x)^({b})*exp(-{c}*x)", tricomi),
            (f"x^({a + abs(b)})*besselk({b},{c}*x)", bessel),
        ]
    )
    return Weight(text, each(moment), (ZERO, None), on(0, None), most_nodes=8, most_digits=50)


def on_unit_interval(rng: Random) -> Weight:
    a, b = (rng.choice([ZERO, power(rng)]) for _ in range(2))
    p = power(rng) * rng.choice([1, -1])
    c, d, whole = constant(rng, -1), constant(rng, -9), rng.randint(-300, 300)

    def beta(k: int) -> arb:
        return ball(a + k + 1).gamma() * ball(b + 1).gamma() / ball(a + b + k + 2).gamma()

    def euler(k: int) -> arb:
        return beta(k) * (-c()).hypgeom_2f1(ball(-p), ball(a + k + 1), ball(a + b + k + 2))

    def kummer(k: int) -> arb:
        return beta(k) * d().hypgeom_1f1(ball(a + k + 1), ball(a + b + k + 2))

    text, moment = rng.choice(
        [
            (f"(1+{c}*x)^({p})", euler),
            (f"exp({d}*x)", kummer),
            (f"{d}^({whole})", lambda k: beta(k) * d() ** whole),
            (f"({d}*x)^{abs(whole)}", lambda k: beta(k + abs(whole)) * d() ** abs(whole)),
        ]
    )
    text = f"x^({a})*(1-x)^({b})*{text}"
    return Weight(text, each(moment), (ZERO, ONE), on(0, 1), most_nodes=8, most_digits=50)


def von_mises(rng: Random) -> Weight:
    c, d = constant(rng, -9), constant(rng, -9)
    moments = each(lambda k: c().bessel_i(k) * acb(0, k * d()).exp())
    return Weight(f"exp({c}*cos(t-{d}))", moments, options=("--circle",), most_digits=50)


def irrational(rng: Random) -> Weight:
    return rng.choices([on_half_line, on_unit_interval, von_mises], [4, 5, 1])[0](rng)
