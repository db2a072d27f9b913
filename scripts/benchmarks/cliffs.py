"""Times seeded random requests over all weights, kinds and types, and lists the slowest.

A cliff is a request that costs far more than its neighbours. Times are CPU seconds on one thread,
so a busy machine will do. It needs no peer:

    python3 scripts/benchmarks/cliffs.py target/release/exactquad
"""

import argparse
import os
import resource
import shlex
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from random import Random
from statistics import median

# In a pattern, {a} and {b} are exponents above -1, {c} and {d} are positive, {p} is a probability
# and {k} is a small whole number.
FINITE = """
    legendre
    legendre --on 0,{c}
    chebyshev1
    chebyshev2
    chebyshev3
    jacobi({a},{b})
    jacobi({a},{b}) --on -{c},{d}
    gegenbauer({c})
    beta({c},{d})
    triangular(0,{p},1)
    normal --on -{c},{d}
    rys({c})
    uniform(-2,-1)+uniform(1,1+{c})
    1/({c}+x) --on 0,1
    1/(1+{c}*x^2) --on -1,1
    -ln(x)*x^({a}) --on 0,1
    abs(x)^({a}) --on -1,1
    (1+x^2)/sqrt(1-x^2) --on -1,1
    exp(-{c}*x) --on 0,1
    cos({k}*x) --on -1,1
    x-{p} --on 0,1
    x^3 --on -1,1
    1+delta(x-{p}) --on 0,1
    exp(sin({k}*x)) --on -1,1
    sqrt(1-x^2)/(1+{c}+x) --on -1,1
    abs(sin({k}*x)) --on 0,2
    besselj(0,{c}*x) --on 0,1
"""
UNBOUNDED = """
    hermite
    normal({a},{c})
    laguerre
    laguerre({a})
    gamma({c},{d})
    chi({k})
    maxwell({c})
    weibull({c})
    lognormal(0,{p})
    logistic({a},{c})
    laplace(0,{c})
    gumbel(0,{c})
    student(5000+{c})
    {p}*normal(-1,{c})+normal(2,1)
    exp(-x^2) --on {a},inf
    exp(-x^4) --on -inf,inf
    abs(x)^({a})*exp(-x^2) --on -inf,inf
    x^({c})/(exp(x)+1) --on 0,inf
    x^{k}/(exp(x)-1) --on 0,inf
    exp(-x)*(1+sin(x)) --on 0,inf
    besselk(0,x) --on 0,inf
    expint({k},x) --on 0,inf
    airyai(x) --on 0,inf
    exp(-{c}/x-x) --on 0,inf
    exp(-x^4+{c}*x^2) --on -inf,inf
    poisson({c})
    binomial(2000,{p})
    geometric({p})
    negbinomial({c},{p})
    hypergeometric(9000,4000,2000)
"""
CIRCLE = """
    1
    sin(t)^2
    1+{p}*cos({k}*t)
    1+{p}*sin(t)
    1/(1+{c}-cos(t))
    abs(t)
    exp({c}*cos(t))
    1+delta(t-1)
"""
ANYWHERE = [
    *[""] * 6,
    "--kind kronrod",
    "--kind anti-gauss",
    "--kind averaged",
    "--kind radau-left",
    "--fixed {p}",
    "--fixed -{c},{p} --complex",
    "--normalize",
    "--scaled",
    "--barycentric",
]
BETWEEN_ENDS = [
    "--kind lobatto",
    "--kind patterson --complex",
    "--kind clenshaw-curtis",
    "--kind fejer1",
    "--kind fejer2",
    "--kind newton-cotes",
]
ROUNDINGS = [
    *(f"--type {name}" for name in ("f32", "f64", "f64", "f80", "f128", "double-double")),
    *(f"--digits {digits}" for digits in (3, 16, 30, 50, 100, 100, 300)),
]
POSITIVE = ["1", "2", "5", "40", "1/2", "1/3", "7/4", "0.3", "1.7", "2.718281828459045", "pi", "e"]
NEGATIVE = ["-1/2", "-1/3", "-0.9", "-0.999", "-1/pi"]


@dataclass(frozen=True)
class Size:
    nodes: int
    requests: int
    # In seconds: for one request, and for all of this size.
    patience: int
    budget: int


SIZES = [Size(10, 2400, 1, 120), Size(100, 1000, 2, 280), Size(1000, 150, 6, 320)]


def request(rng: Random, nodes: int) -> list[str]:
    weights, options = rng.choices(
        [(FINITE, ANYWHERE + BETWEEN_ENDS), (UNBOUNDED, ANYWHERE), (CIRCLE, ["", "--kind szego"])],
        [5, 4, 1],
    )[0]
    weight, option = rng.choice(weights.strip().splitlines()), rng.choice(options)
    command = rng.choices(["rule", "recurrence", "moments"], [18, 1, 1])[0]
    rounding = rng.choice(ROUNDINGS)
    if command != "rule":
        option, rounding = "", f"--digits {rng.choice([10, 30, 100])}"
    if "patterson" in option:
        nodes = 2 ** (nodes.bit_length() - 1) - 1
    elif "kronrod" in option or "averaged" in option:
        nodes += 1
    circle = "--circle" if weights == CIRCLE else ""
    values = {name: rng.choice(POSITIVE + NEGATIVE) for name in "ab"}
    values |= {name: rng.choice(POSITIVE) for name in "cd"}
    values |= {"p": rng.choice(["1/2", "1/3", "0.1", "0.85", "1/pi"]), "k": str(rng.randint(1, 5))}
    return f"{command} {weight} {circle} {option} -n {nodes} {rounding}".format(**values).split()


def timed(command: list[str], patience: int) -> tuple[float, str]:
    """The CPU seconds, and how the command ended."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (patience, patience))

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    status = subprocess.call(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"RAYON_NUM_THREADS": "1"},
        preexec_fn=limit,
    )
    seconds = spent() - before
    is_stopped = status < 0 and seconds > patience / 2
    return seconds, "stopped" if is_stopped else f"exit {status}"


def hunt(program: str, size: Size, seed: int, shown: int) -> None:
    rng = Random(f"{seed} {size.nodes}")
    results: list[tuple[float, str, str]] = []
    while len(results) < size.requests and sum(result[0] for result in results) < size.budget:
        arguments = request(rng, size.nodes)
        results.append((*timed([program, *arguments], size.patience), shlex.join(arguments)))
    endings = sorted(Counter(ending for _, ending, _ in results).items())
    print(
        f"\nAbout {size.nodes} nodes: {len(results)} requests,",
        f"median {median(result[0] for result in results):.3f} s;",
        ", ".join(f"{count} {ending}" for ending, count in endings),
    )
    for seconds, ending, words in sorted(results, reverse=True)[:shown]:
        print(f"{seconds:7.3f}  {ending:8}  {words}")
    sys.stdout.flush()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program", help="a release build of exactquad")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--nodes", type=int, choices=[size.nodes for size in SIZES])
    parser.add_argument("--show", type=int, default=30, help="how many to list of each size")
    arguments = parser.parse_args()
    for size in SIZES:
        if arguments.nodes in (None, size.nodes):
            hunt(arguments.program, size, arguments.seed, arguments.show)


if __name__ == "__main__":
    main()
