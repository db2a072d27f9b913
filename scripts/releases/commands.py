"""The commands of tests/release/commands.txt print what the release printed."""

import difflib
import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum
from itertools import islice
from pathlib import Path

from .release import LISTS, Release, lines_of
from .shell import Outcome, in_parallel, run

# Enough to see what kind of change it is.
SHOWN_LINES = 14


@dataclass(frozen=True)
class Command:
    line: str
    stored: bool
    prints_names: bool


class Verdict(Enum):
    SAME = "same"
    PROVED = "now proved"
    EXTENDED = "reworded or extended"
    MESSAGE = "changed message"
    ACCEPTED = "accepted"
    BROKEN = "BROKEN"


def commands_of(release: Release) -> list[Command]:
    commands = []
    for line in lines_of(LISTS / "commands.txt"):
        if line.startswith("after "):
            if not release.is_newer_than(line.removeprefix("after ")):
                break
            continue
        if line[:2] not in ("$ ", "+ ", "~ "):
            raise ValueError(f"commands.txt: start this line with `$ `, `+ ` or `~ `: {line}")
        commands.append(Command(line[2:], stored=line[0] == "+", prints_names=line[0] == "~"))
    return commands


def accepted_fingerprints() -> dict[str, str]:
    text = "".join(f"{line}\n" for line in lines_of(LISTS / "accepted.txt"))
    entry = re.compile(r"\$ (.+)\nfingerprint: (\w+)\nreason: \S.*\n")
    if rest := entry.sub("", text):
        raise ValueError(f"accepted.txt: give a command, a fingerprint and a reason in:\n{rest}")
    return dict(entry.findall(text))


def names_in(text: str) -> set[str]:
    """The options, their values, the commands and the families that a help text or list names."""
    names = set(re.findall(r"(?<![\w-])(?:--[a-z][a-z-]+|-[a-zA-Z](?=[, ]))", text))
    # Fish spells a long option as `-l name`.
    names.update(re.findall(r" -l ([a-z-]+)", text))
    for values in re.findall(r"\[possible values: (.*?)\]", text):
        names.update(values.split(", "))
    for commands in re.findall(r"^Commands:\n((?:  .*\n)+)", text, re.MULTILINE):
        names.update(re.findall(r"^  (\S+)", commands, re.MULTILINE))
    names.update(re.findall(r"^([a-z]\S*)  ", text, re.MULTILINE))
    return names


def as_proved(text: str) -> str:
    """What an estimated table, or a report on one, prints once the same digits are proved."""
    text = text.replace("; against estimated values", "")
    return re.sub(r'(accuracy"?: "?)estimated', r"\1proved", text)


def judge(command: Command, old: Outcome, new: Outcome) -> Verdict:
    if old.status != new.status:
        return Verdict.BROKEN
    if old.stdout == new.stdout:
        return Verdict.SAME if old.stderr == new.stderr else Verdict.MESSAGE
    if as_proved(old.stdout) == new.stdout:
        return Verdict.PROVED
    if command.prints_names and names_in(old.stdout) <= names_in(new.stdout):
        return Verdict.EXTENDED
    return Verdict.BROKEN


def print_changes(old: str, new: str) -> None:
    changes = difflib.unified_diff(old.split("\n"), new.split("\n"), n=0, lineterm="")
    # The first two lines would name the files.
    for line in islice(changes, 2, 2 + SHOWN_LINES):
        print(f"    {line[:200]}")


def report(verdict: Verdict, command: Command, old: Outcome, new: Outcome) -> None:
    print(f"{verdict.value}:\n  $ {command.line}")
    if verdict is Verdict.BROKEN:
        print(f"  fingerprint: {new.fingerprint()}")
        if old.status != new.status:
            print(f"    exit status {old.status}, now {new.status}")
        if command.prints_names:
            print(f"    lost: {' '.join(sorted(names_in(old.stdout) - names_in(new.stdout)))}")
        print_changes(old.stdout, new.stdout)
    if verdict in (Verdict.BROKEN, Verdict.MESSAGE):
        print_changes(old.stderr, new.stderr)


def compare(release: Release, released: Path, current: Path, strict: bool) -> bool:
    files = {
        "tables": release.tree / "tests/data/tables",
        "samples": release.tree / "tests/data_files/samples",
        "typo.c": release.tree / "examples/typo.c",
    }

    def outcomes(command: Command) -> tuple[Outcome, Outcome]:
        return run(released, command.line, files), run(current, command.line, files)

    commands, accepted = commands_of(release), accepted_fingerprints()
    counts: Counter[Verdict] = Counter()
    for command, (old, new) in zip(commands, in_parallel(outcomes, commands), strict=True):
        # Two programs that fail to start, or a slip in the line, would agree too.
        if old.status not in range(4) or not (old.stdout or old.stderr):
            raise ValueError(f"the release cannot run `{command.line}`: {old}")
        verdict = judge(command, old, new)
        if verdict is Verdict.BROKEN and accepted.get(command.line) == new.fingerprint():
            verdict = Verdict.ACCEPTED
        counts[verdict] += 1
        if verdict is not Verdict.SAME:
            report(verdict, command, old, new)
    summary = ", ".join(f"{counts[each]} {each.value}" for each in Verdict if counts[each])
    print(f"{len(commands)} commands: {summary}")
    return counts[Verdict.SAME] == len(commands) if strict else not counts[Verdict.BROKEN]
