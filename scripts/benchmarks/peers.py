"""Times Arb and PARI. Neither is charged for starting up or for printing."""

import json
import math
import subprocess
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import flint

from . import ours

# A ball needs a few bits beyond the last digit before it can be rounded.
SPARE_BITS = 10
PENCIL_BITS = 400


def versions() -> str:
    pari = ours.output_of(["gp", "--version-short"]).strip()
    return f"python-flint {flint.__version__}, PARI {pari}"


def best_time(work: Callable[[], object], bits: int) -> float:
    flint.ctx.prec, flint.ctx.threads = bits, 1
    times: list[float] = []
    while sum(times) < ours.BUDGET:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


@cache
def arb_legendre(nodes: int, digits: int) -> float:
    """Nodes and weights of one half of the rule."""

    def work() -> None:
        for k in range((nodes + 1) // 2):
            flint.arb.legendre_p_root(nodes, k, weight=True)

    return best_time(work, math.ceil(digits * math.log2(10)) + SPARE_BITS)


def flint_pencil(matrices: str) -> float:
    """Proved eigenvalues and eigenvectors of B^-1 A, from the A and B that these arguments print."""
    listing = json.loads(ours.printed(f"matrices {matrices} --digits 130 --format json"))
    flint.ctx.prec = PENCIL_BITS
    a, b = (
        flint.acb_mat([[flint.arb(entry) for entry in row] for row in listing[name]])
        for name in "AB"
    )
    return best_time(lambda: b.solve(a).eig(right=True), PENCIL_BITS)


def pari(call: str, patience: float | None = None) -> float:
    """The time of a call into peers.gp; infinite if the run outlasts `patience` seconds."""
    command = ["gp", "-q", "-f", "-D", "nbthreads=1", "-s", "512M"]
    try:
        done = subprocess.run(
            [*command, str(Path(__file__).with_name("peers.gp"))],
            input=f'printf("%.9f", best_time(() -> {call}, {ours.BUDGET}))\n',
            capture_output=True,
            text=True,
            check=False,
            timeout=patience,
        )
    except subprocess.TimeoutExpired:
        return math.inf
    try:
        return float(done.stdout)
    except ValueError:
        raise ours.Failed(f"gp, {call}: {done.stderr.strip()}") from None
