"""Random distributions, mixtures and pieces, with the textbook formulas for their moments."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import comb
from random import Random

from flint import acb, arb
from weights import Moments, Weight, ball, each, fraction, mapped, on

ZERO = Fraction(0)
Ends = tuple[Fraction | None, Fraction | None]


def from_factorial_moments(falling: Callable[[int], arb]) -> Moments:
    """By Stirling's numbers of the second kind."""

    def moments(count: int) -> list[acb]:
        found, row = [], [1]
        for _ in range(count):
            found.append(acb(sum((falling(j) * s for j, s in enumerate(row)), arb(0))))
            row = [j * s + lower for j, (s, lower) in enumerate(zip([*row, 0], [0, *row]))]
        return found

    return moments


def continuous(rng: Random) -> Weight:
    a, s, shift = fraction(rng, 0, 6), fraction(rng, 0, 3), fraction(rng, -3, 3)
    tail, peak = 40 + fraction(rng, 0, 100), s * Fraction(rng.randint(1, 9), 10)

    def chi(degrees: Fraction, scale: Fraction) -> Moments:
        return each(
            lambda k: (arb(2).sqrt() * ball(scale)) ** k * ball(degrees / 2).rising(arb(k) / 2)
        )

    def logistic(k: int) -> arb:
        return abs(ball(2**k - 2) * arb.bernoulli(k)) * arb.pi() ** k

    def student(k: int) -> arb:
        half = ball(Fraction(1, 2)).rising(k // 2) * ball(tail) ** (k // 2)
        return half / ball((tail - k) / 2).rising(k // 2) * (1 - k % 2)

    def gumbel(count: int) -> list[acb]:
        cumulants = [arb.const_euler()]
        cumulants += [arb.fac_ui(j) * arb(j + 1).zeta() for j in range(1, count)]
        found = [acb(1)]
        for k in range(count - 1):
            terms = (comb(k, j) * cumulants[j] * found[k - j] for j in range(k + 1))
            found.append(sum(terms, acb(0)))
        return found

    def triangular(k: int) -> arb:
        return ball(2 * (s ** (k + 1) - peak ** (k + 1)) / ((k + 1) * (k + 2) * (s - peak)))

    def boys(k: int) -> arb:
        return ball(-10 * a).hypgeom_1f1(arb(k) + 0.5, arb(k) + 1.5) / (2 * k + 1)

    half: Ends = (ZERO, None)
    whole: Ends = (None, None)
    laplace, uniform = each(lambda k: arb.fac_ui(k) * (1 - k % 2)), each(lambda k: 1 / arb(k + 1))
    lognormal = each(lambda k: ball(k * shift + k * k * s * s / 2).exp())
    choices: list[tuple[str, Moments, Ends]] = [
        (f"uniform({shift},{shift + s})", mapped(uniform, shift, s), (shift, shift + s)),
        (f"exponential({s})", each(lambda k: arb.fac_ui(k) * ball(s**k)), half),
        (f"gamma(shape={a},rate={s})", each(lambda k: ball(a).rising(k) / ball(s**k)), half),
        (f"chi2({a})", each(lambda k: ball(a / 2).rising(k) * 2**k), half),
        (f"chi({a})", chi(a, Fraction(1)), half),
        (f"maxwell({s})", chi(Fraction(3), s), half),
        (f"rayleigh({s})", chi(Fraction(2), s), half),
        (f"weibull({a},{s})", each(lambda k: ball(1 + k / a).gamma() * ball(s**k)), half),
        (f"lognormal({shift},{s})", lognormal, half),
        (f"logistic({shift},{s})", mapped(each(logistic), shift, s), whole),
        (f"laplace({shift},{s})", mapped(laplace, shift, s), whole),
        (f"gumbel({shift},{s})", mapped(gumbel, shift, s), whole),
        (f"student({tail})", each(student), whole),
        (f"pareto({tail},{s})", each(lambda k: ball(tail * s**k / (tail - k))), (s, None)),
        (f"triangular(0,{peak},{s})", each(triangular), (ZERO, s)),
        (f"rys({10 * a})", each(boys), (ZERO, Fraction(1))),
    ]
    return Weight(*rng.choice(choices), most_nodes=10, most_digits=80)


def discrete(rng: Random) -> Weight:
    p, r = Fraction(rng.randint(1, 9), 10), fraction(rng, 0, 5)
    good, draws = rng.randint(15, 30), rng.randint(15, 30)

    def failures(r: Fraction) -> Moments:
        return from_factorial_moments(lambda j: ball(r).rising(j) * ball(((1 - p) / p) ** j))

    def drawn(j: int) -> arb:
        return arb(-good).rising(j) * arb(-draws).rising(j) / abs(arb(-70).rising(j))

    text, moments = rng.choice(
        [
            (f"geometric({p})", mapped(failures(Fraction(1)), Fraction(1), Fraction(1))),
            (f"negbinomial({r},{p})", failures(r)),
            (f"hypergeometric(70,{good},{draws})", from_factorial_moments(drawn)),
        ]
    )
    return Weight(text, moments)


def mixture(rng: Random) -> Weight:
    one, other, share = continuous(rng), continuous(rng), Fraction(rng.randint(1, 9), 10)

    def moments(count: int) -> list[acb]:
        both = zip(one.moments(count), other.moments(count))
        return [ball(share) * a + ball(1 - share) * b for a, b in both]

    text = f"{share}*{one.text}+{1 - share}*{other.text}"
    return replace(one, text=text, moments=moments, ends=(None, None), most_nodes=6)


def pieces(rng: Random) -> Weight:
    cut, place, mass = fraction(rng, -1, 1), fraction(rng, -1, 1), fraction(rng, 0, 2)

    def moment(k: int) -> arb:
        left = (cut ** (k + 1) - (-1) ** (k + 1)) / (k + 1)
        right = (1 - cut ** (k + 3)) / (k + 3)
        return ball(left + right + mass * place**k)

    density = rng.choice(["where(x<c,1,x^2)", "1+heaviside(x-c)*(x^2-1)"])
    text, ends = f"{density}+({mass})*delta(x-({place}))", (Fraction(-1), Fraction(1))
    return Weight(text, each(moment), ends, (*on(*ends), "--let", f"c={cut}"))


def distribution(rng: Random) -> Weight:
    return rng.choices([continuous, discrete, mixture, pieces], [12, 2, 2, 2])[0](rng)
