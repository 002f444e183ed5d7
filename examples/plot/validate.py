#!/usr/bin/python3
"""Runs the paper's experiments, and writes their tables and pictures into
docs/verification.md. Fails if a figure lies outside its bound."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from experiment import Row, draw, read_rows

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/verification.md"
PICTURES = ROOT / "docs/verification"
PAPER_RUNS = PICTURES / "paper"
MARK = "<!-- make validate writes what follows -->\n"
# Each driver, and the seconds that the paper reports on its CPU and its GPU.
DRIVERS = {
    "travelling_wave": "7.6; 14.8", "solitary_convergence": "63; 45",
    "manufactured": "10854; 237", "energy_conservation": "out of memory; 384",
    "dingemans": "1475; 20", "collision": "12; 1.6", "riemann": "15; 3.2",
    "favre": "12; 2.8", "favre_froude": "140; 9.4",
    "wall_reflection": "6.5; 2.4", "gaussian_obstacle": "1175; 12.7",
    "shoal": "17464; 166", "dam_break": "7198; 76",
    "dam_break_long": "out of memory; 2270"}


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def shown(figure: Row) -> str:
    outside = figure["verdict"] == "OUTSIDE"
    return f"**{figure['value']}** (outside)" if outside else figure["value"]


def paper_runs(name: str) -> list[tuple[str, Row, list[Row]]]:
    """Each kept run of `name --paper`: its case, its facts and its figures."""
    runs = []
    for path in sorted(PAPER_RUNS.glob(f"{name}*_run.csv")):
        stem = path.name.removesuffix("_run.csv")
        if max((d for d in DRIVERS if stem.startswith(d)), key=len) == name:
            runs.append((stem.removeprefix(name).lstrip("_"),
                         read_rows(path)[0],
                         read_rows(PAPER_RUNS / f"{stem}_figures.csv")))
    return runs


def paper_note(name: str, run: Row) -> str:
    if run["setup"] == run["paper_setup"]:
        return "the same set-up"
    runs = paper_runs(name)
    cases = run["cases"].split() or [""]
    done = {case: facts for case, facts, _ in runs}
    notes = [f"{case}{': ' if case else ''}" + (
        f"{float(done[case]['processor_seconds']):.3g} core-seconds"
        if case in done else "not run") for case in cases]
    return f"{run['paper_setup']}; {', '.join(notes)}"


def section(name: str, run: Row, figures: list[Row]) -> str:
    paper = {figure["figure"]: shown(figure)
             for _, _, kept in paper_runs(name) for figure in kept}
    if stale := set(paper) - {figure["figure"] for figure in figures}:
        sys.exit(f"The kept run of {name} has {', '.join(stale)}, which its "
                 f"driver lacks; run {name} --paper --output {PAPER_RUNS}")
    header = ["figure", "ours", "`--paper`", "expected", "source"]
    rows = [[f["figure"], shown(f), paper.get(f["figure"], "not run"),
             f["expected"] or "no bound", f["source"] or "none"]
            for f in figures]
    if not paper:
        for row in header, *rows:
            del row[2]
    credit = f" Data: {run['credit']}." if run["credit"] else ""
    return (f"\n### {name}\n\n{run['summary']}{credit}\n\n"
            f"![{name}](verification/{name}.png)\n\n{table(header, rows)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reuse", action="store_true",
                        help="only write the page, from the last results")
    reuse = parser.parse_args().reuse
    results = ROOT / "build/validation"
    failed = [name for name in DRIVERS if not reuse and subprocess.run(
        [ROOT / "build/bin" / name, "--output", results]).returncode != 0]
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")
    if "UNDULAR_DATA" not in os.environ:
        print(f"Without UNDULAR_DATA, {PAGE.name} is left as it is.")
        return

    overview, sections = [], ""
    for name in DRIVERS:
        run = read_rows(results / f"{name}_run.csv")[0]
        draw(results / f"{name}.csv", PICTURES / f"{name}.png")
        overview.append([f"[{name}](#{name})", run["setup"],
                         f"{float(run['processor_seconds']):.3g}",
                         paper_note(name, run), DRIVERS[name]])
        sections += section(name, run,
                            read_rows(results / f"{name}_figures.csv"))
    introduction = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    header = ["driver", "default set-up", "core-seconds", "`--paper`",
              "the paper's seconds: i7; H200"]
    PAGE.write_text(f"{introduction}{MARK}\n{table(header, overview)}"
                    f"{sections}", encoding="utf-8")
    print(f"Wrote {PAGE}")


if __name__ == "__main__":
    main()
