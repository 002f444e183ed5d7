"""The coastal model against measurements of waves that do not flood."""

import numpy as np
from bench import (Benchmark, Figure, Values, Workbench, against_separate,
                   dots, draw, interpolate, rms)


def dingemans(bench: Workbench) -> list[Figure]:
    times, *records = bench.table("Dingemans.csv", delimiter=",", skiprows=1)
    coastal = bench.run("dingemans")
    paper = bench.run("dingemans", "physics.equations=sgn",
                      "physics.lambda=500", "numerics.method=rk4")
    panels = bench.panels([f"x = {x} m" for x in coastal["gauge_x"]], 3,
                          "t (s)", "surface (m)")
    figures = []
    for n, (axes, separate, of_paper) in enumerate(zip(
            panels, (1.4, 2.7, 2.7, 2.6, 2.4, 6.2),
            (2.4, 4.1, 4.4, 7.1, 18.2, 21.3))):
        window = (times >= 20 + 5 * n) & (times <= 30 + 5 * n)
        t, measured = times[window], records[n][window]
        dots(axes, t, measured)
        for result, label, expected in [(coastal, "coastal", separate),
                                        (paper, "the paper's", of_paper)]:
            draw(axes, t, result.gauge(n, t), label)
            figures.append(against_separate(
                f"{label} model: RMS at {axes.get_title()}, mm",
                1e3 * rms(result.gauge(n, t) - measured), expected,
                f"flat water {1e3 * rms(measured - 0.8):.1f}"))
    return figures[::2] + figures[1::2]


def favre(bench: Workbench) -> list[Figure]:
    cases = [(0.1, 0.0009, 0.0020), (0.2, 0.0051, 0.0136), (0.3, 0.020, 0.062)]
    panels = bench.panels([f"A bore of {case[0]} depths" for case in cases], 3,
                          "x/d", "ζ/d")
    figures = []
    for axes, (height, separate, paper) in zip(panels, cases):
        x, wei = bench.table(f"Favre/dh{height}t70_FNPF.txt")
        result = bench.run("favre", change=("0.04", f"{0.2 * height:g}"))
        places, ours = result["x"] / 0.2, result.level(-1) / 0.2
        near = (places > x.min()) & (places < x.max())
        draw(axes, places[near], ours[near])
        dots(axes, x, wei, "potential flow")
        figures.append(against_separate(
            f"RMS over the depth, a bore of {height} depths",
            rms(interpolate(x, places, ours) - wei), separate,
            f"the paper's model {paper}"))
    return figures


def whalin(bench: Workbench) -> list[Figure]:
    x = np.arange(3, 25, 0.1)
    result = bench.run("whalin", gauges=[(place, 3.048) for place in x])
    settled = result["gauge_surface"][-480:]
    spectrum = 2 * abs(np.fft.rfft(settled, axis=0)) / len(settled)
    panels = bench.panels(["First harmonic", "Second harmonic"], 2, "x (m)",
                          "amplitude (m)")
    figures = []
    for n, separate, paper in [(1, 2.6, 5.6), (2, 2.3, 3.3)]:
        places, measured = bench.table(f"semi_shoal/T1_{n}.csv", delimiter=",")
        draw(panels[n - 1], x, spectrum[15 * n])
        dots(panels[n - 1], places, measured)
        figures.append(against_separate(
            f"RMS of harmonic {n}, mm",
            1e3 * rms(interpolate(places, x, spectrum[15 * n]) - measured),
            separate, f"the paper's model, tuned, {paper}"))
    return figures


def luth(bench: Workbench) -> list[Figure]:
    places = "22 24 30.5 32.5 33.5 34.5 35.7 37.3 39.0 41".split()
    records = [bench.table(f"coastal/luth_a/Exp_{x}m.txt") for x in places]
    result = bench.run("luth")

    def errors(shift: float) -> Values:
        return np.array([rms(result.gauge(n, t + shift) - measured)
                         for n, (t, measured) in enumerate(records)])

    shift = min(np.arange(52, 54.02, 0.002), key=lambda s: rms(errors(s)))
    panels = bench.panels([f"x = {x} m" for x in places], 4, "t (s)", "ζ (m)")
    for n, (axes, (t, measured)) in enumerate(zip(panels, records)):
        smooth = np.linspace(t.min(), t.max(), 200)
        draw(axes, smooth, result.gauge(n, smooth + shift))
        dots(axes, t, measured)
    separate = (1.1, 1.4, 1.7, 1.3, 1.2, 1.6, 1.2, 2.6, 2.8, 4.6)
    return [against_separate(f"RMS at x = {x} m, mm", 1e3 * error, expected,
                             f"flat water {1e3 * rms(record[1]):.1f}")
            for x, error, expected, record
            in zip(places, errors(shift), separate, records)]


def berkhoff(bench: Workbench) -> list[Figure]:
    # For each section: the coordinate along it, the amplitudes, its places.
    sections = []
    for n in range(5):
        y, measured = bench.table(f"coastal/berkhoff/section{n + 1}.dat")
        sections.append((y, measured, [(2.0 * n + 1, at) for at in y]))
    behind, *columns = bench.table("coastal/berkhoff/section678.dat")
    for across, measured in zip((-2.0, 0.0, 2.0), columns):
        sections.append((-behind, measured, [(-x, across) for x in behind]))
    result = bench.run("berkhoff", gauges=[
        place for _, _, places in sections for place in places])
    halves = iter(np.ptp(
        result["gauge_surface"][result["gauge_time"] >= 32], axis=0) / 2)
    panels = bench.panels(
        [f"x = {x} m" for x in (1, 3, 5, 7, 9)]
        + [f"y = {y} m" for y in (-2, 0, 2)], 4, "along the section (m)",
        "relative amplitude")
    separate = (0.061, 0.096, 0.090, 0.070, 0.091, 0.068, 0.128, 0.103)
    funwave = (0.080, 0.107, 0.074, 0.137, 0.184, 0.145, 0.167, 0.130)
    figures = []
    for n, (along, measured, places) in enumerate(sections):
        ours = np.array([next(halves) for _ in places]) / 0.0232
        draw(panels[n], along, ours)
        dots(panels[n], along, measured / 23.2)
        figures.append(against_separate(
            f"RMS over the amplitude, section {n + 1}",
            rms(ours - measured / 23.2), separate[n],
            f"FUNWAVE-TVD {funwave[n]:.3f}"))
    return figures


def chile(bench: Workbench) -> list[Figure]:
    t, measured = bench.table("coastal/chile_2010/32412_notide.txt")
    window = (t > 9000) & (t < 14400)
    t, measured = t[window], measured[window]
    axes, = bench.panels(["DART buoy 32412"], 1, "t (s)", "ζ (m)")
    dots(axes, t, measured)
    axes.set_xlim(9000, 14400)
    figures = []
    for minutes in (10,) if bench.is_quick else (10, 5, 2.5):
        result = bench.run(
            "chile", f"grid.dx={minutes / 60}", f"grid.dy={minutes / 60}",
            f"numerics.precision={'double' if minutes == 10 else 'single'}")
        times, ours = result["gauge_time"], result["gauge_surface"][:, 0]
        draw(axes, times, ours, f"at {minutes:g}′")
        figures += [
            against_separate(
                f"peak of {ours.max():.3f} m at {minutes:g}′: its error, m",
                abs(ours.max() - 0.235), 0.067, "measured 0.235"),
            against_separate(
                f"its time, {times[ours.argmax()]:.0f} s: the error, s",
                abs(times[ours.argmax()] - 11760), 240, "measured 11760")]
    return figures


BENCHMARKS = [
    Benchmark("dingemans", "Waves over Dingemans' bar", dingemans),
    Benchmark("luth", "Waves over Luth's bar", luth),
    Benchmark("favre", "Undular bores", favre),
    Benchmark("whalin", "Focusing over Whalin's shoal", whalin),
    Benchmark("berkhoff", "Focusing over Berkhoff's shoal", berkhoff),
    Benchmark("chile", "The Chile tsunami of 2010", chile)]
