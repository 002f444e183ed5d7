#!/usr/bin/python3
"""Draws a paper driver's CSV file: its curves, and the published data."""

import argparse
import csv
import math
from collections import defaultdict
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

Row = dict[str, str]


def read_rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def draw_panel(axes: Axes, rows: list[Row]) -> None:
    series: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in rows:
        series[row["series"], row["style"]].append(row)
    colours: dict[str, str] = {}
    for (label, style), points in series.items():
        x = [float(point["x"]) for point in points]
        y = [float(point["y"]) for point in points]
        # Data that share a curve's label share its colour and legend entry.
        shown = "" if label in colours else label
        colour = colours.setdefault(label, f"C{len(colours)}")
        if style == "dots":
            size = 2 if len(x) > 60 else 4
            axes.plot(x, y, "o", ms=size, color=colour, label=shown, zorder=1)
        else:
            axes.plot(x, y, lw=1.2, color=colour, label=shown)
    first = rows[0]
    axes.set(title=first["panel"], xlabel=first["x_label"],
             ylabel=first["y_label"], xscale=first["scale"],
             yscale=first["scale"])
    places = sorted({float(row["x"]) for row in rows})
    if first["scale"] == "log" and len(places) < 6:
        axes.set_xticks(places, [f"{place:g}" for place in places])
        axes.set_xticks([], minor=True)


def draw(source: Path, picture: Path) -> None:
    panels: dict[str, list[Row]] = defaultdict(list)
    for row in read_rows(source):
        panels[row["panel"]].append(row)
    count = len(panels)
    columns = 4 if count in (8, 14) else 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(max(7.5, 3.6 * columns), max(3.4, 2.5 * rows)),
                    layout="constrained")
    previous: list[str] = []
    for index, panel in enumerate(panels.values()):
        axes = figure.add_subplot(rows, columns, index + 1)
        draw_panel(axes, panel)
        labels = axes.get_legend_handles_labels()[1]
        if labels != previous and len(labels) > 1:
            axes.legend(fontsize="small")
        previous = labels
    run = read_rows(source.with_name(source.stem + "_run.csv"))[0]
    credit = f". Data: {run['credit']}" if run["credit"] else ""
    figure.suptitle(run["setup"] + credit, fontsize="small")
    figure.savefig(picture, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path, help="such as results/favre.csv")
    parser.add_argument("--output", type=Path, help="default: beside it")
    arguments = parser.parse_args()
    picture = arguments.output or arguments.csv.with_suffix(".png")
    try:
        draw(arguments.csv, picture)
    except (OSError, KeyError, IndexError, ValueError) as error:
        parser.error(f"cannot draw {arguments.csv} ({error!r}); "
                     "name the NAME.csv that a driver wrote")
    print(f"Wrote {picture}")


if __name__ == "__main__":
    main()
