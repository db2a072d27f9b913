"""A release's files and program, from git, and today's program."""

import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LISTS = ROOT / "tests/release"
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()


def lines_of(path: Path) -> list[str]:
    """The lines that are neither blank nor comments."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line.strip() and not line.startswith("#")]


def git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout


def build(tree: Path, target: Path, profile: str) -> Path:
    options = ["--locked", "--bin", "exactquad", "--profile", profile, "--target-dir", str(target)]
    # The first release has no such feature, and always skips GMP's own tests.
    if "c-no-tests" in (tree / "crates/exactquad/Cargo.toml").read_text(encoding="utf-8"):
        options += ["--package", "exactquad", "--features", "c-no-tests"]
    subprocess.run(["cargo", "build", *options], cwd=tree, check=True)
    return target / ("debug" if profile == "dev" else profile) / "exactquad"


@dataclass(frozen=True)
class Release:
    # The first digits of its commit.
    name: str
    tree: Path

    @staticmethod
    def unpack(revision: str) -> "Release":
        commit = git("rev-parse", "--verify", f"{revision}^{{commit}}").decode().strip()
        tree = TARGET / "releases" / commit
        if not tree.exists():
            tree.parent.mkdir(parents=True, exist_ok=True)
            # Renamed once it is whole, so that an interrupted run leaves no half tree.
            partial = tempfile.mkdtemp(dir=tree.parent)
            subprocess.run(["tar", "-x", "-C", partial], input=git("archive", commit), check=True)
            Path(partial).rename(tree)
        return Release(commit[:7], tree)

    def is_newer_than(self, commit: str) -> bool:
        return bool(git("rev-list", "--max-count=1", f"{commit}..{self.name}"))

    def build(self) -> Path:
        # In a shared target folder, cargo would take today's crates for the release's.
        return build(self.tree, self.tree / "target", "release")
