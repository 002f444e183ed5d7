"""Runs clang-tidy on every C++ file. Nearly all of its time goes to the
headers of Kokkos, Eigen and Catch2, so each folder is checked as one unit."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ALONE = ["tests/support/main.cpp"]
FOLDERS = ["tests", "examples/cli", "examples", "benchmarks", "cmake",
           "python"]
ENTRY_POINTS = ["main", "LLVMFuzzerTestOneInput"]
# Joining files makes these warn; the build checks each file for them.
JOINED = ["-Wno-return-type", "-Wno-shadow"]


def units() -> list[list[Path]]:
    left = {path for folder in FOLDERS
            for path in (ROOT / folder).rglob("*.cpp")}
    left -= {ROOT / name for name in ALONE}
    # These were checked when they were released, and may never be changed.
    left -= set(ROOT.glob("tests/release_*/**/*.cpp"))
    left.add(ROOT / "tests/release_1_1/names.cpp")
    groups = []
    for folder in FOLDERS:
        # What instances.cpp declares must come before its definitions.
        groups.append(sorted(
            (path for path in left if path.is_relative_to(ROOT / folder)),
            key=lambda path: (path.name != "instances.cpp", path)))
        left -= set(groups[-1])
    return groups + [[ROOT / name] for name in ALONE]


def flags(build: Path) -> list[str]:
    """Every option that any file is compiled with."""
    found: dict[tuple[str, ...], None] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if Path(entry["file"]).is_relative_to(ROOT / ".cache"):  # nanobind's
            continue
        words = iter(shlex.split(entry["command"])[1:])
        for word in words:
            option = (word, next(words)) if word in (
                "-isystem", "-o", "-c") else (word,)
            if word not in ("-o", "-c", "-DMISTAKES"):  # it must not compile
                found[option] = None
    return [word for option in found for word in option]


def check(build: Path, number: int, files: list[Path]) -> bool:
    lines = ["// NOLINTBEGIN(bugprone-suspicious-include,*-naming)"]
    for index, path in enumerate(files):
        lines += [f"#define {name} {name}_{index}" for name in ENTRY_POINTS]
        lines += [f'#include "{path}"']
        lines += [f"#undef {name}" for name in ENTRY_POINTS]
    lines += ["// NOLINTEND(bugprone-suspicious-include,*-naming)", ""]
    unit = build / f"unit_{number}.cpp"
    unit.write_text("\n".join(lines))
    done = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
         str(unit), "--", *flags(build), *JOINED],
        capture_output=True, text=True)
    print(done.stdout, done.stderr if done.returncode else "", sep="", end="")
    return done.returncode == 0


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = [pool.submit(check, build, *unit)
                   for unit in enumerate(units())]
    sys.exit(0 if all(result.result() for result in results) else 1)


if __name__ == "__main__":
    main()
