"""Overtopping and run-up on smooth dikes, against EurOtop (2018)."""

from dataclasses import dataclass

import numpy as np
from bench import GRAVITY, Benchmark, Figure, Workbench, dots, draw

SETTLED = 100
TOE = 200
SEEDS = range(1, 6)  # one sea of 350 waves scatters by a tenth


@dataclass
class Sea:
    """The incoming waves at the toe, with EurOtop's mean values for them."""
    height: float  # Hm0
    period: float  # Tm-1,0
    seed: int

    def breaker(self, run: float) -> float:
        length = GRAVITY * self.period**2 / (2 * np.pi)
        return float(1 / run / np.sqrt(self.height / length))

    def runup(self, run: float) -> float:
        """Equations 5.1 and 5.2."""
        xi = self.breaker(run)
        return float(self.height * min(1.65 * xi, 4 - 1.5 / xi**0.5))

    def overtopping(self, run: float, freeboard: float) -> float:
        """Equations 5.10 and 5.11, in m²/s."""
        xi, over = self.breaker(run), freeboard / self.height
        return float(np.sqrt(GRAVITY * self.height**3) * min(
            0.023 * run**0.5 * xi * np.exp(-(2.7 * over / xi)**1.3),
            0.09 * np.exp(-(1.5 * over)**1.3)))


def incoming_sea(bench: Workbench, seed: int) -> Sea:
    """In the same flume without the dike."""
    sponge = '[[sponge]]\nside = "east"\nwidth = 110.0\n[numerics]'
    result = bench.run(
        "dike", "bed.elevation=-8", "grid.x=[0, 330]",
        f"wavemaker.seed={seed}", change=("[numerics]", sponge))
    record = result["gauge_surface"][result["gauge_time"] >= SETTLED, 0]
    power = abs(np.fft.rfft(record))**2
    frequency = np.fft.rfftfreq(record.size, 0.02)
    waves = frequency > 0.5 / 7  # without the long waves of the groups
    period = (power[waves] / frequency[waves]).sum() / power[waves].sum()
    return Sea(4 * float(record.std()), float(period), seed)


def overtopping(bench: Workbench, run: int, freeboard: int, spacing: float,
                sea: Sea) -> float:
    back = TOE + run * (8 + freeboard) + 2
    result = bench.run(
        "dike", f"grid.x=[0, {back + 15}]", f"grid.dx={spacing}",
        f"bed.elevation=x < {back} ? max(-8, min({freeboard}, (x - {TOE})"
        f"/{run} - 8)) : max(-1, {freeboard} - (x - {back})/3)",
        f"wavemaker.seed={sea.seed}", change=("231.0", f"{back - 1}"))
    return float(result["section_mean"][0])


def over_a_wall(bench: Workbench, sea: Sea) -> tuple[float, float]:
    """With 1.5 m of freeboard: ours, and by equation 7.1."""
    result = bench.run(
        "dike", "grid.x=[0, 212]", f"wavemaker.seed={sea.seed}",
        "bed.elevation=x < 200.25 ? -8 : max(-1, min(1.5, 204.5 - x))",
        change=("231.0", "202.0"))
    return float(result["section_mean"][0]), float(
        0.047 * np.sqrt(GRAVITY * sea.height**3)
        * np.exp(-(2.35 * 1.5 / sea.height)**1.3))


def runup(bench: Workbench, run: int, sea: Sea) -> float:
    return float(bench.run(
        "dike", f"grid.x=[0, {TOE + 17 * run}]", f"wavemaker.seed={sea.seed}",
        f"bed.elevation=max(-8, (x - {TOE})/{run} - 8)")["runup_2_percent"][0])


def against_eurotop(name: str, ratio: float, found: str) -> Figure:
    return Figure(f"{name}, the factor by which it is off",
                  max(ratio, 1 / ratio), f"{found}, {ratio:.2f} of EurOtop's")


def dikes(bench: Workbench) -> list[Figure]:
    seas = [incoming_sea(bench, seed) for seed in
            (SEEDS[:1] if bench.is_quick else SEEDS)]
    sea = seas[0]
    axes, = bench.panels([f"Hm0 = {sea.height:.2f} m, Tm-1,0 = "
                          f"{sea.period:.2f} s"], 1, "freeboard (m)",
                         "overtopping (l/s/m)")
    axes.set_yscale("log")
    freeboards = np.linspace(0.5, 3.5, 31)
    for run in (3, 6):
        draw(axes, freeboards, 1e3 * np.array(
            [sea.overtopping(run, f) for f in freeboards]), f"EurOtop 1:{run}")
    figures: list[Figure] = []
    for run, freeboard, spacing in [] if bench.is_quick else [
            (3, 2, 0.5), (3, 2, 0.25), (3, 3, 0.5), (6, 1, 0.5)]:
        flow, expected = np.mean([
            (overtopping(bench, run, freeboard, spacing, each),
             each.overtopping(run, freeboard)) for each in seas], axis=0)
        dots(axes, np.array([freeboard]), np.array([1e3 * flow]),
             "" if figures else "Undular")
        figures.append(against_eurotop(
            f"1:{run}, {freeboard} m of freeboard, Δx = {spacing}: flow",
            flow / expected, f"{1e3 * flow:.0f} l/s/m"))
    for run in 3, 6:
        level, expected = np.mean([(runup(bench, run, each), each.runup(run))
                                   for each in seas], axis=0)
        figures.append(against_eurotop(
            f"1:{run}, Δx = 0.5: 2% run-up{' of one sea' * bench.is_quick}",
            level / expected, f"{level:.2f} m"))
    if not bench.is_quick:
        flow, expected = np.mean([over_a_wall(bench, s) for s in seas], axis=0)
        figures.append(against_eurotop("a vertical wall: flow",
                                       flow / expected,
                                       f"{1e3 * flow:.1f} l/s/m"))
    return figures


BENCHMARKS = [Benchmark("dikes", "Overtopping of dikes", dikes, False)]
