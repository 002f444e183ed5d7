"""Beds that move, against linear theory and the laboratory."""

from collections.abc import Callable

import numpy as np
from bench import Benchmark, Figure, Values, Workbench, dots, draw, rms

Bed = Callable[[Values, float], Values]


def linear_answer(x: Values, bed: Bed, until: float, t: float) -> Values:
    """The integral over s of b_t(k, s) cos(ω (t - s))/cosh k, for g, d = 1."""
    k = 2 * np.pi * np.fft.rfftfreq(x.size, x[1] - x[0])
    omega = np.sqrt(k * np.tanh(k))
    times = np.linspace(0, until, 801)
    changes = np.diff([np.fft.rfft(bed(x, s)) for s in times], axis=0)
    middles = (times[1:, None] + times[:-1, None]) / 2
    surface: Values = np.fft.irfft(
        (changes * np.cos(omega * (t - middles))).sum(axis=0) / np.cosh(k),
        x.size)
    return surface


def bump(x: Values) -> Values:
    height: Values = np.exp(-x**2)
    return height


def sliding(width: float) -> tuple[str, Bed, float]:
    def bed(x: Values, t: float) -> Values:
        return bump((x - 3 * np.sin(np.pi * t / 16)**2) / width)
    return f"exp(-((x - 3*sin(pi*t/16)^2)/{width})^2)", bed, 8


def rising(duration: float) -> tuple[str, Bed, float]:
    def bed(x: Values, t: float) -> Values:
        return float(np.sin(np.pi * t / 2 / duration))**2 * bump(x / 1.5)
    return f"sin(pi*t/2/{duration})^2*exp(-(x/1.5)^2)", bed, duration


def moving_bed(bench: Workbench) -> list[Figure]:
    cases = [("a slide 2 wide", sliding(2)),
             ("a slide 1 wide", sliding(1)),
             ("a rise over 3", rising(3)),
             ("a rise over 1", rising(1))]
    panels = bench.panels([case[0].capitalize() for case in cases], 2, "x/d",
                          "ζ over the bed's height")
    figures = []
    for axes, (name, (formula, bed, until)) in zip(panels, cases):
        result = bench.run("moving_bed", f"slide.thickness=0.001*{formula}",
                           f"slide.until={until}")
        x, ours = result["x"], 1e3 * result["surface"][-1, 0]
        exact = linear_answer(x, bed, until, 12)
        near = abs(x) < 20
        draw(axes, x[near], ours[near])
        dots(axes, x[near][::3], exact[near][::3], "linear theory")
        figures.append(Figure(
            f"{name}: the largest error over the peak, %",
            100 * abs(ours - exact).max() / abs(exact).max()))
    return figures


def slide_flume(bench: Workbench) -> list[Figure]:
    t, *records = bench.table("coastal/slide_flume/W080518_05B.dat")
    t += 0.09
    window = (t >= 0) & (t <= 3)
    result = bench.run("slide_flume")
    panels = bench.panels([f"x = {x} m" for x in result["gauge_x"]], 2,
                          "t (s)", "ζ (mm)")
    figures = []
    for n, axes in enumerate(panels):
        measured, ours = records[n][window], 1e3 * result.gauge(n, t[window])
        draw(axes, result["gauge_time"], 1e3 * result["gauge_surface"][:, n])
        dots(axes, t[window], measured)
        figures.append(Figure(f"RMS at {axes.get_title()}, mm",
                              rms(ours - measured)))
    unexplained = float(np.mean((ours - measured)**2) / measured.var())
    return figures + [Figure(
        "1 − R² at the second gauge", unexplained,
        others="three published models 0.25, 0.19, 0.07")]


def first_wave(t: Values, record: Values, start: float) -> Values:
    """The trough that passes with the slide, and the crest after it."""
    trough = np.where(t < start, record, np.inf).argmin()
    after = (t > t[trough]) & (t < t[trough] + 0.6)
    return np.array([record[trough], record[after].max()])


# For each depth of the slide in mm: its file's gauges, its start, acceleration
# and last speed, and the measured run-up in mm.
BASIN = {61: ("1234", 0.560, 1.194, 1.696, 6.2),
         120: ("124", 0.780, 1.163, 2.024, 3.4),
         189: ("1234", 1.038, 1.207, 1.968, 2.0)}


def slide_basin(bench: Workbench) -> list[Figure]:
    assert bench.data is not None
    panels = iter(bench.panels(
        [f"{depth} mm deep, gauge {n}" for depth in BASIN for n in "124"], 3,
        "t (s)", "ζ (mm)"))
    figures = []
    for depth, (gauges, x0, a, u, runup) in BASIN.items():
        path = bench.data / f"coastal/slide_basin/d{depth}g{gauges}.txt"
        rows = np.genfromtxt(path.read_text().splitlines()[1:1501],
                             delimiter="\t")
        result = bench.run("slide_basin", f"gauge[1].x={x0}", change=(
            "0.56)/0.965926 - 2.4090*ln(cosh(0.70401*t))",
            f"{x0})/0.965926 - {u * u / a}*ln(cosh({a / u}*t))"))
        t, errors = rows[:, 0], []
        for n in map(int, gauges):
            measured = rows[:, 3 * (gauges.index(str(n)) + 1)]
            ours = 1e3 * result.gauge(n - 1, t)
            # When the slide's middle is 0.35 m past the gauge.
            way = (result["gauge_x"][n - 1] - x0) / 0.965926 + 0.35
            passed = u / a * np.arccosh(np.exp(way * a / u**2))
            errors.append(abs(first_wave(t, ours, passed)
                              / first_wave(t, measured, passed) - 1))
            if n != 3:
                axes = next(panels)
                draw(axes, t, ours)
                dots(axes, t[::10], measured[::10])
        trough, crest = 100 * np.mean(errors, axis=0)
        figures += [
            Figure(f"{depth} mm: mean error of the first trough, %", trough),
            Figure(f"{depth} mm: mean error of the crest after it, %", crest),
            Figure(f"{depth} mm: error of the run-up, %",
                   100 * abs(1e3 * result.runup / runup - 1),
                   f"{1e3 * result.runup:.2g} mm against {runup}")]
    return figures


EXACT = [Benchmark("moving_bed", "Waves over a bed that moves", moving_bed,
                   False)]
BENCHMARKS = [Benchmark("slide_flume", "A slide in a flume", slide_flume),
              Benchmark("slide_basin", "A slide in a basin", slide_basin)]
