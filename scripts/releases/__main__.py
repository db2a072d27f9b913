"""Builds each release from git, and holds the working tree to it.

steps:
  commands  tests/release/commands.txt prints the same, with the same exit status. These
            changes are only listed: `estimated` to `proved`, help that loses no name,
            standard error, and what tests/release/accepted.txt gives a reason for
  tables    the release's tables, in every format and type, pass today's `check`
  library   the release's examples and tests of the public API pass with today's crates
  semver    cargo-semver-checks finds no break; skipped if it is not installed
  samples   only if named: store the release's output in tests/release/samples

Exit status: 0 if all holds, 1 if something broke, 2 if the check could not be made.
"""

import argparse
import io
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from . import commands, library, samples, tables
from .release import LISTS, ROOT, TARGET, Release, build, lines_of

USUAL_STEPS = ["commands", "tables", "library", "semver"]


def program(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"there is no file {text}")
    return Path(text).resolve()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/check-release",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("commits", nargs="*", metavar="COMMIT", help="in place of tests/release/commits.txt")
    add("--only", metavar="STEP,..", default=",".join(USUAL_STEPS), help="run only these steps")
    add("--released", type=program, metavar="PROGRAM", help="the release's, already built")
    add("--current", type=program, metavar="PROGRAM", help="today's, already built")
    add("--strict", action="store_true", help="also fail on the changes that are only listed")
    add("--install-semver-checks", action="store_true", help="build that tool, under target/")
    arguments = parser.parse_args()
    arguments.commits = arguments.commits or lines_of(LISTS / "commits.txt")
    arguments.only = arguments.only.split(",")
    if unknown := set(arguments.only) - {*USUAL_STEPS, "samples"}:
        parser.error(f"there is no step `{min(unknown)}`; see --help")
    if arguments.released and len(arguments.commits) > 1:
        parser.error("--released is the program of one release; name its commit")
    return arguments


def hold_to(release: Release, arguments: argparse.Namespace) -> dict[str, bool | None]:
    """Whether each step passed, or None if it was skipped."""

    @cache
    def released() -> Path:
        return arguments.released or release.build()

    @cache
    def current() -> Path:
        return arguments.current or build(ROOT, TARGET, "dev")

    steps: dict[str, Callable[[], bool | None]] = {
        "commands": lambda: commands.compare(release, released(), current(), arguments.strict),
        "tables": lambda: tables.check(released(), current()),
        "library": lambda: library.test(release, current()),
        "semver": lambda: library.semver(release, arguments.install_semver_checks),
        "samples": lambda: samples.store(release, released()),
    }
    results = {}
    for step in arguments.only:
        print(f"== {release.name} {step}")
        results[f"{release.name} {step}"] = steps[step]()
    return results


def main() -> int:
    arguments = parse_arguments()
    # Keeps our lines in order with cargo's in a log.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    results: dict[str, bool | None] = {}
    try:
        for commit in arguments.commits:
            results |= hold_to(Release.unpack(commit), arguments)
    except (OSError, ValueError, subprocess.SubprocessError) as error:
        print(f"check-release: {error}", file=sys.stderr)
        return 2
    print()
    for step, result in results.items():
        print(f"{step}: {'skipped' if result is None else 'passed' if result else 'FAILED'}")
    return 1 if False in results.values() else 0


if __name__ == "__main__":
    sys.exit(main())
