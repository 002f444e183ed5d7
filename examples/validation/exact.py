"""The coastal model against exact solutions."""

import numpy as np
from bench import GRAVITY, Benchmark, Figure, Values, Workbench, dots, draw


def thacker(bench: Workbench) -> list[Figure]:
    panels = bench.panels(["Channel, after three periods",
                           "Bowl along y = 0, after one"], 2, "x (m)", "h (m)")
    figures = []
    for case, key, values in [("thacker", "nx", (101, 201, 401)),
                              ("thacker_bowl", "dx", (0.08, 0.04))]:
        axes = panels[case != "thacker"]
        for value in values:
            result = bench.run(case, f"grid.{key}={value}")
            first, last = result["h"]
            name = f"{' x '.join(str(n) for n in first.shape if n > 1)} nodes"
            draw(axes, result["x"], last[last.shape[0] // 2], name)
            figures.append(Figure(f"summed error over summed depth, {name}",
                                  abs(last - first).sum() / first.sum()))
        dots(axes, result["x"], first[first.shape[0] // 2], "exact")
    return figures


def stoker(x: Values, right: float) -> Values:
    """The depth 1 s after a dam of 1 m breaks on to water `right` deep."""
    fan: Values = (2 * GRAVITY**0.5 - x).clip(0)**2 / (9 * GRAVITY)
    fan = fan.clip(0, 1)
    if right == 0:
        return fan
    h = np.linspace(right, 1, 100001)[1:]
    speed = 2 * (GRAVITY**0.5 - (GRAVITY * h)**0.5)
    n = np.argmin(abs(speed - (h - right) * np.sqrt(
        GRAVITY * (h + right) / (2 * h * right))))
    front = speed[n] * h[n] / (h[n] - right)
    return np.where(x > front, right, fan.clip(h[n]))


def dam_break(bench: Workbench) -> list[Figure]:
    depths = (0.0, 0.1, 0.5)
    panels = bench.panels([f"On to {d:g} m" for d in depths], 3, "x (m)",
                          "h (m)")
    figures = []
    for axes, right in zip(panels, depths):
        result = bench.run("dam_break", f"initial.surface=x < 0 ? 1 : {right}")
        x, h = result["x"], result["h"][-1, 0]
        draw(axes, x, h)
        dots(axes, x, stoker(x, right), "exact")
        figures.append(Figure(f"mean error on to {right:g} m, in m",
                              float(abs(h - stoker(x, right)).mean())))
        if right > 0:
            behind = stoker(x, right)[stoker(x, right) > right].min()
            figures.append(Figure(
                f"overshoot of the bore on to {right:g} m, % of the depth",
                100 * (h[x > 1].max() / behind - 1)))
    return figures


def plane_beach(bench: Workbench) -> list[Figure]:
    times = (45, 55, 65)
    panels = bench.panels([f"t = {t} √(d/g)" for t in times], 3, "x/d", "ζ/d")
    figures = []
    for spacing in 0.1, 0.05:
        result = bench.run("plane_beach", f"grid.dx={spacing}")
        figures.append(Figure(
            f"run-up at Δx = {spacing}: how far it is outside 0.089 to 0.091",
            max(abs(result.runup - 0.09) - 0.001, 0), f"{result.runup:.4f}"))
    for axes, t in zip(panels, times):
        draw(axes, result["x"], result["surface"][2 * t, 0])
        axes.set_xlim(-3, 20)
        if bench.data:
            exact = bench.table("coastal/beach/canonical_profiles.txt",
                                skiprows=5)
            dots(axes, exact[0], exact[t // 5 - 6], "exact")
    return figures


def sunken_step(bench: Workbench) -> list[Figure]:
    axes, = bench.panels(["After the pulse has met the step"], 1, "x (m)",
                         "ζ over the pulse's height")
    figures = []
    for shelf in 0.55, 0.3, 0.1:
        result = bench.run("sunken_step", change=("-0.3", f"-{shelf}"))
        x, height = result["x"], result.level(-1) / 1e-4
        theory = (1 - shelf**0.5) / (1 + shelf**0.5)
        reflected = height[x < -10].max()
        draw(axes, x, height, f"on to {shelf} m")
        dots(axes, np.array([-70]), np.array([theory]), "")
        figures.append(Figure(
            f"error of the reflection on to {shelf} m",
            abs(reflected - theory), f"{reflected:.3f} against {theory:.3f}"))
    return figures


BENCHMARKS = [
    Benchmark("thacker", "Thacker's sloshing shoreline", thacker, False),
    Benchmark("stoker", "Dam breaks", dam_break, False),
    Benchmark("plane_beach", "Run-up on a plane beach", plane_beach, False),
    Benchmark("sunken_step", "Reflection from a step", sunken_step, False)]
