"""Programs written against the release's crates work with today's."""

import json
import os
import re
import shutil
import subprocess
import tomllib
from pathlib import Path
from typing import Any

from .release import LISTS, ROOT, TARGET, Release, lines_of

# It must read the rustdoc JSON of the compiler in use. This version needs Rust 1.93 or later.
SEMVER_CHECKS = "cargo-semver-checks@0.51.0"

# These tests hold the program to stored help and messages, which may change.
PROGRAM_TESTS = "cli"
# The module of those that tests the library.
JSON_TESTS = "json::"

Manifest = dict[str, Any]


def manifest_in(folder: Path) -> Manifest:
    return tomllib.loads((folder / "Cargo.toml").read_text(encoding="utf-8"))


def crates_of(tree: Path) -> dict[str, Path]:
    folders = [tree / member for member in manifest_in(tree)["workspace"]["members"]]
    packages = {folder: manifest_in(folder)["package"] for folder in folders}
    return {it["name"]: folder for folder, it in packages.items() if it.get("publish", True)}


def toml(value: object) -> str:
    if isinstance(value, dict):
        return f"{{{', '.join(f'{toml(key)} = {toml(item)}' for key, item in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    return json.dumps(value, ensure_ascii=False)


def write(path: Path, text: str) -> None:
    """Leaves an unchanged file alone, or cargo would build it again."""
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")


def doc_examples(release: Release) -> str:
    """The code blocks of the release's doc comments, each as the doc comment of a module."""
    modules = ""
    for path in sorted(release.tree.glob("crates/*/src/**/*.rs")):
        lines = re.findall(r"^ *//[/!](.*\n)", path.read_text(encoding="utf-8"), re.MULTILINE)
        text = "".join(f"///{line}" for line in lines)
        name = re.sub(r"\W", "_", str(path.relative_to(release.tree).with_suffix("")))
        for k, block in enumerate(re.findall(r"/// ```.*?/// ```\n", text, re.DOTALL)):
            modules += f"{block}pub mod {name}_{k} {{}}\n"
    return modules


def targets_of(release: Release) -> dict[str, list[Manifest]]:
    targets: dict[str, list[Manifest]] = {"test": [], "example": []}
    for folder in crates_of(release.tree).values():
        for kind, found in targets.items():
            for target in manifest_in(folder).get(kind, []):
                path = str((folder / target["path"]).resolve())
                found.append({"name": target["name"], "path": path, "test": True})
        for main in sorted([*folder.glob("tests/*.rs"), *folder.glob("tests/*/main.rs")]):
            name = main.parent.name if main.stem == "main" else main.stem
            targets["test"].append({"name": f"{folder.name}_{name}", "path": str(main)})
    return targets


def write_client(release: Release, name: str, members: Manifest) -> Path:
    """A package with the release's dependencies, but today's crates in place of its own."""
    workspace = manifest_in(release.tree)["workspace"]
    dependencies = dict(workspace["dependencies"])
    for crate in map(manifest_in, crates_of(release.tree).values()):
        for key, spec in (crate["dependencies"] | crate.get("dev-dependencies", {})).items():
            optional = isinstance(spec, dict) and spec.get("optional")
            if not optional:
                dependencies.setdefault(key, spec)
    today = crates_of(ROOT)
    dependencies |= {key: {"path": str(folder)} for key, folder in today.items()}
    dependencies["exactquad"]["features"] = ["c-no-tests"]
    # Today's profile and versions, so that the compiled dependencies are shared.
    profile = manifest_in(ROOT)["profile"]["dev"]
    profile["package"] |= {key: {"opt-level": profile["opt-level"]} for key in today}
    manifest = {
        "workspace": {},
        "package": {"name": name, "version": "0.0.0", "edition": workspace["package"]["edition"]},
        "dependencies": dependencies,
        "profile": {"dev": profile},
    } | members
    # Beside the release's crates, since its tests find their data from there.
    folder = release.tree / "crates" / name
    folder.mkdir(exist_ok=True)
    lines = (f"{key} = {toml(value)}\n" for key, value in manifest.items())
    write(folder / "Cargo.toml", "".join(lines))
    shutil.copy(ROOT / "Cargo.lock", folder)
    return folder


def test(release: Release, current: Path) -> bool:
    """Runs the release's examples, its doc examples and the tests outside its crates' sources."""
    environment = os.environ | {
        "CARGO_TARGET_DIR": str(TARGET),
        "CARGO_BIN_EXE_exactquad": str(current),
        "INSTA_UPDATE": "no",
    }

    def cargo(folder: Path, *arguments: str) -> bool:
        print(f"{folder.name}: cargo {' '.join(arguments)}")
        command = ["cargo", "--quiet", *arguments]
        return subprocess.run(command, cwd=folder, env=environment, check=False).returncode == 0

    targets = targets_of(release)
    tests = write_client(release, "released-tests", {"lib": {"path": "docs.rs"}, **targets})
    write(tests / "docs.rs", doc_examples(release))
    names = [target["name"] for target in targets["test"] if target["name"] != PROGRAM_TESTS]
    # The eigen crate's tests all reach into private items. Its largest user stands in for them.
    source = crates_of(release.tree)["exactquad"] / "src/lib.rs"
    lints = {"rust": {"unexpected_cfgs": "allow", "dead_code": "allow"}}
    front = write_client(release, "released-front", {"lib": {"path": str(source)}, "lints": lints})
    chosen = ["--examples", *(f"--test={name}" for name in names)]
    outdated = [f"--skip={name}" for name in lines_of(LISTS / "outdated_tests.txt")]
    results = [
        cargo(tests, "test", "--no-fail-fast", *chosen, "--", "--exact", *outdated),
        cargo(tests, "test", "--test", PROGRAM_TESTS, JSON_TESTS),
        cargo(tests, "test", "--doc"),
        cargo(front, "check"),
    ]
    return all(results)


def semver(release: Release, install: bool) -> bool | None:
    """The verdict of cargo-semver-checks, or None if it is not installed."""
    tools = TARGET / "release-tools"
    path = f"{tools / 'bin'}{os.pathsep}{os.environ['PATH']}"
    if install:
        subprocess.run(["cargo", "install", "--locked", "--root", tools, SEMVER_CHECKS], check=True)
    tool = shutil.which("cargo-semver-checks", path=path)
    if tool is None:
        print("cargo-semver-checks is missing; --install-semver-checks builds it")
        return None
    for name, folder in crates_of(release.tree).items():
        # Before 1.0 a new version number would excuse any break, so the kind of release is stated.
        options = ["--package", name, "--baseline-root", str(folder), "--release-type", "minor"]
        # It would otherwise turn on every feature, and so ask for the system's GMP.
        options.append("--default-features")
        if "c-no-tests" in manifest_in(crates_of(ROOT)[name]).get("features", {}):
            options += ["--current-features", "c-no-tests"]
        if subprocess.run([tool, "semver-checks", *options], cwd=ROOT, check=False).returncode:
            return False
    return True
