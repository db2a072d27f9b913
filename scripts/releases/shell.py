"""Runs a command line with a given program as `exactquad`."""

import hashlib
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")

# Every command takes about a second or less, so one that takes this many has hung.
PATIENCE = 120


@dataclass(frozen=True)
class Outcome:
    status: int
    stdout: str
    stderr: str

    def fingerprint(self) -> str:
        return hashlib.sha256(f"{self.status}\n{self.stdout}".encode()).hexdigest()[:16]


def run(program: Path, command: str, files: dict[str, Path]) -> Outcome:
    """Runs in a new folder, which holds copies of these files and folders."""
    with tempfile.TemporaryDirectory() as scratch:
        programs, folder = Path(scratch, "bin"), Path(scratch, "work")
        programs.mkdir()
        folder.mkdir()
        (programs / "exactquad").symlink_to(program)
        for name, path in files.items():
            if path.is_dir():
                shutil.copytree(path, folder / name)
            else:
                shutil.copy(path, folder / name)
        with subprocess.Popen(
            ["sh", "-ec", command],
            cwd=folder,
            env={"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}", "LC_ALL": "C"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        ) as shell:
            try:
                streams = shell.communicate(timeout=PATIENCE)
            except subprocess.TimeoutExpired:
                os.killpg(shell.pid, signal.SIGKILL)
                raise
    stdout, stderr = (stream.decode(errors="backslashreplace") for stream in streams)
    return Outcome(shell.returncode, stdout, stderr)


def in_parallel(work: Callable[[T], U], items: Iterable[T]) -> list[U]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, items))
