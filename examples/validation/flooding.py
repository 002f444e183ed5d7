"""The coastal model against measurements of waves that break and flood."""

import numpy as np
from bench import Benchmark, Figure, Result, Values, Workbench, dots, draw, rms


def within_nthmp(name: str, runup: float, measured: float, percent: float,
                 others: str = "") -> Figure:
    return Figure(f"{name}: its error, %", 100 * abs(runup / measured - 1),
                  f"{runup:.4g} against {measured:.4g}", others, percent,
                  "NTHMP's tolerance")


def synolakis(bench: Workbench) -> list[Figure]:
    # The second case's clock is half a unit ahead of the run's.
    cases = [("unbroken", "0_0185", 0, (30, 40, 50, 60, 70)),
             ("breaking", "0_3", 1, (15, 20, 25, 30))]
    panels = iter(bench.panels(
        [f"{case[0].capitalize()}, t = {t}"
         for case in cases for t in case[3]], 3, "x/d", "ζ/d"))
    height, runup, _ = bench.table("coastal/beach/Lab_runup.txt")
    figures = []
    for kind, file, lead, times in cases:
        result = bench.run(f"synolakis_{kind}")
        for t, axes in zip(times, panels):
            x, measured = bench.table(f"coastal/beach/Case{file}.t={t}")
            ours = result.level(2 * t - lead)
            near = (result["x"] > x.min() - 1) & (result["x"] < x.max())
            draw(axes, result["x"][near], ours[near])
            dots(axes, x, measured)
            figures.append(Figure(
                f"{kind}: RMS over the depth at t = {t}",
                rms(np.interp(x, result["x"], ours) - measured),
                "the clock shifted by 0.5" if lead else ""))
        # The mean of the laboratory's runs that are within 5% of the wave.
        wave, percent = (0.0185, 5) if kind == "unbroken" else (0.28, 10)
        in_tank = float(runup[abs(height / wave - 1) < 0.05].mean())
        figures.append(within_nthmp(f"{kind}: run-up at Δx = 0.1",
                                    result.runup, in_tank, percent))
        finer = bench.run(f"synolakis_{kind}", "grid.dx=0.05")
        figure = within_nthmp(f"{kind}: run-up at Δx = 0.05", finer.runup,
                              in_tank, percent)
        figures.append(figure if kind == "unbroken" else Figure(
            figure.name, figure.value, figure.found, "misses NTHMP's 10"))
    return figures


def hansen_svendsen(bench: Workbench) -> list[Figure]:
    # The wave, and FUNWAVE-TVD's RMS of the heights and of the mean level.
    cases = [("031041", 0.041, 3.33, (5.8, 0.39)),
             ("061071", 0.0686, 1.67, (7.9, 1.8))]
    panels = iter(bench.panels(
        [f"{name}, T = {case[2]} s" for case in cases
         for name in ("Wave height", "Mean level")], 2, "x (m)", "m"))
    figures = []
    for case, height, period, funwave in cases:
        places, *measured = bench.table(
            f"coastal/hansen_svendsen/ht_setup_{case}.txt")
        pair = next(panels), next(panels)
        for spacing in 0.025, 0.05:
            output = bench.folder / f"hansen_svendsen_{case}.csv"
            bench.execute("hansen_svendsen", height, period, output, spacing)
            x, *ours = np.loadtxt(output, delimiter=",", skiprows=1).T
            errors = [1e3 * rms(np.interp(places, x, mine) - theirs)
                      for mine, theirs in zip(ours, measured)]
            for axes, mine in zip(pair, ours):
                draw(axes, x, mine, f"Δx = {spacing}")
            name = f"T = {period} s, Δx = {spacing}: RMS of the"
            figures.append(Figure(f"{name} wave height, mm", errors[0],
                                  others=f"FUNWAVE-TVD {funwave[0]}"))
            if spacing == 0.025:
                figures.append(Figure(f"{name} mean level, mm", errors[1],
                                      others=f"FUNWAVE-TVD {funwave[1]}"))
        for axes, theirs in zip(pair, measured):
            dots(axes, places, theirs)
    return figures


def flooded_level(result: Result) -> Values:
    """The highest level of the water on land, and 0 elsewhere."""
    return np.where(result["bed"] > 0, np.nan_to_num(result["max_surface"]), 0)


def runup_round_island(result: Result, degrees: Values) -> Values:
    """Along rays from the middle; 270 degrees faces the waves."""
    radius = np.arange(1, 2.4, 0.005)
    turn = np.radians(degrees - 270)[:, None]
    spacing = result["x"][1] - result["x"][0]
    i = np.rint((-radius * np.cos(turn) - result["x"][0]) / spacing)
    j = np.rint(abs(radius * np.sin(turn)) / spacing)
    highest: Values = flooded_level(result)[
        j.astype(int), i.astype(int)].max(axis=1)
    return highest


def aligned(t: Values, record: Values, result: Result) -> Values:
    """The laboratory's times on the run's clock, by the best fit at the first
    gauge. Its measured crest is too flat to give the time by itself."""
    def misfit(times: Values) -> float:
        near = abs(times - crest) < 1
        return rms(result.gauge(0, times[near]) - record[near])

    crest = result["gauge_time"][result["gauge_surface"][:, 0].argmax()]
    clocks: list[Values] = [t - t[record.argmax()] + crest + shift
                            for shift in np.arange(-0.1, 0.1, 0.002)]
    return min(clocks, key=misfit)


def island(bench: Workbench) -> list[Figure]:
    gauges = (6, 9, 16, 22)
    cases = [("B", "ts2b", 0.02816, ("", 5.9, 3.1, 5.0), 16),
             ("C", "ts2cnew1", 0.05792, ("", 9.9, 5.4, 8.1), 14)]
    titles = [*(f"gauge {n}" for n in gauges), "run-up"]
    panels = bench.panels([f"Case {case[0]}, {title}" for case in cases
                           for title in titles], 5, "t (s)", "m")
    figures = []
    for row, (case, file, height, celeris, its_runup) in zip(
            (panels[:5], panels[5:]), cases):
        times, *records = bench.table(f"coastal/conical_island/{file}.txt",
                                      skiprows=7)
        records = [each - each[times < 25].mean() for each in records[4:]]
        _, degrees, measured, _ = bench.table(
            f"coastal/conical_island/run2{case.lower()}.txt", skiprows=10,
            max_rows=24)
        row[4].set_xlabel("degrees; 90 is the lee")
        dots(row[4], degrees, measured / 100)
        for spacing in (0.1, 0.05, 0.025)[:2 if bench.is_quick else 3]:
            at_gauges = gauges if spacing > 0.025 else ()
            result = bench.run(
                "island", f"initial.solitary.amplitude={height}",
                f"grid.dx={spacing}",
                f"numerics.precision={'double' if at_gauges else 'single'}")
            name = f"{case}, Δx = {spacing}"
            t = aligned(times, records[0], result)
            window = (t >= 0) & (t <= 10)
            for n, gauge in enumerate(at_gauges):
                ours = result.gauge(n, t[window], when_dry=-0.07)
                draw(row[n], t[window], ours, f"Δx = {spacing}")
                if spacing == 0.05:
                    dots(row[n], t[window], records[n][window])
                figures.append(Figure(
                    f"{name}: RMS at gauge {gauge}, mm",
                    1e3 * rms(ours - records[n][window]), "",
                    f"Celeris at 0.025: {celeris[n]}" if celeris[n] else ""))

            ours = 100 * runup_round_island(result, degrees)
            draw(row[4], degrees, ours / 100, f"Δx = {spacing}")
            figures.append(Figure(
                f"{name}: mean error of run-up, %",
                100 * float(abs(ours / measured - 1).mean()),
                others=f"Celeris at 0.025: {its_runup}"))
            lee = degrees == 90
            if spacing < 0.1:
                figures.append(within_nthmp(
                    f"{name}: run-up in the lee in cm", ours[lee][0],
                    measured[lee][0], 20))
    return figures


def runup_at_monai(result: Result) -> float:
    return float(flooded_level(result)[abs(result["y"] - 1.88) < 0.05].max())


def monai(bench: Workbench) -> list[Figure]:
    t, *records = bench.table("coastal/monai/gauges_5_7_9.csv", delimiter=",",
                              skiprows=1)
    window = (t >= 10) & (t <= 22.5)
    gauges = (5, 7, 9)
    panels = bench.panels([f"Gauge {n}" for n in gauges], 3, "t (s)", "ζ (m)")
    for axes, record in zip(panels, records):
        dots(axes, t[window], record[window] / 100)
        axes.set_ylim(-0.045, 0.06)  # with room for the legend
    figures = []
    dispersive = ["physics.dispersion=true", "numerics.precision=single"]
    coarse = "with dispersion, at twice the spacing"
    runs: dict[str, list[str]] = {
        "without dispersion": [], "with dispersion": dispersive,
        "with dispersion, without breaking":
            [*dispersive, "physics.breaking=false"],
        coarse: [*dispersive, "grid.dx=0.028", "grid.dy=0.028"]}
    for name, settings in list(runs.items())[:1 if bench.is_quick else 4]:
        result = bench.run("monai", *settings)
        for n, gauge in enumerate(gauges):
            row = abs(result["y"] - result["gauge_y"][n]).argmin()
            ground = result["bed"][row, abs(result["x"] - 4.521).argmin()]
            ours = result.gauge(n, t[window], when_dry=ground)
            draw(panels[n], t[window], ours, name)
            figures.append(Figure(f"{name}: RMS at gauge {gauge}, mm",
                                  1e3 * rms(ours - records[n][window] / 100)))
        runup = runup_at_monai(result)
        figures.append(
            Figure(f"{name}: run-up in m: its error", abs(runup - 0.09),
                   f"{runup:.3g} against 0.09") if name == coarse
            else within_nthmp(f"{name}: run-up in m", runup, 0.09, 10,
                              "Celeris at 0.005: 6.7"))
    return figures


BENCHMARKS = [
    Benchmark("synolakis", "Solitary waves on a beach", synolakis),
    Benchmark("hansen_svendsen", "Breaking on a beach", hansen_svendsen),
    Benchmark("island", "The conical island", island),
    Benchmark("monai", "The valley at Monai", monai)]
