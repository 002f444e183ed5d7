"""The bounds of the figures that have no tolerance from outside."""

import csv
from pathlib import Path

from bench import Figure

PATH = Path(__file__).with_name("guards.csv")
MARGIN = 1.15


def read() -> dict[tuple[str, str], float]:
    with PATH.open(encoding="utf-8", newline="") as file:
        return {(row["benchmark"], row["figure"]): float(row["at most"])
                for row in csv.DictReader(file)}


def apply(benchmark: str, figures: list[Figure]) -> None:
    guards = read()
    for figure in figures:
        if figure.basis == "guard":
            figure.bound = guards.get((benchmark, figure.name))


def tighten(benchmark: str, figures: list[Figure]) -> None:
    """Adds the guards that are missing, and never widens one."""
    guards = read()
    for figure in figures:
        if figure.basis == "guard":
            key, bound = (benchmark, figure.name), MARGIN * figure.value
            guards[key] = min(bound, guards.get(key, bound))
    with PATH.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["benchmark", "figure", "at most"])
        writer.writerows([*key, f"{guards[key]:.4g}"]
                         for key in sorted(guards, key=lambda key: key[0]))
