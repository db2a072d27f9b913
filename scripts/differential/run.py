"""Sends random requests to exactquad, and judges every digit by other routes and other programs.

Usage: python scripts/differential/run.py target/release/exactquad [--count N] [--seed S]
It needs python-flint and mpmath from PyPI, and PARI's gp. Exit status 1 means a fault.
"""

import argparse
import json
import shlex
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from random import Random
from typing import Any

import oracle
import peers
import weights
from distributions import continuous, distribution
from flint import acb, arb, ctx
from irrational import irrational
from oracle import Columns, Rule
from weights import Weight, exponent, fraction

SECONDS_FOR_A_HANG = 120
COLUMNS = ("nodes", "weights", "embedded_weights", "barycentric_weights")
Table = dict[str, Any]


class Fault(Exception):
    """A wrong digit, a wrong refusal, a crash or a hang."""


def request(program: str, arguments: list[str], standard_input: str = "") -> Table | str:
    """The table, or the message of a refusal."""
    command = [program, "rule", *arguments, "--format", "json"]
    try:
        done = subprocess.run(
            command,
            input=standard_input,
            capture_output=True,
            text=True,
            timeout=SECONDS_FOR_A_HANG,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise Fault(f"hang: {shlex.join(arguments)}") from error
    if done.returncode not in (0, 2, 3):
        raise Fault(f"crash: {shlex.join(arguments)}: {done.stderr}")
    return done.stderr.strip() if done.returncode else dict(json.loads(done.stdout))


def last_place(number: str) -> int:
    mantissa, power = number.split("e")
    return int(power) - len(mantissa.partition(".")[2])


def is_rounded(cell: str | list[str], truth: acb, digits: int) -> bool:
    parts = [cell, "0"] if isinstance(cell, str) else cell
    if parts == ["0", "0"]:
        return bool(truth.contains(0))
    place = max(int(part.split("e")[1]) for part in parts if part != "0") - digits + 1
    if any(part != "0" and last_place(part) != place for part in parts):
        return False
    counts = [int(part.split("e")[0].replace(".", "")) for part in parts]
    errors = [
        value / arb(10) ** place - count for value, count in zip((truth.real, truth.imag), counts)
    ]
    for count, error in zip(counts, errors):
        if abs(error) > 0.5 or (count % 2 == 1 and not abs(error) < 0.5):
            return False
    # Below a power of ten the last place is ten times finer.
    largest = max(abs(truth.real).upper(), abs(truth.imag).upper()) / arb(10) ** place
    is_long_enough = not largest < 10 ** (digits - 1) - arb(1) / 20
    return is_long_enough and (not isinstance(cell, str) or bool(truth.imag.contains(0)))


def judge(table: Table, truth: Columns, judge_name: str, arguments: list[str]) -> int:
    """Returns how many entries it judged."""
    printed = [table[name] for name in COLUMNS if name in table]
    if [len(column) for column in printed] != [len(column) for column in truth]:
        raise Fault(f"wrong shape: {shlex.join(arguments)}")
    for name, cells, values in zip(COLUMNS, printed, truth):
        for row, (cell, value) in enumerate(zip(cells, values), 1):
            if not is_rounded(cell, value, table["digits"]):
                found = value.str(table["digits"] + 10)
                raise Fault(
                    f"wrong digit: {shlex.join(arguments)}: {name} {row} is {cell}; {judge_name} has {found}"
                )
    return sum(map(len, printed))


def random_digits(rng: Random, most: int) -> int:
    return rng.choice(
        [rng.randint(1, 3), rng.randint(1, 3), rng.randint(4, 20), rng.randint(20, most)]
    )


def random_weight(rng: Random) -> Weight:
    shares = {
        weights.jacobi: 15,
        weights.laguerre: 4,
        weights.hermite: 4,
        weights.discrete: 5,
        weights.finite: 15,
        weights.special: 9,
        weights.without_closed_form: 1,
        weights.circle: 5,
        irrational: 24,
        distribution: 18,
    }
    return rng.choices(list(shares), list(shares.values()))[0](rng)


def random_rule(rng: Random) -> tuple[Rule, list[str]]:
    weight = random_weight(rng)
    n, kind = rng.randint(1, weight.most_nodes), "gauss"
    options: list[str] = []
    fixed: list[Fraction] = []
    earlier: list[int] = []
    lower, upper = weight.ends
    choice = rng.randrange(12)
    if "--circle" in weight.options:
        kind = rng.choice(["gauss", "szego"])
    elif choice == 0 and lower is not None:
        kind, fixed = "radau-left", [lower]
    elif choice == 1 and upper is not None:
        kind, fixed = "radau-right", [upper]
    elif choice == 2 and lower is not None and upper is not None and n > 1:
        kind, fixed = "lobatto", [lower, upper]
    elif choice in (3, 4) and n > 2:
        kind, n = ["kronrod", "averaged"][choice - 3], n - 1 + n % 2
        earlier = [n // 2]
    elif choice == 5 and n > 1:
        kind = "anti-gauss"
    elif choice == 6 and n > 6:
        kind, n, earlier = rng.choice(
            [("patterson", 7, [1, 3]), ("gauss", n, [2]), ("gauss", n, [1, 3])]
        )
        options = ["--extend", ",".join(map(str, earlier))] if kind == "gauss" else []
    elif choice in (7, 8):
        start, length = (
            (lower, upper - lower) if lower is not None and upper is not None else (0, Fraction(3))
        )
        fixed = [start + length * fraction(rng, -1, 2) for _ in range(3)]
        fixed[1] = rng.choice([fixed[1], fixed[0] + length / 10 ** rng.randint(3, 40)])
        fixed = sorted(set(fixed[: min(n, rng.randint(1, 3))]))
        options = ["--fixed", ",".join(map(str, fixed))]
    elif choice in (9, 10) and lower is not None and upper is not None and n > 1:
        kind = rng.choice(sorted(oracle.GRIDS))
    barycentric = kind in oracle.GRIDS and rng.random() < 0.3
    options += ["--barycentric"] * barycentric
    normalize = rng.random() < 0.25
    scaled = weight.density is not None and kind == "gauss" and not options and rng.random() < 0.2
    options += (
        ["--normalize"] * normalize + ["--scaled"] * scaled + ["--complex"] * (kind != "szego")
    )
    rule = Rule(weight, n, kind, tuple(fixed), tuple(earlier), normalize, scaled, barycentric)
    return rule, [weight.text, *weight.options, "--kind", kind, "-n", str(n), *options]


def try_any_rule(program: str, rng: Random, tally: Counter[str]) -> None:
    rule, arguments = random_rule(rng)
    digits = random_digits(rng, rule.weight.most_digits)
    arguments += ["--digits", str(digits)]
    table = request(program, arguments, rule.weight.standard_input)
    truth = oracle.enclose(rule, digits * 10 // 3)
    if isinstance(table, str):
        if truth is None:
            tally["refusals of rules that Arb cannot make either"] += 1
        elif "in doubt" in table or "could not be" in table or "limit" in table:
            tally["refusals of rules that Arb can make"] += 1
            print(f"not established: {shlex.join(arguments)}: {table}", flush=True)
        else:
            raise Fault(f"wrong refusal: {shlex.join(arguments)}: {table}")
        return
    if truth is None:
        tally["tables that Arb cannot make"] += 1
        print(f"not judged: {shlex.join(arguments)}", flush=True)
    else:
        tally[f"entries judged by Arb, {table['accuracy']}"] += judge(
            table, truth, "Arb", arguments
        )
    if rule.kind in oracle.GRIDS:
        return
    basis = rng.choice(["monomial", "legendre", "chebyshev", f"random({rng.randrange(99)})"])
    arguments += [
        "--basis",
        basis,
        *rng.choice([[], ["--solver", "qz"]]),
        "--threads",
        rng.choice("12"),
    ]
    other = request(program, arguments, rule.weight.standard_input)
    if isinstance(other, str) and "past the limit" in other:
        tally["tables that are past a limit of the pencil"] += 1
        print(f"past a limit: {shlex.join(arguments)}: {other}", flush=True)
        return
    if other != table:
        raise Fault(
            f"routes differ: {shlex.join(arguments)}: {other if isinstance(other, str) else ''}"
        )
    tally["tables that the pencil prints alike"] += 1


def try_large_rule(program: str, rng: Random, tally: Counter[str]) -> None:
    """One row of a Gauss rule of up to 200 nodes."""
    weight = rng.choice([irrational, continuous])(rng)
    # These change sign, have few moments or lose too many digits, or lie on the circle.
    while any(part in weight.text for part in ("ln(x)", "student", "pareto", "lognormal", "cos(t")):
        weight = rng.choice([irrational, continuous])(rng)
    n, digits = int(15 * (200 / 15) ** rng.random()), random_digits(rng, 50)
    row = rng.choice([0, n - 1, rng.randrange(n)])
    arguments = [weight.text, *weight.options, "-n", str(n), "--rows", f"{row + 1}..{row + 1}"]
    longer = request(program, [*arguments, "--digits", str(digits + 40)])
    arguments += ["--digits", str(digits)]
    table = request(program, arguments)
    if isinstance(table, str) or isinstance(longer, str):
        why = table if isinstance(table, str) else longer
        tally["refusals of large rules"] += 1
        print(f"not established: {shlex.join(arguments)}: {why}", flush=True)
    elif truth := oracle.gauss_row(weight, n, row, longer["nodes"][0], (digits + 36) * 10 // 3):
        tally["entries of large rules judged by Arb"] += judge(table, truth, "Arb", arguments)
    else:
        tally["tables that Arb cannot make"] += 1
        print(f"not judged: {shlex.join(arguments)}", flush=True)


def try_classical_rule(program: str, rng: Random, tally: Counter[str]) -> None:
    family = rng.choice(["legendre", "jacobi", "laguerre", "hermite"])
    a, b = (Fraction(0), Fraction(0)) if family == "legendre" else (exponent(rng), exponent(rng))
    n = int(10 ** rng.uniform(0, 5.5 if family == "legendre" else 3.3))
    digits = random_digits(rng, 3000 if n < 300 else 300)
    name = {"jacobi": f"jacobi({a},{b})", "laguerre": f"laguerre({a})"}.get(family, family)
    row = rng.choice([0, n - 1, n // 2, rng.randrange(n)])
    rows = ["--rows", f"{row + 1}..{row + 1}"] * (n > 300)
    arguments = [name, "-n", str(n), *rows, "--digits", str(digits)]
    table = request(program, arguments)
    longer = request(program, arguments[:-1] + [str(digits + 50)])
    if isinstance(table, str) or isinstance(longer, str):
        raise Fault(
            f"wrong refusal: {shlex.join(arguments)}: {table if isinstance(table, str) else longer}"
        )
    ctx.prec = 4 * digits + 400
    if n <= 12 and digits < 300 and max(a, b) < 10 and min(a, b) > -0.99:
        tally["entries judged by mpmath"] += judge(
            table, peers.by_mpmath(family, a, b, n, digits), "mpmath", arguments
        )
    if family == "legendre" and n % 2 == 0 and n <= 300 and digits < 300:
        tally["entries judged by PARI"] += judge(
            table, peers.legendre_by_pari(n, digits), "PARI", arguments
        )
    index = 0 if rows else row
    if family == "legendre":
        truth = peers.legendre_by_arb(n, row)
    else:
        truth = peers.by_special_function(family, a, b, n, longer["nodes"][index])
        # These are approximations, so a tie must show as one.
        truth = [
            [value * (1 + arb(0, arb(10) ** (-digits - 60))) for value in column]
            for column in truth
        ]
    one_row = {**table, "nodes": [table["nodes"][index]], "weights": [table["weights"][index]]}
    tally["entries judged by Arb's special functions"] += judge(one_row, truth, "Arb", arguments)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument(
        "--seed", type=int, default=0, help="of the first request; each next has one more"
    )
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    tally: Counter[str] = Counter()
    for seed in range(options.seed, options.seed + options.count):
        rng = Random(seed)
        tally["requests"] += 1
        try:
            attempts = [try_any_rule, try_classical_rule, try_large_rule]
            rng.choices(attempts, [88, 10, 2])[0](options.program, rng, tally)
        except Fault as fault:
            tally["faults"] += 1
            print(f"seed {seed}: {fault}", flush=True)
    for name, count in sorted({"faults": 0, **tally}.items()):
        print(f"{count:8} {name}")
    return int(tally["faults"] > 0)


if __name__ == "__main__":
    sys.exit(main())
