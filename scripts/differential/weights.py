"""Random weights, each with its moments in Arb's balls from a formula of its own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from random import Random

from flint import acb, arb, fmpq

Moments = Callable[[int], list[acb]]


@dataclass(frozen=True)
class Weight:
    """`moments(count)` and `density(x)` work at Arb's current precision."""

    text: str
    moments: Moments
    ends: tuple[Fraction | None, Fraction | None] = (None, None)
    options: tuple[str, ...] = ()
    density: Callable[[arb], arb] | None = None
    most_nodes: int = 14
    most_digits: int = 150
    standard_input: str = ""


def ball(value: Fraction | int) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def each(moment: Callable[[int], arb | acb]) -> Moments:
    return lambda count: [acb(moment(k)) for k in range(count)]


def fraction(rng: Random, least: int, most: int) -> Fraction:
    """Above `least`. Denominators that divide a power of ten make ties."""
    denominator = rng.choice([1, 1, 2, 2, 3, 4, 5, 7, 8, 10, 20])
    return Fraction(rng.randint(least * denominator + 1, most * denominator), denominator)


def exponent(rng: Random) -> Fraction:
    near_minus_one = Fraction(1, 10 ** rng.randint(2, 40)) - 1
    huge = fraction(rng, 0, 10) * Fraction(10) ** rng.randint(2, 6)
    return rng.choices([fraction(rng, -1, 5), near_minus_one, huge], [6, 1, 1])[0]


def interval(rng: Random) -> tuple[Fraction, Fraction]:
    lower, length = fraction(rng, -3, 2), fraction(rng, 0, 4)
    power = Fraction(10) ** rng.randint(5, 60)
    plain, tiny, far = (lower, length), (lower / power, length / power), (lower * power, length)
    lower, length = rng.choices([plain, (-length / 2, length), tiny, far], [5, 2, 1, 1])[0]
    return lower, lower + length


def on(lower: Fraction | int | None, upper: Fraction | int | None) -> tuple[str, ...]:
    return "--on", f"{'-inf' if lower is None else lower},{'inf' if upper is None else upper}"


def mapped(standard: Moments, shift: Fraction, scale: Fraction) -> Moments:
    """The moments of shift + scale * u."""

    def moments(count: int) -> list[acb]:
        row, result = standard(count), []
        while row:
            result.append(row[0])
            row = [ball(shift) * low + ball(scale) * high for low, high in pairwise(row)]
        return result

    return moments


def jacobi(rng: Random) -> Weight:
    (lower, upper), a, b = interval(rng), exponent(rng), exponent(rng)
    half = Fraction(1, 2)
    choices = [
        (f"jacobi({a},{b})", a, b),
        (f"({upper}-x)^({a})*(x-({lower}))^({b})", a, b),
        ("legendre", Fraction(0), Fraction(0)),
        (f"gegenbauer({a + half})", a, a),
        rng.choice([("chebyshev1", -half, -half), ("chebyshev2", half, half)]),
        rng.choice([("chebyshev3", -half, half), ("chebyshev4", half, -half)]),
    ]
    text, a, b = rng.choices(choices, [5, 1, 3, 1, 1, 1])[0]

    def moment(k: int) -> arb:
        beta = ball(a + 1).lgamma() + ball(b + 1 + k).lgamma() - ball(a + b + 2 + k).lgamma()
        return (beta + ball(upper - lower).log() * ball(a + b + 1)).exp()

    def density(x: arb) -> arb:
        return (ball(upper) - x) ** ball(a) * (x - ball(lower)) ** ball(b)

    moments = mapped(each(moment), lower, upper - lower)
    return Weight(text, moments, (lower, upper), on(lower, upper), density)


def laguerre(rng: Random) -> Weight:
    a = exponent(rng)
    moments = each(lambda k: ball(a + k + 1).gamma())
    ends = (Fraction(0), None)
    return Weight(f"laguerre({a})", moments, ends, (), lambda x: x ** ball(a) * (-x).exp())


def hermite(rng: Random) -> Weight:
    if rng.random() < 0.5:
        moments = each(lambda k: ball(Fraction(k + 1, 2)).gamma() * (1 - k % 2))
        return Weight("hermite", moments, density=lambda x: (-x * x).exp())
    mean, upper = interval(rng)
    standard = each(lambda k: ball(Fraction(1, 2)).rising(k // 2) * 2 ** (k // 2) * (1 - k % 2))
    return Weight(f"normal({mean},{upper - mean})", mapped(standard, mean, upper - mean))


def discrete(rng: Random) -> Weight:
    if rng.random() < 0.3:
        mean = fraction(rng, 0, 6) / rng.choice([1, 1, 100])

        def touchard(count: int) -> list[acb]:
            found = [acb(1)]
            for k in range(count - 1):
                terms = (arb.bin_uiui(k, j) * found[j] for j in range(k + 1))
                found.append(ball(mean) * sum(terms, acb(0)))
            return found

        return Weight(f"poisson({mean})", touchard)
    size, p = rng.randint(2, 30), Fraction(rng.randint(1, 9), 10)
    if rng.random() < 0.5:

        def moment(k: int) -> arb:
            masses = (
                arb.bin_uiui(size, j) * ball(p**j * (1 - p) ** (size - j)) for j in range(size + 1)
            )
            return sum((mass * j**k for j, mass in enumerate(masses)), arb(0))

        return Weight(f"binomial({size},{p})", each(moment), most_nodes=min(size + 1, 14))
    points = {fraction(rng, -5, 5): fraction(rng, 0, 3) for _ in range(size + 1)}
    moments = each(lambda k: ball(sum(mass * x**k for x, mass in points.items())))
    rows = "".join(f"{x} {mass}\n" for x, mass in points.items())
    return Weight(
        "--points", moments, options=("-",), most_nodes=min(len(points), 14), standard_input=rows
    )


def by_recurrence(seeds: Callable[[], list[acb]], step: Callable[[int, list[acb]], acb]) -> Moments:
    def moments(count: int) -> list[acb]:
        found = seeds()
        while len(found) < count:
            found.append(step(len(found), found))
        return found[:count]

    return moments


def finite_formula(rng: Random, lower: Fraction, upper: Fraction) -> tuple[str, Moments]:
    c = fraction(rng, 0, 3)
    shift = c - lower

    def across(primitive: Callable[[arb], arb | acb]) -> acb:
        return acb(primitive(ball(upper)) - primitive(ball(lower)))

    def power(k: int) -> acb:
        return across(lambda x: x ** (k + 1) / (k + 1))

    def exponential(rate: Callable[[], acb]) -> Moments:
        return by_recurrence(
            lambda: [across(lambda x: (rate() * x).exp()) / rate()],
            lambda k, m: (across(lambda x: x**k * (rate() * x).exp()) - k * m[-1]) / rate(),
        )

    def gaussian_step(k: int, m: list[acb]) -> acb:
        boundary = across(lambda x: x ** (k - 1) * (-ball(c) * x * x).exp())
        return ((k - 1) * m[max(k - 2, 0)] - boundary) / ball(2 * c)

    def root() -> arb:
        return ball(c).sqrt()

    def squared_cosine(count: int) -> list[acb]:
        wave = exponential(lambda: acb(0, ball(2 * c)))(count)
        return [(power(k) + wave[k].real) / 2 for k in range(count)]

    linear = by_recurrence(
        lambda: [across(lambda x: (x + ball(shift)).log())],
        lambda k, m: power(k - 1) - ball(shift) * m[-1],
    )
    quadratic = by_recurrence(
        lambda: [
            across(lambda x: (x / root()).atan() / root()),
            across(lambda x: (x * x + ball(c)).log() / 2),
        ],
        lambda k, m: power(k - 2) - ball(c) * m[-2],
    )
    gaussian = by_recurrence(
        lambda: [across(lambda x: (root() * x).erf()) * (arb.pi() / ball(4 * c)).sqrt()],
        gaussian_step,
    )
    cusp = each(lambda k: across(lambda x: x ** (k + 1) * abs(x) ** ball(c) / ball(c + k + 1)))
    return rng.choice(
        [
            ("1", each(power)),
            (f"1/(x+({shift}))", linear),
            (f"1/(x^2+{c})", quadratic),
            (f"exp(-{c}*x)", exponential(lambda: acb(ball(-c)))),
            (f"exp(-{c}*x^2)", gaussian),
            (f"cos({c}*x)^2", squared_cosine),
            (f"abs(x)^({c})", cusp),
        ]
    )


def times_polynomial(rng: Random, weight: Weight) -> Weight:
    """The factor may change sign."""
    factor = [fraction(rng, -2, 4) for _ in range(rng.randint(1, 2))] + [Fraction(1)]

    def moments(count: int) -> list[acb]:
        plain = weight.moments(count + len(factor))
        return [
            sum((ball(c) * plain[k + j] for j, c in enumerate(factor)), acb(0))
            for k in range(count)
        ]

    text = "+".join(f"({c})*x^{j}" for j, c in enumerate(factor))
    return replace(weight, text=f"({text})*({weight.text})", moments=moments)


def finite(rng: Random) -> Weight:
    lower = fraction(rng, -3, 2)
    upper = rng.choice([lower + fraction(rng, 0, 4), abs(lower) + int(lower >= 0)])
    terms = [finite_formula(rng, lower, upper) for _ in range(rng.choice([1, 1, 1, 2]))]

    def moments(count: int) -> list[acb]:
        return [sum(column, acb(0)) for column in zip(*(term(count) for _, term in terms))]

    weight = Weight("+".join(text for text, _ in terms), moments, (lower, upper), on(lower, upper))
    return times_polynomial(rng, weight) if rng.random() < 0.3 else weight


def special(rng: Random) -> Weight:
    a, c, r, j = fraction(rng, -1, 3), fraction(rng, 0, 3), rng.randint(1, 4), rng.randint(1, 3)

    def stretched(k: int, power: int) -> arb:
        s = ball((a + k + 1) / power)
        return s.gamma() / ball(c) ** s / power

    def fermi(k: int) -> arb:
        return arb.fac_ui(k) * (1 - arb(2) ** -k) * arb(k + 1).zeta() if k else arb(2).log()

    def secant(k: int) -> arb:
        if k % 2 == 1 or k == 0:
            return arb.pi() * (1 - k % 2)
        s = arb(k + 1)
        return 4 * s.gamma() * (s.zeta(arb(1) / 4) - s.zeta(arb(3) / 4)) / 4**s

    zero, one = Fraction(0), Fraction(1)
    choices: list[tuple[str, Callable[[int], arb], tuple[Fraction | None, Fraction | None]]] = [
        (f"x^({a})*ln(x)^{j}", lambda k: -arb.fac_ui(j) / ball(-a - k - 1) ** (j + 1), (zero, one)),
        (f"x^({a})*exp(-{c}*x^{r})", lambda k: stretched(k, r), (zero, None)),
        (
            f"abs(x)^({a})*exp(-{c}*x^{2 * r})",
            lambda k: 2 * (1 - k % 2) * stretched(k, 2 * r),
            (None, None),
        ),
        (f"x^{j}/(exp(x)-1)", lambda k: arb.fac_ui(k + j) * arb(k + j + 1).zeta(), (zero, None)),
        ("1/(exp(x)+1)", fermi, (zero, None)),
        ("1/cosh(x)", secant, (None, None)),
    ]
    text, moment, ends = rng.choice(choices)
    weight = Weight(text, each(moment), ends, on(*ends))
    return times_polynomial(rng, weight) if rng.random() < 0.2 else weight


def without_closed_form(rng: Random) -> Weight:
    lower, c = fraction(rng, -2, 1), fraction(rng, 0, 2)
    upper = lower + fraction(rng, 0, 2)
    choices: list[tuple[str, Callable[[acb], acb]]] = [
        (f"exp({c}*sin(x))", lambda x: (ball(c) * x.sin()).exp()),
        (f"1/({c}+cosh(x)^2)", lambda x: 1 / (ball(c) + x.cosh() ** 2)),
        (f"exp(x)/({c}+x^2)", lambda x: x.exp() / (ball(c) + x * x)),
    ]
    text, function = rng.choice(choices)
    moments = each(
        lambda k: acb.integral(lambda x, _: function(x) * x**k, ball(lower), ball(upper))
    )
    return Weight(text, moments, (lower, upper), on(lower, upper), most_nodes=5, most_digits=30)


def circle(rng: Random) -> Weight:
    r = Fraction(rng.randint(-9, 9), 10)
    waves = [
        (fraction(rng, -1, 1), rng.choice([Fraction(0), fraction(rng, -1, 1)]))
        for _ in range(rng.randint(1, 3))
    ]
    level, kernel = sum(abs(a) + abs(b) for a, b in waves) + 1, rng.randint(0, 1)

    def moment(k: int) -> acb:
        a, b = waves[k - 1] if 1 <= k <= len(waves) else (2 * level * (k == 0), 0)
        return acb(ball(a), ball(b)) / 2 + ball(kernel * r**k)

    text = "".join(f"+({a})*cos({k}*t)+({b})*sin({k}*t)" for k, (a, b) in enumerate(waves, 1))
    text = f"{level}{text}" + kernel * f"+({1 - r * r})/({1 + r * r}-({2 * r})*cos(t))"
    return Weight(text, each(moment), options=("--circle",))
