"""Times whole runs of the command in turns with those of release 1.1.0, which
it builds outside the checkout with the same flags."""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "5fe5bab"
SINGLE = "numerics.precision=single"
# A name, a case, its settings, and the least speed against the release.
AS_SHIPPED: list[str] = []
RUNS: list[tuple[str, str, list[str], float]] = [
    ("island", "examples/validation/island.toml", [SINGLE], 2),
    ("monai", "examples/validation/monai.toml", [SINGLE], 1.6),
    ("surf", "benchmarks/surf.toml", [], 2),
    *((case.stem, f"examples/cases/{case.name}", AS_SHIPPED, 1.0)
      for case in sorted((ROOT / "examples/cases").glob("*.toml"))
      if case.stem not in ("landslide", "marina", "polder"))]  # it lacks them


def build_release() -> Path:
    folder = Path(tempfile.gettempdir()) / f"undular-{RELEASE}-{os.getuid()}"
    if not folder.exists():
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT,
                        folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", RELEASE], cwd=folder,
                   check=True)
    ours = (ROOT / "build/CMakeCache.txt").read_text(encoding="utf-8")
    flags = re.findall(r"^(?:CMAKE_CXX_COMPILER|CMAKE_CXX_FLAGS|Kokkos_DIR|"
                       r"CMAKE_BUILD_TYPE|UNDULAR_NATIVE):.*", ours, re.M)
    for words in (["--preset", "default", *(f"-D{flag}" for flag in flags)],
                  ["--build", "build", "--target", "undular_command"]):
        subprocess.run(["cmake", *words], cwd=folder, check=True,
                       stdout=subprocess.DEVNULL)
    return folder / "build/bin/undular"


def seconds(program: Path, case: Path, settings: list[str]) -> float:
    started = time.perf_counter()
    subprocess.run([program, "run", case, "--overwrite", "--quiet",
                    *(f"--set={setting}" for setting in settings)],
                   check=True, stderr=subprocess.DEVNULL)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="by default all cases")
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--release", type=Path,
                        help="the release's command, if it is built already")
    arguments = parser.parse_args()
    programs = (arguments.release or build_release(),
                ROOT / "build/bin/undular")
    data = os.environ.get("UNDULAR_DATA")
    print("\n| case | release 1.1.0, s | now, s | speed, and its range "
          "| target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "data").symlink_to(Path(data or ".").resolve())
        for _, path, _, _ in RUNS:  # a parent reads its nest's case
            shutil.copy(ROOT / path, folder)
        for name, path, settings, target in RUNS:
            if name not in (arguments.names or [name]):
                continue
            if name == "monai" and not data:
                print("| monai | skipped without UNDULAR_DATA | | | |")
                continue
            turns = [[seconds(program, folder / Path(path).name, settings)
                      for program in programs] for _ in range(arguments.turns)]
            then, now = map(statistics.median, zip(*turns))
            ratios = [first / second for first, second in turns]
            print(f"| {name} | {then:.2f} | {now:.2f} | "
                  f"{statistics.median(ratios):.2f}x ({min(ratios):.2f} to "
                  f"{max(ratios):.2f}) | {target}x |", flush=True)


if __name__ == "__main__":
    main()
