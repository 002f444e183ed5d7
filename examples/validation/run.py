#!/usr/bin/python3
"""Runs the coastal model's benchmarks, and fails if a figure is worse than its
bound. A whole run also rewrites the manual's tables and pictures."""

import argparse
import os
import re
import sys
from pathlib import Path

import dikes
import dispersion
import exact
import flooding
import guards
import harbours
import losses
import slides
import town
from bench import Benchmark, Figure, Workbench

ROOT = Path(__file__).resolve().parents[2]
PAGES = {"verification": (exact.BENCHMARKS + losses.BENCHMARKS + slides.EXACT
                          + harbours.BENCHMARKS),
         "validation": (dispersion.BENCHMARKS + flooding.BENCHMARKS
                        + town.BENCHMARKS + slides.BENCHMARKS
                        + dikes.BENCHMARKS)}


def title(figure: Figure) -> str:
    return f"{figure.name} ({figure.found})" if figure.found else figure.name


def table(figures: list[Figure]) -> str:
    rows = [["figure", "ours", "at most", "basis of that", "others"],
            ["---"] * 5]
    for figure in figures:
        value = f"{figure.value:.3g}"
        rows.append([title(figure), f"**{value}**" if figure.fails else value,
                     "none" if figure.bound is None else f"{figure.bound:.3g}",
                     figure.basis, figure.others or "none"])
    width = 5 if any(figure.others for figure in figures) else 4
    return "".join(f"| {' | '.join(row[:width])} |\n" for row in rows)


def publish(page: str, benchmark: Benchmark, figures: list[Figure]) -> None:
    """Replaces what stands between the benchmark's two marks."""
    path = ROOT / f"docs/{page}.md"
    start, end = f"<!-- {benchmark.name} -->\n", "<!-- end -->"
    content = (f"![{benchmark.title}]({page}/{benchmark.name}.png)\n\n"
               f"{table(figures)}")
    text, count = re.subn(f"{start}.*?{end}", lambda _: start + content + end,
                          path.read_text(encoding="utf-8"), flags=re.DOTALL)
    if count != 1:
        sys.exit(f"{path} has no place for {benchmark.name}; add {start}")
    path.write_text(text, encoding="utf-8")


def run(benchmark: Benchmark, bench: Workbench, picture: Path, tightens: bool
        ) -> list[Figure]:
    figures = benchmark.measure(bench)
    if tightens:
        guards.tighten(benchmark.name, figures)
    guards.apply(benchmark.name, figures)
    print(f"{benchmark.name}: {bench.seconds:.1f} s")
    for figure in figures:
        bound = ("has no guard; give --tighten" if figure.bound is None
                 else f"{figure.bound:9.3g}")
        print(f"  {title(figure):72} {figure.value:9.3g} {bound}",
              "WORSE" if figure.fails else "", flush=True)
    shown: list[str] = []
    for axes in bench.picture.axes:
        labels = axes.get_legend_handles_labels()[1]
        if labels != shown:
            axes.legend(fontsize="x-small")
        shown = labels
    bench.picture.savefig(picture, dpi=80)
    return figures


def main() -> None:
    names = [benchmark.name for page in PAGES.values() for benchmark in page]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"by default all of: {' '.join(names)}")
    parser.add_argument("--quick", action="store_true",
                        help="leave out the finer grids, and the manual")
    parser.add_argument("--tighten", action="store_true",
                        help="add and lower guards, to 15%% over each figure")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    arguments = parser.parse_args()
    if set(arguments.names) - set(names):
        parser.error(f"choose among {', '.join(names)}")
    data = os.environ.get("UNDULAR_DATA")
    publishes = data is not None and not arguments.quick
    folder = arguments.build / "validation/coastal"
    folder.mkdir(parents=True, exist_ok=True)

    failed, skipped = [], []
    for page, benchmarks in PAGES.items():
        for benchmark in benchmarks:
            if benchmark.name not in (arguments.names or names):
                continue
            if benchmark.needs_data and data is None:
                skipped.append(benchmark.name)
                continue
            bench = Workbench(arguments.build / "bin", folder,
                              Path(data).resolve() if data else None,
                              arguments.quick)
            pictures = ROOT / "docs" / page if publishes else folder
            figures = run(benchmark, bench, pictures / f"{benchmark.name}.png",
                          arguments.tighten)
            if publishes:
                publish(page, benchmark, figures)
            if any(figure.fails for figure in figures):
                failed.append(benchmark.name)
    if failed:
        sys.exit(f"Worse than their bounds: {', '.join(failed)}")
    if skipped:
        print(f"Skipped without UNDULAR_DATA: {', '.join(skipped)}")


if __name__ == "__main__":
    main()
