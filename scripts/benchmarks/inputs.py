"""Generates the files that some rows read."""

import json
import random
import shlex
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from . import ours

# 200 rules, which fill 1 MB at this many digits.
RULES = {"legendre": "2..101", "hermite": "2..51", "laguerre": "2..51"}
DIGITS = 54


@cache
def folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="exactquad-benchmark-")


def saved(name: str, text: str) -> str:
    path = Path(folder().name, name)
    path.write_text(text)
    return shlex.quote(str(path))


def points(count: int) -> str:
    """A sample of the normal distribution, to six places."""
    source = random.Random(1)
    return saved(f"{count}.txt", "".join(f"{source.gauss(0, 1):.6f}\n" for _ in range(count)))


def source_file(megabytes: int) -> str:
    """C arrays with no hint of what they hold. Each megabyte has its rules at another length."""
    arrays: list[str] = []
    for digits in range(DIGITS, DIGITS + megabytes):
        for weight, sizes in RULES.items():
            printed = ours.printed(f"rule {weight} -n {sizes} --digits {digits} --format json")
            for rule in json.loads(printed):
                for column in ("nodes", "weights"):
                    entries = "".join(f"    {entry},\n" for entry in rule[column])
                    arrays.append(f"static const double t{len(arrays)}[] = {{\n{entries}}};\n")
    return saved(f"{megabytes}.c", "\n".join(arrays))
