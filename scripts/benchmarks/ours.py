"""Builds exactquad and measures it."""

import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

# Each side repeats its work until this many seconds are spent, and its best time counts.
BUDGET = 1.0


class Failed(Exception):
    """A measured program did not do its work."""


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


def output_of(command: list[str], environment: dict[str, str] | None = None) -> str:
    done = subprocess.run(
        command, capture_output=True, text=True, check=False, env=os.environ | (environment or {})
    )
    if done.returncode != 0:
        raise Failed(f"{shlex.join(command)}: {done.stderr.strip()}")
    return done.stdout


@cache
def programs() -> dict[str, str]:
    """The paths of `exactquad` and `timer`, freshly built."""
    command = "cargo build --release --locked --package exactquad --bin exactquad --bench timer"
    command += " --features c-no-tests"
    messages = subprocess.check_output(
        [*command.split(), "--message-format", "json-render-diagnostics"], text=True
    )
    built = (json.loads(line) for line in messages.splitlines())
    return {item["target"]["name"]: item["executable"] for item in built if item.get("executable")}


def printed(arguments: str) -> str:
    return output_of([programs()["exactquad"], *shlex.split(arguments)])


@cache
def whole_process(arguments: str, threads: int = 1) -> Usage:
    """From the start of the process to its exit, with the output written to the null device."""
    launcher = [sys.executable, "-I", "-S", str(Path(__file__).with_name("launch.py")), str(BUDGET)]
    command = [*launcher, programs()["exactquad"], *shlex.split(arguments)]
    seconds, peak = output_of(command, {"RAYON_NUM_THREADS": str(threads)}).split()
    return Usage(float(seconds), int(peak) / 1e6)


def in_process(weight: str, nodes: int, digits: int | str) -> float:
    """From the text of the request to the text of the table, or with "f64" to arrays."""
    command = [programs()["timer"], weight, str(nodes), str(digits), str(BUDGET)]
    return float(output_of(command, {"RAYON_NUM_THREADS": "1"}))
