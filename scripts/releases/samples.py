"""Stores a little of the release's output, which tests/release/main.rs replays without it."""

from pathlib import Path

from .commands import commands_of
from .release import LISTS, Release
from .shell import run
from .tables import EXTENSIONS, written

# Each is stored in every format. tests/release/main.rs knows their numbers of entries.
TABLES = {
    "nested": "legendre --kind kronrod -n 3 --type f64",
    "circle": "'1+sin(t)' --circle -n 2 --digits 40",
}


def store(release: Release, released: Path) -> bool:
    transcript = ""
    for command in commands_of(release):
        if command.stored:
            outcome = run(released, command.line, {})
            transcript += f"$ {command.line}\n{outcome.stdout}[exit {outcome.status}]\n"
    files = {"transcript.txt": transcript}
    for name, rule in TABLES.items():
        for form, extension in EXTENSIONS.items():
            files[f"{name}.{extension}"] = written(released, f"{rule} --format {form}")
    folder = LISTS / "samples" / release.name
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    print(f"wrote {len(files)} files to {folder}")
    return True
