"""Times a run from Python against the command's, and watches the memory of a
process that runs many."""

import resource
import shutil
import statistics
import tempfile
import time
from pathlib import Path

import undular
from command import ROOT, run

PAIRS = 5
SMALL = {"grid": {"x": [0, 400], "y": [0, 200], "dx": 2},
         "physics": {"equations": "coastal"}, "bed": {"elevation": -5},
         "initial": {"surface": "0.1*cos(pi*x/400)"}, "time": {"end": 1}}


def peak_after(runs: int) -> int:
    for _ in range(runs):
        undular.run(SMALL, progress=False)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def time_ratio(case: Path) -> float:
    started = time.perf_counter()
    undular.run(case, overwrite=True, progress=False)
    return (time.perf_counter() - started) / run(case)[0]


def main() -> None:
    settled = peak_after(30)
    growth = (peak_after(200) - settled) / 200
    with tempfile.TemporaryDirectory() as folder:
        case = Path(shutil.copy(ROOT / "examples/cases/town.toml", folder))
        ratio = statistics.median(time_ratio(case) for _ in range(PAIRS))
    print("\n| figure | target | measured |\n|---|---|---|\n"
          f"| Python's time against the command's | 1.03 | {ratio:.3g} |\n"
          f"| kB that a process grows by in a run | 10 | {growth:.3g} |")


if __name__ == "__main__":
    main()
