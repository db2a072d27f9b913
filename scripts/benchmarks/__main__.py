"""Times exactquad and its peers in one run, and prints Markdown tables."""

import argparse
import os
import platform
import re
import sys
from pathlib import Path

from . import ours, peers, wheel
from .tables import TABLES, Table


def processor() -> str:
    description = Path("/proc/cpuinfo")
    text = description.read_text() if description.exists() else ""
    name = re.search(r"^model name\s*: (.*)$", text, re.MULTILINE)
    return name[1] if name else platform.machine()


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def run(table: Table, labels: list[str]) -> bool:
    """Prints these rows of the table, and says whether all could be measured."""
    print(f"\n### {table.title}\n")
    print_row(table.columns)
    print_row(["---" if name in (table.columns[0], "Peer") else "--:" for name in table.columns])
    succeeded = True
    for label in labels:
        try:
            print_row([label, *table.rows[label]()])
        except ours.Failed as failure:
            print_row([label, "failed"])
            print(f"benchmark: {failure}", file=sys.stderr)
            succeeded = False
    return succeeded


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument(
        "filters", nargs="*", metavar="TEXT", help="only the rows whose name holds one of these"
    )
    parser.add_argument("--list", action="store_true", help="name the rows, and run nothing")
    arguments = parser.parse_args()

    def labels_of(table: Table) -> list[str]:
        filters = [text.lower() for text in arguments.filters or [""]]
        names = {label: f"{table.title}: {label}".lower() for label in table.rows}
        return [label for label, name in names.items() if any(text in name for text in filters)]

    tables = [*TABLES, wheel.TABLE]
    chosen = [(table, labels) for table in tables if (labels := labels_of(table))]
    if not chosen:
        parser.error("no row has such a name; see --list")
    if arguments.list:
        print("\n".join(f"{table.title}: {label}" for table, labels in chosen for label in labels))
        return 0
    version = ours.printed("--version").strip()
    print(f"{version}, {peers.versions()}; {processor()}, {os.cpu_count()} cores.")
    outcomes = [run(table, labels) for table, labels in chosen]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
