"""What a benchmark is, and the means by which it runs its case files."""

import os
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import netCDF4
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Picture
from numpy.typing import NDArray

Values = NDArray[np.float64]
CASES = Path(__file__).resolve().parent
GRAVITY = 9.81


@dataclass
class Figure:
    """An error, which must not be over its bound. One that has no tolerance
    from outside gets a guard, by its name, from guards.csv."""
    name: str
    value: float
    found: str = ""  # what it is the error of
    others: str = ""
    bound: float | None = None
    basis: str = "guard"

    @property
    def fails(self) -> bool:
        return self.bound is None or not self.value <= self.bound


class Result:
    """A result file, with NaN where it has no value."""

    def __init__(self, path: Path) -> None:
        with netCDF4.Dataset(path) as file:
            self.fields = {
                name: variable[:].astype(float).filled(np.nan)
                for name, variable in file.variables.items()
                if variable.dtype.kind == "f"}
            self.runup = float(getattr(file, "max_runup", np.nan))

    def __getitem__(self, name: str) -> Values:
        values: Values = self.fields[name]
        return values

    def level(self, record: int) -> Values:
        """The surface along the first row, and the bed where it is dry."""
        values: Values = self["h"][record, 0] + self["bed"][0]
        return values

    def gauge(self, number: int, times: Values, when_dry: float = np.nan
              ) -> Values:
        surface = np.nan_to_num(self["gauge_surface"][:, number], nan=when_dry)
        return interpolate(times, self["gauge_time"], surface)


@dataclass
class Workbench:
    programs: Path
    folder: Path
    data: Path | None
    is_quick: bool
    picture: Picture = field(default_factory=Picture)
    seconds: float = 0

    def execute(self, program: str, *words: object) -> None:
        started = time.perf_counter()
        subprocess.run([self.programs / program, *map(str, words)], check=True,
                       env={"OMP_PROC_BIND": "false", **os.environ})
        self.seconds += time.perf_counter() - started

    def run(self, name: str, *settings: str,
            change: tuple[str, str] = ("", ""),
            gauges: Iterable[tuple[float, float]] = ()) -> Result:
        """Runs a case file with some keys set, a text changed, and gauges."""
        text = (CASES / f"{name}.toml").read_text(encoding="utf-8")
        text = text.replace(*change).replace('"data/', f'"{self.data}/')
        text += "".join(f"\n[[gauge]]\nx = {x}\ny = {y}\n" for x, y in gauges)
        case = self.folder / f"{name}.toml"
        case.write_text(text, encoding="utf-8")
        self.execute("undular", "run", case, "--overwrite", "--quiet",
                     *(f"--set={setting}" for setting in settings))
        case.with_suffix(".checkpoint").unlink()
        return Result(case.with_suffix(".nc"))

    def table(self, name: str, **options: object) -> Values:
        """The columns of a file of published data."""
        assert self.data is not None
        columns: Values = np.loadtxt(self.data / name, unpack=True,
                                     **options)  # type: ignore[call-overload]
        return columns

    def panels(self, titles: Sequence[str], columns: int, x_label: str,
               y_label: str) -> list[Axes]:
        rows = -(-len(titles) // columns)
        size = max(7.0, 3.3 * columns), 0.7 + 2 * rows
        self.picture = Picture(figsize=size, layout="constrained")
        panels = []
        for n, title in enumerate(titles):
            panels.append(self.picture.add_subplot(rows, columns, n + 1))
            panels[-1].set(title=title, xlabel=x_label,
                           ylabel=y_label if n % columns == 0 else "")
        return panels


@dataclass
class Benchmark:
    name: str
    title: str
    measure: Callable[[Workbench], list[Figure]]
    needs_data: bool = True


def interpolate(at: Values, x: Values, y: Values) -> Values:
    """By the cubic through the four nearest of evenly spaced samples."""
    place = (at - x[0]) / (x[1] - x[0])
    first = np.clip(np.floor(place).astype(int) - 1, 0, x.size - 4)
    total: Values = np.zeros_like(place)
    for n in range(4):
        total += y[first + n] * np.prod(
            [(place - first - m) / (n - m) for m in range(4) if m != n], 0)
    return total


def rms(values: Values) -> float:
    return float(np.sqrt(np.mean(values**2)))


def draw(axes: Axes, x: Values, y: Values, label: str = "Undular") -> None:
    axes.plot(x, y, lw=1.2, label=label)


def dots(axes: Axes, x: Values, y: Values, label: str = "measured") -> None:
    axes.plot(x, y, "o", color="black", ms=1.2 if x.size > 80 else 2.5,
              label=label, zorder=1)
