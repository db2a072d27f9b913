"""The rows of the benchmark, and how each is measured."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from . import inputs, ours, peers


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    # The first cell of each row, and what measures the others.
    rows: dict[str, Callable[[], list[str]]]


@dataclass(frozen=True)
class Rule:
    name: str
    weight: str
    nodes: int
    digits: int = 100

    def __str__(self) -> str:
        return f"{self.name} {self.nodes:,} x {self.digits:,}"

    def usage(self, options: str = "", threads: int = 1) -> ours.Usage:
        arguments = f"rule {self.weight} -n {self.nodes} --digits {self.digits} {options}"
        return ours.whole_process(arguments.strip(), threads)


legendre = partial(Rule, "Legendre", "legendre")
rational = partial(Rule, "1/(1+x)", "'1/(1+x)' --on 0,1")
pencil = partial(Rule, "1/(1+x), `--basis legendre`", "'1/(1+x)' --on 0,1 --basis legendre")
circle = partial(Rule, "sin(t)^2, `--circle`", "'sin(t)^2' --circle")
szego = partial(Rule, "1+cos(t)/2, Szegő", "'1+cos(t)/2' --circle --kind szego")
one_fixed = partial(Rule, "Legendre, `--fixed 1/3`", "legendre --fixed 1/3")
two_fixed = partial(Rule, "Legendre, `--fixed 1/3,1/2`", "legendre --fixed 1/3,1/2 --complex")
signed = partial(Rule, "x-1/3, a signed weight", "'x-1/3' --on -1,1 --complex")


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}"


def times(ratio: float) -> str:
    return f"{figure(ratio)}x"


def race(seconds: float, peer: str, peer_seconds: float) -> list[str]:
    return [figure(seconds), peer, figure(peer_seconds), times(peer_seconds / seconds)]


def against_arb(rule: Rule) -> list[str]:
    peer = "Arb" if rule.weight == "legendre" else "Arb's Legendre"
    return race(rule.usage().seconds, peer, peers.arb_legendre(rule.nodes, rule.digits))


def against_the_faster(rule: Rule, in_process: bool = False) -> list[str]:
    arb = peers.arb_legendre(rule.nodes, rule.digits)
    # By then PARI has either made a rule, or lost to Arb.
    patience = 2 * arb + 5 * ours.BUDGET
    pari = peers.pari(f"legendre_rule({rule.nodes}, {rule.digits})", patience)
    peer = "Arb (PARI is slower)" if arb < pari else "PARI (Arb is slower)"
    if in_process:
        return race(ours.in_process(rule.weight, rule.nodes, rule.digits), peer, min(arb, pari))
    return race(rule.usage().seconds, peer, min(arb, pari))


def doubles_against_arb(rule: Rule) -> list[str]:
    seconds = ours.whole_process(f"rule {rule.weight} -n {rule.nodes} --type f64").seconds
    peer = "Arb" if rule.weight == "legendre" else "Arb's Legendre"
    return race(seconds, peer, peers.arb_legendre(rule.nodes, DOUBLE_DIGITS))


def against_gauss_quad(rule: Rule) -> list[str]:
    peer = "gauss-quad" if rule.weight == "legendre" else "gauss-quad's Legendre"
    unproved = ours.in_process("gauss-quad", rule.nodes, "f64")
    return race(ours.in_process(rule.weight.strip("'"), rule.nodes, "f64"), peer, unproved)


def in_units_of_arb(arguments: str) -> list[str]:
    seconds = ours.whole_process(arguments, 1).seconds
    return [figure(seconds), figure(seconds / peers.arb_legendre(10_000, 100))]


def against_polroots(rule: Rule) -> list[str]:
    pari = peers.pari(f"rational_rule({rule.nodes}, {rule.digits})")
    return race(rule.usage().seconds, "PARI, `polroots`", pari)


def against_eig(rule: Rule) -> list[str]:
    flint = peers.flint_pencil(f"{rule.weight} -n {rule.nodes}")
    return race(rule.usage().seconds, "FLINT, `acb_mat.eig`", flint)


def with_two_threads(rule: Rule) -> list[str]:
    one, two = (rule.usage(threads=threads).seconds for threads in (1, 2))
    return [figure(one), figure(two), times(one / two)]


def growth(rule: Rule) -> list[str]:
    def cells(larger: Rule) -> list[str]:
        grown = larger.usage()
        return [times(grown.seconds / base.seconds), f"{grown.megabytes:.0f}"]

    base = rule.usage()
    more_nodes = cells(replace(rule, nodes=10 * rule.nodes))
    more_digits = cells(replace(rule, digits=10 * rule.digits))
    return [*cost(base), *more_nodes, *more_digits]


def cost(usage: ours.Usage) -> list[str]:
    return [figure(usage.seconds), f"{usage.megabytes:.0f}"]


def alone(rule: Rule, options: str = "") -> list[str]:
    return cost(rule.usage(options))


def from_points(count: int) -> list[str]:
    return cost(ours.whole_process(f"rule --points {inputs.points(count)} -n 20"))


def check(megabytes: int) -> list[str]:
    return cost(ours.whole_process(f"check {inputs.source_file(megabytes)} --strict"))


def rows(measure: Callable[[Rule], list[str]], *rules: Rule) -> dict[str, Callable[[], list[str]]]:
    return {str(rule): partial(measure, rule) for rule in rules}


def by_route(
    measure: Callable[[Rule], list[str]], route: str, *rules: Rule
) -> dict[str, Callable[[], list[str]]]:
    return {f"{route}: {label}": row for label, row in rows(measure, *rules).items()}


MILLION = legendre(1_000_000)
# The 53 bits of an f64.
DOUBLE_DIGITS = 16
FAMILIES = [
    MILLION,
    Rule("Hermite", "hermite", 1_000_000),
    Rule("laguerre(1/3)", "'laguerre(1/3)'", 1_000_000),
    Rule("jacobi(1/3,1/2)", "'jacobi(1/3,1/2)'", 1_000_000),
]
BESIDE_THE_FAST_ROUTES = [
    "rule legendre --fixed 1/3 -n 1000 --digits 100",
    "rule '1+cos(t)/2' --circle --kind szego -n 1000 --digits 100",
    "rule 'sin(t)^2' --circle -n 1000 --digits 100",
    "rule 'jacobi(pi,e)' -n 10000 --digits 100",
    "rule 'exp(-x^2)' --on 0,inf -n 1000 --digits 100",
    "rule legendre --kind patterson -n 511 --digits 100",
    "rule legendre --kind clenshaw-curtis -n 4097 --digits 100",
    "rule legendre --kind newton-cotes -n 4097 --digits 100",
    "rule 'exp(sin(x))' --on -1,1 -n 100 --digits 100",
    "rule 'exp(-1/x-x)' --on 0,inf -n 100 --digits 100",
    "moments 'x^pi*exp(-x/(e-1))' --on 0,inf -n 140 --digits 10",
]
TABLES = [
    Table(
        "Peers",
        ["Nodes x digits", "Seconds", "Peer", "Peer's seconds", "Ratio"],
        {
            f"{rule}, in process": partial(against_the_faster, rule, in_process=True)
            for rule in (legendre(20), legendre(100))
        }
        | rows(against_arb, legendre(1000), legendre(10_000))
        | rows(against_arb, legendre(100_000, 16), legendre(1000, 1000))
        | rows(against_the_faster, legendre(100, 1000), legendre(100, 10_000))
        | rows(against_the_faster, legendre(1000, 10_000))
        | rows(
            against_arb,
            Rule("Hermite", "hermite", 10_000),
            Rule("laguerre(1/3)", "'laguerre(1/3)'", 10_000),
            Rule("jacobi(1/3,1/2)", "'jacobi(1/3,1/2)'", 10_000),
        )
        | rows(against_polroots, rational(100), rational(300))
        | rows(against_eig, pencil(100)),
    ),
    Table(
        "Doubles",
        ["Nodes", "Seconds", "Peer", "Peer's seconds", "Ratio"],
        {
            f"{rule.name} {rule.nodes:,}, to arrays": partial(against_gauss_quad, rule)
            for rule in (legendre(20), legendre(1000), *FAMILIES)
        }
        | {
            f"{rule.name} {rule.nodes:,}, printed": partial(doubles_against_arb, rule)
            for rule in FAMILIES
        },
    ),
    Table(
        "Beside the fast routes",
        ["Request", "Seconds", "Times Arb's Legendre 10,000 x 100"],
        {f"`{words}`": partial(in_units_of_arb, words) for words in BESIDE_THE_FAST_ROUTES},
    ),
    Table(
        "Threads",
        ["Route, nodes x digits", "Seconds on one", "Seconds on two", "Ratio"],
        by_route(with_two_threads, "march", MILLION)
        | by_route(with_two_threads, "recurrence", rational(2000), one_fixed(1000))
        | by_route(with_two_threads, "pencil", pencil(200))
        | by_route(
            with_two_threads, "general", two_fixed(1000), signed(1000), circle(1000), szego(1000)
        ),
    ),
    Table(
        "Growth",
        [
            "Route, nodes x digits",
            "Seconds",
            "MB",
            "10x nodes: time",
            "MB",
            "10x digits: time",
            "MB",
        ],
        by_route(growth, "march", legendre(100_000))
        | by_route(growth, "recurrence", rational(200))
        | by_route(growth, "pencil", pencil(20))
        | by_route(growth, "general", circle(100)),
    ),
    Table(
        "Large jobs",
        ["Work", "Seconds", "Peak MB"],
        rows(alone, MILLION)
        | {
            f"{MILLION}, `{option}`": partial(alone, MILLION, option)
            for option in (f"--rows 1..{last}" for last in (1000, 10_000, 100_000))
        }
        | rows(alone, Rule("-ln(x)", "'-ln(x)' --on 0,1", 1000))
        | {
            "100,000 points to 20 nodes": partial(from_points, 100_000),
            "`check`, 1 MB of C with 200 rules": partial(check, 1),
            "`check`, 4 MB of C with 800 rules": partial(check, 4),
        },
    ),
]
