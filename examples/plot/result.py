#!/usr/bin/python3
"""Draws a result file as a picture, or as an animation for .gif."""

import argparse
from pathlib import Path

import netCDF4
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LightSource, Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from numpy.typing import NDArray
from PIL import Image

Values = NDArray[np.float64]
LAND = "#cdbf9f"
SEA = "#dbe9f4"
FLOOD = "#e8590c"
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
        self.unit = "°" if "degree" in self.file["x"].units else "m"
        self.times = self.series("time")
        if self.times.size == 0:
            raise ValueError("it has no records yet")
        self.floods = "max_depth" in self.file.variables
        self.level = float(self.file.still_level if self.floods
                           else np.nanmedian(self.field("surface", 0)))
        self.bed = self.field("bed")
        self.began_dry = np.isnan(self.field("surface", 0))
        self.title = plain(self.file.title or path.stem)
        if self.file.status != "complete":
            self.title += f" ({self.file.status})"

    def series(self, name: str) -> Values:
        return filled(self.file[name][:])

    def field(self, name: str, *record: int) -> Values:
        return filled(self.file[name][(*record, self.rows, self.columns)])

    def swing(self, records: range) -> Normalize:
        """A range about still water that holds nearly all of the waves."""
        reach = 0.0
        for record in records:
            heights = np.abs(self.field("surface", record) - self.level)
            heights = heights[np.isfinite(heights)]
            if heights.size > 0:
                reach = max(reach, float(np.percentile(
                    heights, 100 if self.flat else 99.9)))
        reach = reach or 1e-3
        return Normalize(self.level - reach, self.level + reach)

    def flood_depth(self) -> Values:
        """The greatest depth on ground that began dry; NaN elsewhere."""
        depth = self.field("max_depth")
        return np.where(self.began_dry & (depth > 0), depth, np.nan)


def filled(values: Values) -> Values:
    result = np.array(values, dtype=np.float64)
    result[getattr(values, "mask", False)] = np.nan
    return result


def plain(words: str) -> str:
    """Keeps matplotlib from reading a name as mathematics."""
    return words.replace("$", r"\$")


def draw_map(axes: Axes, result: Result, values: Values,
             colours: str | None = None,
             norm: Normalize | None = None) -> AxesImage:
    stretch = (1 / np.cos(np.radians(result.y.mean()))
               if result.unit == "°" else 1)
    shape = np.ptp(result.x) / np.ptp(result.y) / stretch
    return axes.imshow(
        values, origin="lower", cmap=colours, norm=norm,
        extent=(result.x[0], result.x[-1], result.y[0], result.y[-1]),
        interpolation="nearest", aspect=stretch if 0.2 < shape < 5 else "auto")


def draw_edge(axes: Axes, result: Result, inside: NDArray[np.bool_],
              colour: str) -> None:
    if inside.any() and not inside.all():
        axes.contour(result.x, result.y, inside.astype(float), [0.5],
                     colors=colour, linewidths=0.7)


def draw_ground(axes: Axes, result: Result) -> None:
    """The land in relief beside a plain sea, and the first shoreline."""
    heights = np.nan_to_num(result.bed, nan=result.level)
    light = LightSource(azdeg=225, altdeg=45).hillshade(
        heights / (np.ptp(heights[result.began_dry]) or 1)
        if result.began_dry.any() else heights, dx=0.03, dy=0.03)
    land = np.multiply.outer(0.7 + 0.4 * light, to_rgb(LAND)).clip(0, 1)
    draw_map(axes, result,
             np.where(result.began_dry[..., None], land, to_rgb(SEA)))
    draw_edge(axes, result, result.began_dry, "black")


def draw_field(axes: Axes, result: Result, values: Values, title: str,
               colours: str, norm: Normalize | None = None,
               unit: str = "m") -> None:
    axes.set(title=title, xlabel=f"x ({result.unit})")
    if result.flat:
        axes.plot(result.x, values[0], lw=1)
        axes.set(ylabel=unit, xlim=(result.x[0], result.x[-1]))
        if norm is not None:
            axes.set_ylim(norm.vmin, norm.vmax)
        return
    if result.floods:
        draw_ground(axes, result)
    image = draw_map(axes, result, values, colours, norm)
    axes.set(ylabel=f"y ({result.unit})", facecolor=LAND)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=4)
    axes.figure.colorbar(image, cax=axes.inset_axes((1.02, 0, 0.025, 1)),
                         label=unit)


def draw_section(axes: Axes, result: Result, surface: Values,
                 title: str) -> None:
    """Water on the ground in 1D, with the ground that has flooded."""
    bed = result.bed[0]
    top = np.nanmax([result.level, *result.field("max_surface")[0], *surface])
    bottom = np.nanmin([result.level, *bed])
    margin = 0.15 * (top - bottom)
    axes.fill_between(result.x, bottom - margin, bed, color=LAND)
    axes.fill_between(result.x, bed, surface, color=SEA)
    axes.plot(result.x, surface, lw=1)
    axes.plot(result.x, bed + 0 * result.flood_depth()[0], color=FLOOD, lw=2)
    axes.set(title=title, xlabel="x (m)", ylabel="m",
             xlim=(result.x[0], result.x[-1]),
             ylim=(bottom - margin, top + margin))


def draw_surface(axes: Axes, result: Result, record: int,
                 norm: Normalize) -> None:
    surface = result.field("surface", record)
    title = f"Surface at t = {result.times[record]:g} s"
    if result.floods and result.flat:
        draw_section(axes, result, surface[0], title)
    else:
        draw_field(axes, result, surface, title, "RdBu_r", norm)


def draw_flood(axes: Axes, result: Result) -> None:
    unit = "m" if result.flat else "m²"
    title = (f"Run-up {result.file.max_runup:.3g} m, "
             f"{result.file.flooded_area:.3g} {unit} flooded")
    if result.flat:
        draw_section(axes, result, result.field("max_surface")[0], title)
        return
    depth = result.flood_depth()
    draw_field(axes, result, depth, title, "YlOrRd",
               Normalize(0, np.nanmax([1e-3, *depth.flat])), "depth (m)")


def draw_currents(axes: Axes, result: Result) -> None:
    """Where waves break, and the mean flow that they drive."""
    share = result.field("breaking_share")
    draw_field(axes, result, share,
               "Breaking" if result.flat else "Breaking, and the mean current",
               "Blues", Normalize(0, np.nanmax([0.01, *share.flat])),
               "share of the time")
    u, v = result.field("mean_u"), result.field("mean_v")
    if result.flat or not np.nansum(np.hypot(u, v)) > 0:
        return
    rows, columns = (slice(None, None, 1 + size // 24) for size in u.shape)
    fastest = float(np.nanpercentile(np.hypot(u, v), 99)) or 1.0
    arrows = axes.quiver(result.x[columns], result.y[rows], u[rows, columns],
                         v[rows, columns], scale=14 * fastest, width=0.003)
    axes.quiverkey(arrows, 0.1, -0.17, fastest, f"{fastest:.2g} m/s",
                   labelpos="E")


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
    if result.floods:
        layout[1:] = [["envelope", "flood"], ["currents", "energy"]]
    has_gauges = "gauge_time" in result.file.variables
    if has_gauges:
        layout.append(["gauges", "gauges"])
    figure = Figure(figsize=(11, 3 * len(layout)), layout="constrained")
    axes = figure.subplot_mosaic(layout)
    last = result.times.size - 1
    draw_field(axes["bed"], result, result.bed, "Bed", "cividis")
    draw_surface(axes["surface"], result, last,
                 result.swing(range(last, last + 1)))
    draw_field(axes["envelope"], result, result.field("max_surface"),
               "Highest surface", "viridis")
    if result.floods:
        draw_flood(axes["flood"], result)
        draw_currents(axes["currents"], result)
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
    figure = Figure(figsize=(8, 4.5), dpi=100)
    canvas = FigureCanvasAgg(figure)
    frames = []
    for record in records:
        figure.clear()
        figure.suptitle(result.title)
        draw_surface(figure.add_axes((0.1, 0.12, 0.76, 0.72)), result, record,
                     norm)
        canvas.draw()
        # With an alpha channel, Pillow picks a palette that tints dry land.
        frame = Image.fromarray(np.asarray(canvas.buffer_rgba()))
        frames.append(frame.convert("RGB").quantize(method=Image.MAXCOVERAGE))
    frames[0].save(picture, save_all=True, append_images=frames[1:],
                   duration=100, loop=0)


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
