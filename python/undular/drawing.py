"""Draws a result file as a picture, or as an animation for .gif."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

import netCDF4
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LightSource, Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from numpy.typing import NDArray
from PIL import Image

Values = NDArray[np.float64]
Place = Callable[[Values, Values], tuple[Values, Values]]
LAND = "#cdbf9f"
SEA = "#dbe9f4"
FLOOD = "#e8590c"
LINES = [("structures", "black", "-"), ("sections", "#c2255c", "--"),
         ("runups", "#c2255c", ":")]
SERIES = [("gauge", "gauge_surface", "Surface at the gauges"),
          ("section", "section_discharge", "Discharge across the sections"),
          ("runup", "runup_level", "Level of the water's edge")]
MOST_PIXELS = 1500
MOST_FRAMES = 200
MOST_GAUGES = 10


class Result:
    """A result file, thinned to what a picture can show."""

    def __init__(self, path: Path) -> None:
        # An absolute path is never taken for a URL.
        self.file = netCDF4.Dataset(path.resolve())
        self.path = path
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
        self.incident = float(getattr(self.file, "incident_height", 0))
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


def draw_lines(axes: Axes, result: Result) -> None:
    """Structures, sections and run-up lines."""
    for name, colour, style in LINES:
        for line in getattr(result.file, name, "").splitlines():
            x, y = np.array(line.split(), float).reshape(-1, 2).T
            if not result.flat:
                # As an artist it does not widen the map.
                axes.add_artist(Line2D(x, y, ls=style, color=colour, lw=1.4))
            elif name != "runups":
                for at in set(x):
                    axes.axvline(at, ls=style, color=colour, lw=1)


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
        draw_lines(axes, result)
        return
    if result.floods:
        draw_ground(axes, result)
    image = draw_map(axes, result, values, colours, norm)
    draw_lines(axes, result)
    axes.set(ylabel=f"y ({result.unit})", facecolor=LAND)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=4)
    axes.figure.colorbar(image, cax=axes.inset_axes((1.02, 0, 0.025, 1)),
                         label=unit)


def draw_section(axes: Axes, result: Result, surface: Values, title: str,
                 record: int = 0) -> None:
    """Water on the ground in 1D, with the ground that has flooded."""
    bed = result.bed[0]
    if "bed_shift" in result.file.variables:
        bed = bed + result.field("bed_shift", record)[0]
    top = np.nanmax([result.level, *result.field("max_surface")[0], *surface])
    bottom = np.nanmin([result.level, *bed])
    margin = 0.15 * (top - bottom)
    axes.fill_between(result.x, bottom - margin, bed, color=LAND)
    axes.fill_between(result.x, bed, surface, color=SEA)
    axes.plot(result.x, surface, lw=1)
    axes.plot(result.x, bed + 0 * result.flood_depth()[0], color=FLOOD, lw=2)
    draw_lines(axes, result)
    axes.set(title=title, xlabel="x (m)", ylabel="m",
             xlim=(result.x[0], result.x[-1]),
             ylim=(bottom - margin, top + margin))


def draw_surface(axes: Axes, result: Result, record: int,
                 norm: Normalize) -> None:
    surface = result.field("surface", record)
    title = f"Surface at t = {result.times[record]:g} s"
    if result.floods and result.flat:
        draw_section(axes, result, surface[0], title, record)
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
    u, v = result.field("mean_u"), result.field("mean_v")
    if np.nansum(share) > 0:
        title = "Breaking" + ("" if result.flat else ", and the mean current")
        draw_field(axes, result, share, title, "Blues",
                   Normalize(0, np.nanmax([0.01, *share.flat])),
                   "share of the time")
    else:
        draw_field(axes, result, u if result.flat else np.hypot(u, v),
                   "Mean current", "Blues", None, "m/s")
    if result.flat or not np.nansum(np.hypot(u, v)) > 0:
        return
    rows, columns = (slice(None, None, 1 + size // 24) for size in u.shape)
    fastest = float(np.nanpercentile(np.hypot(u, v), 99)) or 1.0
    arrows = axes.quiver(result.x[columns], result.y[rows], u[rows, columns],
                         v[rows, columns], scale=14 * fastest, width=0.003)
    axes.quiverkey(arrows, 0.88, -0.17, fastest, f"{fastest:.2g} m/s",
                   labelpos="E")


def draw_heights(axes: Axes, result: Result) -> None:
    ratio = result.field("wave_height") / result.incident
    draw_field(axes, result, ratio,
               f"Kd, for an incident Hm0 of {result.incident:.3g} m",
               "viridis", Normalize(0, np.nanmax([1.0, *ratio.flat])), "Kd")


def draw_energy(axes: Axes, result: Result) -> None:
    energy = result.series("energy")
    axes.plot(result.times, energy - energy[0], ".-")
    axes.set(title=f"Change in energy, from {energy[0]:.6g}",
             xlabel="t (s)", ylabel=result.file["energy"].units)


def draw_series(axes: Axes, result: Result, kind: str, name: str, title: str
                ) -> None:
    names = [plain(n) for n in result.file[f"{kind}_name"][:MOST_GAUGES]]
    lines = axes.plot(result.series("gauge_time"),
                      result.series(name)[:, :MOST_GAUGES], lw=1)
    axes.legend(lines, [" " + name for name in names], fontsize="small",
                ncols=5, loc="upper left")
    axes.margins(0.01, 0.2)
    axes.set(title=title, xlabel="t (s)", ylabel=result.file[name].units)


def mark_gauges(axes: Axes, result: Result) -> None:
    x, y = result.series("gauge_x"), result.series("gauge_y")
    for n in range(min(x.size, MOST_GAUGES)):
        axes.plot(x[n], result.level if result.flat else y[n], "o",
                  color=f"C{n}", mec="white")


def nested(result: Result, place: Place) -> Iterator[tuple[Result, Place]]:
    """A result and those of its nests that have run, each with the function
    that puts its coordinates on the first one's map."""
    yield result, place
    for line in getattr(result.file, "nests", "").splitlines():
        *numbers, name = line.split(" ", 8)
        try:
            nest = Result(result.path.parent / name)
        except (OSError, ValueError):
            continue
        yield from nested(nest, within(nest, np.array(numbers, float), place))


def within(nest: Result, corners: Values, place: Place) -> Place:
    def on_map(x: Values, y: Values) -> tuple[Values, Values]:
        s, t = ((at - ends[0]) / (ends[-1] - ends[0] or 1) for at, ends in
                [(x, nest.series("x")), (y, nest.series("y"))])
        weights = np.stack([(1-s) * (1-t), s * (1-t), (1-s) * t, s * t], -1)
        return place(weights @ corners[::2], weights @ corners[1::2])
    return on_map


def edges_of(nodes: Values) -> Values:
    edges: Values = np.r_[nodes[0], (nodes[1:] + nodes[:-1]) / 2, nodes[-1]]
    return edges


def draw_grids(axes: Axes, grids: list[tuple[Result, Place]], is_close: bool
               ) -> None:
    """The maximum water level, with each nest on top of its parent."""
    first = grids[0][0]
    tops = [result.field("max_surface") for result, _ in grids]
    norm = Normalize(first.level, np.nanmax([first.level + 1e-3, *(
        np.nanmax(top, initial=-np.inf) for top in tops)]))
    outlines = []
    for n, ((result, place), top) in enumerate(zip(grids, tops)):
        x, y = place(*np.meshgrid(result.x, result.y))
        name = plain(result.path.stem.split(".")[-1])
        if first.flat:
            axes.plot(x[0], top[0], lw=1, label=name)
            outlines.append((x[0], top[0]))
            continue
        outlines.append((x[[0, 0, -1, -1], [0, -1, -1, 0]],
                         y[[0, 0, -1, -1], [0, -1, -1, 0]]))
        axes.fill(*outlines[-1], color=LAND, zorder=3 * n, lw=0)
        edges = place(*np.meshgrid(edges_of(result.x), edges_of(result.y)))
        mesh = axes.pcolormesh(*edges, top, norm=norm, zorder=3 * n + 1,
                               rasterized=True)
        if result.began_dry.any() and not result.began_dry.all():
            axes.contour(x, y, result.began_dry.astype(float), [0.5],
                         colors="white", linewidths=0.6, zorder=3 * n + 2)
        if n > 0:
            axes.fill(*outlines[-1], fill=False, ec=f"C{n}", zorder=100,
                      label=name)
    axes.set(title="Maximum water level " + ("in the nests" if is_close
                                             else "on all grids"),
             xlabel=f"x ({first.unit})",
             ylabel="m" if first.flat else f"y ({first.unit})")
    axes.legend(fontsize="small").set_zorder(101)
    shown = np.hstack(outlines[1:] if is_close else outlines[:1])
    margin = 0.1 * (np.nanmax(shown, 1) - np.nanmin(shown, 1)) * is_close
    axes.set_xlim(shown[0].min() - margin[0], shown[0].max() + margin[0])
    if first.flat:
        return
    axes.set_ylim(shown[1].min() - margin[1], shown[1].max() + margin[1])
    axes.set_aspect(1 / np.cos(np.radians(first.y.mean()))
                    if first.unit == "°" else 1)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=4)
    axes.figure.colorbar(mesh, cax=axes.inset_axes((1.02, 0, 0.025, 1)),
                         label="m")


def panels_of(result: Result) -> dict[str, Callable[[Axes, Result], None]]:
    """Those that this run can have."""
    last = result.times.size - 1
    panels: dict[str, Callable[[Axes, Result], None]] = {
        "bed": lambda axes, _: draw_field(axes, result, result.bed, "Bed",
                                          "cividis"),
        "surface": lambda axes, _: draw_surface(
            axes, result, last, result.swing(range(last, last + 1))),
        "envelope": lambda axes, _: draw_field(
            axes, result, result.field("max_surface"), "Maximum water level",
            "viridis")}
    if result.incident > 0:
        panels["heights"] = draw_heights
    if result.floods and result.began_dry.any():
        panels["flood"] = draw_flood
    if result.floods:
        panels["currents"] = draw_currents
    return panels | {"energy": draw_energy}


def figure_of(result: Result) -> Figure:
    panels = panels_of(result)
    names = list(panels)
    layout = [(names[n:n + 2] * 2)[:2] for n in range(0, len(names), 2)]
    series = [one for one in SERIES if one[1] in result.file.variables]
    layout += [[kind, kind] for kind, _, _ in series]
    grids = list(nested(result, lambda x, y: (x, y)))
    if len(grids) > 1:
        layout[:0] = [["grids", "nests"]]
    figure = Figure(figsize=(11, 3.2 * len(layout)), layout="constrained")
    axes = figure.subplot_mosaic(layout)
    if len(grids) > 1:
        draw_grids(axes["grids"], grids, False)
        draw_grids(axes["nests"], grids, True)
    for name, draw in panels.items():
        draw(axes[name], result)
    for kind, name, title in series:
        draw_series(axes[kind], result, kind, name, title)
    if "gauge" in axes:
        mark_gauges(axes["bed"], result)
    figure.suptitle(result.title)
    return figure


def draw_picture(result: Result, picture: Path) -> None:
    figure_of(result).savefig(picture, dpi=90)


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
