"""Any rule from its moments, by Arb's linear algebra and root finder."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from itertools import accumulate, combinations, pairwise

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq
from weights import Weight, ball

# Nodes, weights, embedded weights if the rule extends another, and barycentric ones if asked for.
Columns = list[list[acb]]
# Node j of n on [-1, 1], for the kinds that prescribe all nodes.
GRIDS: dict[str, Callable[[int, int], arb]] = {
    "clenshaw-curtis": lambda j, n: arb.cos_pi_fmpq(fmpq(j, n - 1)),
    "fejer1": lambda j, n: arb.cos_pi_fmpq(fmpq(2 * j + 1, 2 * n)),
    "fejer2": lambda j, n: arb.cos_pi_fmpq(fmpq(j + 1, n + 1)),
    "newton-cotes": lambda j, n: arb(fmpq(2 * j, n - 1) - 1),
}


@dataclass(frozen=True)
class Rule:
    weight: Weight
    n: int
    kind: str = "gauss"
    fixed: tuple[Fraction, ...] = ()
    earlier: tuple[int, ...] = ()
    normalize: bool = False
    scaled: bool = False
    barycentric: bool = False

    @property
    def on_circle(self) -> bool:
        return "--circle" in self.weight.options


def solve(rows: list[list[acb]], right: list[acb]) -> list[acb]:
    solution = acb_mat(rows).solve(acb_mat([[value] for value in right]), algorithm="precond")
    return list(solution.entries())


def extension(known: acb_poly, size: int, moments: list[acb]) -> acb_poly:
    """The monic factor that brings the nodes of `known` to `size`, with the highest degree."""
    m = size - known.degree()
    if m == 0:
        return acb_poly([1])
    modified = [
        sum((c * mu for c, mu in zip(known.coeffs(), moments[k:])), acb(0)) for k in range(2 * m)
    ]
    return acb_poly(
        solve([modified[i : i + m] for i in range(m)], [-mu for mu in modified[m:]]) + [1]
    )


def polished(polynomial: acb_poly, z: acb) -> acb:
    """Newton's method. Some root lies within the degree times the next step."""
    slope = polynomial.derivative()
    for _ in range(ctx.prec.bit_length() - 3):
        z = (z.mid() - polynomial(z.mid()) / slope(z.mid())).mid()
    error = arb(0, abs(polynomial(z) / slope(z)).upper() * polynomial.degree())
    return z + acb(error, error)


def roots(polynomial: acb_poly) -> list[acb]:
    if polynomial.degree() < 2:
        return [-polynomial[0]] * polynomial.degree()
    # About their mean and at their own scale the roots are found quickly.
    n = polynomial.degree()
    mean = (-polynomial[n - 1] / n).mid()
    centred = polynomial(acb_poly([mean, 1]))
    sizes = [(abs(centred[k]).upper(), n - k) for k in range(n)]
    scale = max(size.root(power).mid() for size, power in sizes if size > 0)
    # Arb fails on a root that is almost 0, which a symmetric rule would have.
    origin = mean + scale * acb(0.0123, 0.0456)
    unit = polynomial(acb_poly([origin, scale]))
    guesses = acb_poly([c.mid() for c in unit.coeffs()]).roots(tol=arb(2) ** -64, maxprec=ctx.prec)
    discs = [polished(unit, guess) for guess in guesses]
    if any(a.overlaps(b) for a, b in combinations(discs, 2)):
        raise ValueError("the roots are not isolated")
    return [origin + scale * z for z in discs]


def interpolatory(nodes: list[acb], moments: list[acb]) -> list[acb]:
    """Integrates each node's Lagrange polynomial."""
    weights = []
    for index, node in enumerate(nodes):
        others = acb_poly.from_roots(nodes[:index] + nodes[index + 1 :])
        weights.append(
            sum((c * mu for c, mu in zip(others.coeffs(), moments)), acb(0)) / others(node)
        )
    return weights


def on_line(rule: Rule, moments: list[acb]) -> Columns:
    lower, upper = rule.weight.ends
    if rule.kind in GRIDS and lower is not None and upper is not None:
        middle, half = ball((lower + upper) / 2), ball((upper - lower) / 2)
        nodes = [acb(middle + half * GRIDS[rule.kind](j, rule.n)) for j in range(rule.n)]
        return [nodes, interpolatory(nodes, moments)]
    nodes = [acb(ball(node)) for node in rule.fixed]
    known = acb_poly.from_roots(nodes)
    if rule.kind in ("anti-gauss", "averaged"):
        m = rule.n - 1 if rule.kind == "anti-gauss" else rule.n // 2
        nodes, weights = on_line(Rule(rule.weight, m), moments)
        sums = [sum((w * x**k for x, w in zip(nodes, weights)), acb(0)) for k in range(2 * m + 2)]
        anti = on_line(
            Rule(rule.weight, m + 1), [2 * mu - by_gauss for mu, by_gauss in zip(moments, sums)]
        )
        if rule.kind == "anti-gauss":
            return anti
        return [nodes + anti[0], [w / 2 for w in weights + anti[1]], weights + [acb(0)] * (m + 1)]
    for size in (*rule.earlier, rule.n):
        added = extension(known, size, moments)
        known *= added
        nodes += roots(added)
    columns = [nodes, interpolatory(nodes, moments)]
    if rule.earlier:
        m = rule.earlier[-1]
        columns.append(interpolatory(nodes[:m], moments) + [acb(0)] * (rule.n - m))
    return columns


def on_circle(rule: Rule, moments: list[acb]) -> Columns:
    both_ways = [mu.conjugate() for mu in moments[rule.n - 1 : 0 : -1]] + moments
    known = [acb(1)] if rule.kind == "szego" else []
    nodes = known + roots(extension(acb_poly.from_roots(known), rule.n, both_ways))
    if rule.n > 1 and any(z.contains(0) for z in nodes):
        raise ZeroDivisionError
    return [nodes, interpolatory(nodes, moments)]


def in_order(rule: Rule, columns: Columns) -> Columns:
    def keys(z: acb) -> tuple[arb, arb]:
        if not rule.on_circle:
            return z.real, z.imag
        return arb.pi() if z.real < 0 and z.imag.contains(0) else z.arg(), abs(z)

    def compare(first: tuple[acb, ...], second: tuple[acb, ...]) -> int:
        signs = (int(a > b) - int(a < b) for a, b in zip(keys(first[0]), keys(second[0])))
        return next((sign for sign in signs if sign), 0)

    return [list(column) for column in zip(*sorted(zip(*columns), key=cmp_to_key(compare)))]


def barycentric(nodes: list[acb]) -> list[acb]:
    """For real nodes."""
    plain = [1 / acb_poly.from_roots(nodes[:i] + nodes[i + 1 :])(x) for i, x in enumerate(nodes)]
    largest = abs(plain[0])
    for weight in plain:
        largest = largest.max(abs(weight))
    return [weight / largest for weight in plain]


def attempt(rule: Rule) -> Columns:
    moments = rule.weight.moments(2 * rule.n)
    nodes, *weights = in_order(rule, (on_circle if rule.on_circle else on_line)(rule, moments))
    density = rule.weight.density if rule.scaled else None
    divisors = [
        (moments[0] if rule.normalize else 1) * (density(x.real) if density else 1) for x in nodes
    ]
    weights = [[w / divisor for w, divisor in zip(column, divisors)] for column in weights]
    return [nodes, *weights, *([barycentric(nodes)] if rule.barycentric else [])]


def enclose(rule: Rule, bits: int) -> Columns | None:
    """None if the rule is singular, or nearly so, at every precision tried."""
    found = None
    for doubling in range(7):
        ctx.prec = (3 * bits + 40 * rule.n + 200) << doubling
        try:
            columns = attempt(rule)
        except (ZeroDivisionError, ValueError):
            continue
        loose = [
            value for column in columns for value in column if value.rel_accuracy_bits() < bits + 60
        ]
        if not all(value.is_finite() and value.contains(0) for value in loose):
            continue
        # An entry that still holds zero at two precisions is taken for it.
        if not loose or (found and doubling > 1):
            return columns
        found = columns
    return found


def gauss_row(weight: Weight, n: int, row: int, guess: str, bits: int) -> Columns | None:
    """One row of a large rule of a weight of one sign, by the Chebyshev algorithm. Sturm's count
    confirms that `guess` is its node to `bits` bits; if it is not, the row is given as zeros."""
    for doubling in range(6):
        ctx.prec = (2 * bits + 12 * n + 200) << doubling
        current, previous = [mu.real for mu in weight.moments(2 * n)], [arb(0)] * (2 * n)
        alpha, beta = [current[1] / current[0]], [current[0]]
        for _ in range(1, n):
            terms = zip(current[2:], current[1:], previous[2:])
            previous, current = current, [a - alpha[-1] * b - beta[-1] * c for a, b, c in terms]
            alpha.append(current[1] / current[0] - previous[1] / previous[0])
            beta.append(current[0] / previous[0])
        node = arb(guess).mid()
        around = node + arb(0, abs(node) * arb(2) ** -bits)
        below = [roots_below(alpha, beta, end) for end in (around.lower(), around.upper())]
        if None in below:
            continue
        if below != [row, row + 1]:
            return [[acb(0)], [acb(0)]]
        # Wide balls grow along the recurrence, so the weight is taken at both ends of the bracket.
        low, high = (christoffel(alpha, beta, end) for end in (around.lower(), around.upper()))
        return [[acb(around)], [acb(low.union(high))]]
    return None


def monic_values(alpha: list[arb], beta: list[arb], x: arb) -> list[arb]:
    values = [arb(0), arb(1)]
    for a, b in zip(alpha, beta):
        values.append((x - a) * values[-1] - b * values[-2])
    return values[1:]


def roots_below(alpha: list[arb], beta: list[arb], x: arb) -> int | None:
    products = [a * b for a, b in pairwise(monic_values(alpha, beta, x))]
    is_known = all(product.rel_accuracy_bits() > 64 for product in products)
    return sum(product > 0 for product in products) if is_known else None


def christoffel(alpha: list[arb], beta: list[arb], x: arb) -> arb:
    norms = accumulate(beta, lambda a, b: a * b)
    return 1 / sum((p * p / norm for p, norm in zip(monic_values(alpha, beta, x), norms)), arb(0))
