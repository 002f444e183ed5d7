"""Times what a study does besides stepping: a fault's uplift, a nest's rest,
reading large files, and compiling a first program."""

import re
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import netCDF4
import numpy as np
from command import PROGRAMS, ROOT, measured

OCEAN = """
grid = {geometry = "sphere", x = [138, 148], y = [33, 42], nx = 350, ny = 300}
physics = {equations = "coastal", dispersion = false}
bed.elevation = -4000
time.end = 1
"""
FLUME = """
grid = {x = [0, 2000], dx = 5}
physics.equations = "coastal"
boundary.x = "open"
bed.elevation = -10
time.end = 100
"""
# Waves from x = 0 reach the nest after nine tenths of the run.
BAY = """
grid = {x = [0, 100e3], y = [0, 10e3], dx = 250}
physics = {equations = "coastal", dispersion = false}
bed.elevation = -100
initial.surface = "exp(-((x - %g)/2000)^2)"
time.end = 3000
nest = [{name = "bay", x = [90e3, 98e3], y = [1e3, 9e3], dx = 40}]
"""


def check(folder: Path, case: str) -> tuple[float, int, str]:
    (folder / "case.toml").write_text(case, encoding="utf-8")
    return min(measured(PROGRAMS / "undular", "check", "case.toml",
                        folder=folder) for _ in range(3))


def faults(folder: Path, count: int) -> str:
    side = 25 * (190 / count)**0.5
    along, down = np.divmod(np.arange(count), round(250 / side))
    np.savetxt(folder / "faults.csv", np.c_[
        144 - down * side / 90, 35.5 + along * side / 111, 5 + down * side / 6,
        np.tile([side, side, 5, 180, 10, 90], (count, 1))], "%g", ",",
        header="lon,lat,depth (km),length (km),width (km),slip,strike,dip,"
        "rake", comments="")
    return OCEAN + 'fault.file = "faults.csv"'


def record(folder: Path, count: int) -> str:
    t = np.linspace(0, 100, count)
    np.savetxt(folder / "record.csv", np.c_[t, 0.1 * np.sin(t / 10)], "%.9g")
    return FLUME + 'incoming = {side = "west", series = "record.csv"}'


def spectrum(folder: Path, count: int) -> str:
    f = np.linspace(0.04, 0.2, count)
    np.savetxt(folder / "sea.csv", np.c_[f, np.exp(-(50 * f - 4)**2)], "%.9g")
    return FLUME + 'wavemaker = {x = 1000, spectrum_file = "sea.csv"}'


def tenfold(folder: Path, case: Callable[[Path, int], str], count: int) -> str:
    usual, large = (check(folder, case(folder, n)) for n in (count, 10*count))
    return f"{large[0] / usual[0]:.1f}; {large[1] / usual[1]:.1f}"


def nest_seconds(folder: Path, start: float) -> float:
    (folder / "case.toml").write_text(BAY % start, encoding="utf-8")
    measured(PROGRAMS / "undular", "run", "case.toml", "--overwrite",
             folder=folder)
    with netCDF4.Dataset(folder / "case.bay.nc") as result:
        return float(result.stepping_seconds)


def compile_seconds(folder: Path, is_compiled: bool) -> float:
    line = subprocess.check_output(
        ["ninja", "-C", PROGRAMS.parent, "-t", "commands", "quickstart"],
        text=True).splitlines()[-2]
    words = shlex.split(line)
    flags = [word for before, word in zip(words, words[1:])
             if re.match(r"-(I|isystem|std|fopenmp|march)", word)
             or before == "-isystem"
             or (is_compiled and word.startswith("-DUNDULAR_COMPILED"))]
    return measured(words[0], *flags, "-O2", "-c",
                    ROOT / "examples/quickstart.cpp", folder=folder)[0]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        uplift = (check(folder, faults(folder, 190))[0]
                  - check(folder, OCEAN)[0])
        rest = nest_seconds(folder, 0) / nest_seconds(folder, 94e3)
        rows = {
            "seconds for 190 subfaults on 105,000 nodes | 1": f"{uplift:.2f}",
            "a nest's time if the wave comes in the last tenth | 0.2":
                f"{rest:.2f}",
            **{f"time and memory for ten times {count} {what} | 10":
               tenfold(folder, case, count) for what, case, count in [
                   ("subfaults", faults, 190), ("samples", record, 100000),
                   ("frequencies", spectrum, 1000)]},
            "seconds to compile with undular::compiled | 5":
                f"{compile_seconds(folder, True):.1f}",
            "the same from the headers alone | none":
                f"{compile_seconds(folder, False):.1f}"}
    print("\n| figure | at most | measured |\n|---|---|---|")
    for row, value in rows.items():
        print(f"| {row} | {value} |")


if __name__ == "__main__":
    main()
