"""The tables that the release writes pass today's `check`, whole."""

import json
import tempfile
from itertools import product
from pathlib import Path

from .shell import in_parallel, run

EXTENSIONS = {
    "text": "txt",
    "csv": "csv",
    "json": "json",
    "latex": "tex",
    "c": "c",
    "cpp": "cpp",
    "rust": "rs",
    "fortran": "f90",
    "python": "py",
    "julia": "jl",
    "matlab": "m",
}

# Between them: every column, every line of the header, and several tables in one file.
RULES = [
    "legendre --kind kronrod -n 3,7",
    "'1/(1+x)' --on 0,1 --fixed 1 -n 4 --normalize --scaled",
    "hermite --kind kronrod -n 7 --complex",
    "'sin(t)^2' --circle -n 4",
    "'exp(sin(x))' --on 0,1 -n 2",
]

# Source code takes another type above 17 and above 36 digits.
PRECISIONS = [
    *(f"--digits {digits}" for digits in (6, 30, 60)),
    *(f"--type {name}" for name in ("f32", "f64", "f80", "f128", "double-double")),
]


def written(released: Path, arguments: str) -> str:
    outcome = run(released, f"exactquad rule {arguments}", {})
    if outcome.status != 0:
        raise ValueError(f"the release cannot run `rule {arguments}`: {outcome.stderr}")
    return outcome.stdout


def check(released: Path, current: Path) -> bool:
    def passes(case: tuple[str, str, str]) -> bool:
        rule, precision, form = case
        arguments, name = f"{rule} {precision} --format {form}", f"table.{EXTENSIONS[form]}"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, name)
            path.write_text(written(released, arguments), encoding="utf-8")
            command = f"exactquad check {name} --strict --format json"
            old, new = (run(program, command, {name: path}) for program in (released, current))
        if old.status == new.status == 0 and extent(old.stdout) == extent(new.stdout):
            return True
        print(f"BROKEN: the table of `rule {arguments}`\n{new.stdout}{new.stderr}")
        return False

    results = in_parallel(passes, product(RULES, PRECISIONS, EXTENSIONS))
    print(f"{len(results)} tables: {sum(results)} pass")
    return all(results)


def extent(report: str) -> tuple[list[tuple[int, int]], int]:
    """How much was checked: a pass says little if entries were passed over."""
    members = json.loads(report)
    return [(table["n"], table["entries"]) for table in members["tables"]], len(
        members["unchecked"]
    )
