"""The coastal model against measurements of waves that do not flood."""

import numpy as np
from bench import (Benchmark, Figure, Values, Workbench, dots, draw,
                   interpolate, rms)


def dingemans(bench: Workbench) -> list[Figure]:
    times, *records = bench.table("Dingemans.csv", delimiter=",", skiprows=1)
    coastal = bench.run("dingemans")
    paper = bench.run("dingemans", "physics.equations=sgn",
                      "physics.lambda=500", "numerics.method=rk4")
    panels = bench.panels([f"x = {x} m" for x in coastal["gauge_x"]], 3,
                          "t (s)", "surface (m)")
    figures = []
    for n, axes in enumerate(panels):
        window = (times >= 20 + 5 * n) & (times <= 30 + 5 * n)
        t, measured = times[window], records[n][window]
        dots(axes, t, measured)
        for result, label in [(coastal, "coastal"), (paper, "the paper's")]:
            draw(axes, t, result.gauge(n, t), label)
            figures.append(Figure(
                f"{label} model: RMS at {axes.get_title()}, mm",
                1e3 * rms(result.gauge(n, t) - measured),
                others=f"flat water {1e3 * rms(measured - 0.8):.1f}"))
    return figures[::2] + figures[1::2]


def favre(bench: Workbench) -> list[Figure]:
    cases = (0.1, 0.2, 0.3)
    panels = bench.panels([f"A bore of {case} depths" for case in cases], 3,
                          "x/d", "ζ/d")
    figures = []
    for axes, height in zip(panels, cases):
        x, wei = bench.table(f"Favre/dh{height}t70_FNPF.txt")
        result = bench.run("favre", change=("0.04", f"{0.2 * height:g}"))
        places, ours = result["x"] / 0.2, result.level(-1) / 0.2
        near = (places > x.min()) & (places < x.max())
        draw(axes, places[near], ours[near])
        dots(axes, x, wei, "potential flow")
        figures.append(Figure(
            f"RMS over the depth, a bore of {height} depths",
            rms(interpolate(x, places, ours) - wei)))
    return figures


def whalin(bench: Workbench) -> list[Figure]:
    x = np.arange(3, 25, 0.1)
    panels = bench.panels(["First harmonic", "Second harmonic"], 2, "x (m)",
                          "amplitude (m)")
    figures: list[Figure] = []
    for spacing, across in [(0.08, 17), (0.04, 41)]:
        result = bench.run("whalin", f"grid.dx={spacing}", f"grid.ny={across}",
                           "numerics.precision=single",
                           "output.gauge_interval=0.03125",
                           gauges=[(place, 3.048) for place in x])
        settled = result["gauge_surface"][-480:]
        spectrum = 2 * abs(np.fft.rfft(settled, axis=0)) / len(settled)
        for n in 1, 2:
            places, measured = bench.table(f"semi_shoal/T1_{n}.csv",
                                           delimiter=",")
            draw(panels[n - 1], x, spectrum[15 * n], f"Δx = {spacing}")
            if not figures[1:]:
                dots(panels[n - 1], places, measured)
            ours = interpolate(places, x, spectrum[15 * n])
            figures.append(Figure(
                f"Δx = {spacing}: RMS of harmonic {n}, mm",
                1e3 * rms(ours - measured), "its peak is "
                f"{ours.max() / measured.max():.2f} of that measured"))
    return figures


def luth(bench: Workbench) -> list[Figure]:
    places = "22 24 30.5 32.5 33.5 34.5 35.7 37.3 39.0 41".split()
    records = [bench.table(f"coastal/luth_a/Exp_{x}m.txt") for x in places]
    result = bench.run("luth")

    def errors(shift: float) -> Values:
        return np.array([rms(result.gauge(n, t + shift) - measured)
                         for n, (t, measured) in enumerate(records)])

    shift = min(np.arange(52, 54.02, 0.001), key=lambda s: rms(errors(s)))
    panels = bench.panels([f"x = {x} m" for x in places], 4, "t (s)", "ζ (m)")
    for n, (axes, (t, measured)) in enumerate(zip(panels, records)):
        smooth = np.linspace(t.min(), t.max(), 200)
        draw(axes, smooth, result.gauge(n, smooth + shift))
        dots(axes, t, measured)
    return [Figure(f"RMS at x = {x} m, mm", 1e3 * error,
                   others=f"flat water {1e3 * rms(record[1]):.1f}")
            for x, error, record in zip(places, errors(shift), records)]


def berkhoff(bench: Workbench) -> list[Figure]:
    # For each section: the coordinate along it, the amplitudes, its places.
    sections = []
    for n in range(5):
        y, measured = bench.table(f"coastal/berkhoff/section{n + 1}.dat")
        sections.append((y, measured, [(2.0 * n + 1, at) for at in y]))
    behind, *columns = bench.table("coastal/berkhoff/section678.dat")
    for across, measured in zip((-2.0, 0.0, 2.0), columns):
        sections.append((-behind, measured, [(-x, across) for x in behind]))
    panels = bench.panels(
        [f"x = {x} m" for x in (1, 3, 5, 7, 9)]
        + [f"y = {y} m" for y in (-2, 0, 2)], 4, "along the section (m)",
        "relative amplitude")
    for axes, (along, measured, _) in zip(panels, sections):
        dots(axes, along, measured / 23.2)
    funwave = (0.080, 0.107, 0.074, 0.137, 0.184, 0.145, 0.167, 0.130)
    figures = []
    for dx, dy in [(0.0625, 0.2), (0.125, 0.25)]:
        result = bench.run(
            "berkhoff", f"grid.dx={dx}", f"grid.dy={dy}",
            "output.gauge_interval=0.02",
            gauges=[place for _, _, places in sections for place in places])
        halves = iter(np.ptp(
            result["gauge_surface"][result["gauge_time"] >= 32], axis=0) / 2)
        for n, (along, measured, places) in enumerate(sections):
            ours = np.array([next(halves) for _ in places]) / 0.0232
            draw(panels[n], along, ours, f"Δx = {dx}")
            figures.append(Figure(
                f"Δx = {dx}: RMS over the amplitude, section {n + 1}",
                rms(ours - measured / 23.2),
                others=f"FUNWAVE-TVD {funwave[n]:.3f}"))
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
            Figure(f"at {minutes:g}′: error of the peak, m",
                   abs(ours.max() - 0.235), f"{ours.max():.3f} against 0.235"),
            Figure(f"at {minutes:g}′: error of its time, s",
                   abs(times[ours.argmax()] - 11760),
                   f"{times[ours.argmax()]:.0f} against 11760")]
    return figures


BENCHMARKS = [
    Benchmark("dingemans", "Waves over Dingemans' bar", dingemans),
    Benchmark("luth", "Waves over Luth's bar", luth),
    Benchmark("favre", "Undular bores", favre),
    Benchmark("whalin", "Focusing over Whalin's shoal", whalin),
    Benchmark("berkhoff", "Focusing over Berkhoff's shoal", berkhoff),
    Benchmark("chile", "The Chile tsunami of 2010", chile)]
