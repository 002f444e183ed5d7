"""Times the command as a whole process: against the library alone, and on one
thread and on two."""

import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAMS = ROOT / "build/bin"
REPETITIONS = 3
NODES = 2048 * 1024
SEA = """
grid = {x = [0, 2047], y = [0, 1023], dx = 1}
physics.equations = "coastal"
bed.elevation = "-8 + 0.5*sin(x/40)*sin(y/40)"
initial = {surface = "0.5*sin(pi*x/30)", u = "0.55*sin(pi*x/30)"}
gauge = [{x = 1000, y = 500}]
time.end = 1
"""


def library_rate(name: str, threads: int = 2) -> float:
    """In million node-evaluations a second."""
    said = subprocess.run(
        [PROGRAMS / "undular_bench", f"--benchmark_filter=^{name}/",
         "--benchmark_repetitions=5"], check=True, capture_output=True,
        text=True, env={**os.environ, "OMP_NUM_THREADS": str(threads)}).stdout
    return float(re.findall(rf"\| {name} *\| *(\d+)", said)[0])


def unpin() -> None:
    """OpenMP pins a process that has loaded it, and its children with it."""
    os.sched_setaffinity(0, range(os.cpu_count() or 1))


def measured(*words: object, folder: Path) -> tuple[float, int, str]:
    """A program's seconds on two threads, its peak memory in bytes, and what
    it printed."""
    started = time.perf_counter()
    with subprocess.Popen(
            list(map(str, words)), cwd=folder, stdout=subprocess.PIPE,
            text=True, preexec_fn=unpin,
            env={**os.environ, "OMP_NUM_THREADS": "2"}) as process:
        assert process.stdout is not None
        said = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, said
    return time.perf_counter() - started, 1024 * usage.ru_maxrss, said


def run(case: Path, *settings: str) -> tuple[float, int, int]:
    """The seconds, the steps, and the peak memory in bytes."""
    seconds, memory, said = measured(
        PROGRAMS / "undular", "run", case, "--overwrite",
        *(f"--set={setting}" for setting in settings), folder=case.parent)
    return seconds, int(re.findall(r"s: (\d+) steps", said)[0]), memory


def harbour_speed(folder: Path) -> float:
    for path in (ROOT / "examples/cases").glob("marina*"):
        shutil.copy(path, folder)
    case, walls = folder / "marina.toml", folder / "marina_walls.geojson"
    absorbing = run(case)
    walls.write_text(re.sub(r'"reflection": [\d.]+', '"reflection": 1',
                            walls.read_text("utf-8")), "utf-8")
    return run(case)[0] / absorbing[0]


def measure(folder: Path) -> dict[str, float]:
    sea = folder / "sea.toml"
    sea.write_text(SEA, encoding="utf-8")
    # The difference of two runs leaves out the set-up and the files.
    short, long = run(sea, "time.end=0.01"), run(sea, "time.end=1.5")
    rate = 4e-6 * NODES * (long[1] - short[1]) / (long[0] - short[0])
    large = run(sea, "time.end=0.01", "grid.x=[0,4095]", "grid.y=[0,2047]")
    return {
        "the command against the library alone | 0.85":
            rate / library_rate("coastal"),
        "the command's bytes a node at 4096 x 2048 | 284 at most":
            large[2] / (4 * NODES),
        "a harbour's speed with its bands, against that without | 0.9":
            harbour_speed(folder),
        "2 threads against 1, with all the land in one half | 1.7":
            library_rate("coastal, half land")
            / library_rate("coastal, half land", threads=1)}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        runs = [measure(Path(folder)) for _ in range(REPETITIONS)]
    print("\n| figure | target | measured |\n|---|---|---|")
    for name in runs[0]:
        print(f"| {name} | {statistics.median(r[name] for r in runs):.3g} |")


if __name__ == "__main__":
    main()
