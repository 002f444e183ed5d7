#!/usr/bin/python3
"""Draws a result file as a picture, or as an animation for .gif."""

import argparse
from pathlib import Path

import netCDF4
import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from numpy.typing import NDArray

Values = NDArray[np.float64]
LAND = "#cdbf9f"
MOST_PIXELS = 1500
MOST_FRAMES = 200
MOST_GAUGES = 10


class Result:
    """A result file, thinned to what a picture can show."""

    def __init__(self, path: Path) -> None:
        # An absolute path is never taken for a URL.
        self.file = netCDF4.Dataset(path.resolve())
        self.flat = self.file["y"].size == 1
        most = 20 * MOST_PIXELS if self.flat else MOST_PIXELS
        self.rows, self.columns = (
            slice(None, None, 1 + self.file[axis].size // most)
            for axis in "yx")
        self.x = self.series("x")[self.columns]
        self.y = self.series("y")[self.rows]
        self.times = self.series("time")
        if self.times.size == 0:
            raise ValueError("it has no records yet")
        self.level = float(np.nanmedian(self.field("surface", 0)))
        self.title = plain(self.file.title or path.stem)
        if self.file.status != "complete":
            self.title += f" ({self.file.status})"

    def series(self, name: str) -> Values:
        return filled(self.file[name][:])

    def field(self, name: str, *record: int) -> Values:
        return filled(self.file[name][(*record, self.rows, self.columns)])

    def swing(self, records: range) -> Normalize:
        """A range about still water that holds nearly all of the waves."""
        reach = max(
            float(np.nanpercentile(
                np.abs(self.field("surface", n) - self.level),
                100 if self.flat else 99.9))
            for n in records) or 1e-3
        return Normalize(self.level - reach, self.level + reach)


def filled(values: Values) -> Values:
    result = np.array(values, dtype=np.float64)
    result[getattr(values, "mask", False)] = np.nan
    return result


def plain(words: str) -> str:
    """Keeps matplotlib from reading a name as mathematics."""
    return words.replace("$", r"\$")


def draw_field(axes: Axes, result: Result, values: Values, title: str,
               colours: str, norm: Normalize | None = None) -> None:
    axes.set(title=title, xlabel="x (m)")
    if result.flat:
        axes.plot(result.x, values[0], lw=1)
        axes.set(ylabel="m", xlim=(result.x[0], result.x[-1]))
        if norm is not None:
            axes.set_ylim(norm.vmin, norm.vmax)
        return
    extent = (result.x[0], result.x[-1], result.y[0], result.y[-1])
    shape = np.ptp(result.x) / np.ptp(result.y)
    image = axes.imshow(values, origin="lower", extent=extent, cmap=colours,
                        norm=norm, interpolation="nearest",
                        aspect="equal" if 0.2 < shape < 5 else "auto")
    axes.set(ylabel="y (m)", facecolor=LAND)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=4)
    axes.figure.colorbar(image, cax=axes.inset_axes((1.02, 0, 0.025, 1)),
                         label="m")


def draw_surface(axes: Axes, result: Result, record: int,
                 norm: Normalize) -> None:
    draw_field(axes, result, result.field("surface", record),
               f"Surface at t = {result.times[record]:g} s", "RdBu_r", norm)


def draw_gauges(axes: Axes, on_map: Axes, result: Result) -> None:
    names = [plain(name) for name in result.file["gauge_name"][:MOST_GAUGES]]
    times = result.series("gauge_time")
    surface = result.series("gauge_surface")
    x, y = result.series("gauge_x"), result.series("gauge_y")
    lines = []
    for n in range(len(names)):
        lines += axes.plot(times, surface[:, n], lw=1, color=f"C{n}")
        on_map.plot(x[n], result.level if result.flat else y[n], "o",
                    color=f"C{n}", mec="white")
    axes.legend(lines, [" " + name for name in names], fontsize="small",
                ncols=5, loc="upper left")
    axes.margins(0.01, 0.2)
    axes.set(title="Surface at the gauges", xlabel="t (s)", ylabel="m")


def draw_picture(result: Result, picture: Path) -> None:
    layout = [["bed", "surface"], ["envelope", "energy"]]
    has_gauges = "gauge_time" in result.file.variables
    if has_gauges:
        layout.append(["gauges", "gauges"])
    figure = Figure(figsize=(11, 3 * len(layout)), layout="constrained")
    axes = figure.subplot_mosaic(layout)
    last = result.times.size - 1
    draw_field(axes["bed"], result, result.field("bed"), "Bed", "cividis")
    draw_surface(axes["surface"], result, last,
                 result.swing(range(last, last + 1)))
    draw_field(axes["envelope"], result, result.field("max_surface"),
               "Highest surface", "viridis")
    energy = result.series("energy")
    axes["energy"].plot(result.times, energy - energy[0], ".-")
    axes["energy"].set(title=f"Change in energy, from {energy[0]:.6g}",
                       xlabel="t (s)", ylabel=result.file["energy"].units)
    if has_gauges:
        draw_gauges(axes["gauges"], axes["bed"], result)
    figure.suptitle(result.title)
    figure.savefig(picture, dpi=90)


def draw_animation(result: Result, picture: Path) -> None:
    records = range(0, result.times.size, 1 + result.times.size // MOST_FRAMES)
    norm = result.swing(records)
    figure = Figure(figsize=(8, 4.5))
    writer = PillowWriter(fps=10)
    with writer.saving(figure, str(picture), dpi=80):
        for record in records:
            figure.clear()
            figure.suptitle(result.title)
            draw_surface(figure.add_axes((0.1, 0.12, 0.76, 0.72)), result,
                         record, norm)
            writer.grab_frame()


def main() -> None:
    parser = argparse.ArgumentParser("undular plot", description=__doc__)
    parser.add_argument("result", type=Path)
    parser.add_argument("--output", type=Path)
    arguments = parser.parse_args()
    try:
        result = Result(arguments.result)
    except (OSError, IndexError, AttributeError, ValueError) as error:
        parser.exit(2, f"error: cannot read {arguments.result}: {error}. "
                    "Name a file that `undular run` wrote.\n")
    picture = arguments.output or arguments.result.with_suffix(".png")
    kind = picture.suffix.lower()
    if kind not in (".png", ".gif", ".pdf", ".svg"):
        parser.exit(2, f"error: cannot draw {picture}; end its name in .png, "
                    ".pdf or .svg, or in .gif for an animation.\n")
    try:
        (draw_animation if kind == ".gif" else draw_picture)(result, picture)
    except OSError as error:
        parser.exit(3, f"error: cannot write {picture}: {error.strerror}. "
                    "Check the folder.\n")
    print(f"Wrote {picture}")


if __name__ == "__main__":
    main()
