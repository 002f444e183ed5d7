"""What the coastal model takes from waves that should keep their height."""

import numpy as np
from bench import GRAVITY, Benchmark, Figure, Result, Values, Workbench, draw


def height_by_energy(result: Result) -> Values:
    """At each record, over that at the second, by which the first state has
    settled into a wave of the model's own."""
    energy = np.nansum(GRAVITY * result["surface"]**2 + result["h"] * (
        result["u"]**2 + result["v"]**2), axis=(1, 2))
    heights: Values = np.sqrt(energy / energy[1])
    return heights[1:]


def height_by_total(result: Result, length: float) -> Values:
    """The same in 1 m of water, from the model's whole energy, which does not
    swing with the wave's phase."""
    energy = result["energy"] + GRAVITY * length / 2
    heights: Values = np.sqrt(energy / energy[1])
    return heights[1:]


def travelling(bench: Workbench) -> list[Figure]:
    ring, quay = bench.panels(["In open water", "Along slanting quays"], 2,
                              "wavelengths", "height over the first")
    figures = []
    for nodes in 8, 10, 15:
        left = height_by_total(bench.run("small_wave", f"grid.nx={2*nodes}",
                                         "time.end=25.2857"), 4 * np.pi)
        draw(ring, np.arange(left.size, dtype=float), left, f"{nodes} nodes")
        figures.append(Figure(f"share lost in open water at {nodes} nodes",
                              abs(1 - left[10])))
    for nodes in 10, 20:
        left = height_by_energy(bench.run(
            "slanting_quay", f"grid.nx={3 * nodes // 2}",
            f"grid.ny={13 * nodes // 5}"))
        draw(quay, np.arange(left.size, dtype=float), left, f"{nodes} nodes")
        figures.append(Figure(f"share lost along quays at {nodes} nodes",
                              abs(1 - left[10])))
    return figures


def standing(bench: Workbench) -> list[Figure]:
    axes, = bench.panels(["Before the wall"], 1, "x (m)",
                         "height over twice the wave's")
    figures = []
    for amplitude in 0.25, 0.5, 1.0:
        result = bench.run("standing_wave", change=(
            "amplitude = 1.0", f"amplitude = {amplitude}"))
        height = result["wave_height"][0] / (2 * 8**0.5 * amplitude)
        near = result["x"] > 200
        draw(axes, result["x"][near], height[near], f"{amplitude:g} m")
        figures.append(Figure(
            f"error at the wall, with an amplitude of {amplitude:g} m",
            abs(1 - height[-1]), f"{height[-1]:.3f} of twice the wave",
            bound=0.01, basis="theory, within 1%"))
    return figures


BENCHMARKS = [
    Benchmark("travelling_loss", "The height of travelling waves", travelling,
              False),
    Benchmark("standing_loss", "A standing wave", standing, False)]
