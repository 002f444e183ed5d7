"""A tsunami in the streets of a town, on a nested grid."""

import numpy as np
from bench import Benchmark, Figure, Result, Workbench, dots, draw, rms

# For each gauge, the error of the peak depth in % that the tests of the SWALS
# model allow.
GAUGES = {"B1": 35, "B4": 25, "B6": 25, "B9": 70}


def seaside(bench: Workbench) -> list[Figure]:
    assert bench.data is not None
    panels = bench.panels([f"{name}: {what}" for what in (
        "depth (m)", "speed (m/s)") for name in GAUGES], 4, "t (s)", "")
    figures = []
    for kind in ("with", "without"):
        bench.run("seaside", f"physics.dispersion={kind == 'with'}".lower())
        result = Result(bench.folder / "seaside.streets.nc")
        for n, (name, peak) in enumerate(GAUGES.items()):
            path = bench.data / f"coastal/seaside/Location_{name}.txt"
            t, *measured = np.genfromtxt(path.read_text().splitlines()[3:]).T
            errors = []
            for axes, variable, theirs in zip(
                    panels[n::4], ("gauge_h", "gauge_u"), measured):
                known = (t >= 20) & (t <= 36) & np.isfinite(theirs)
                ours = np.interp(t[known], result["gauge_time"],
                                 np.nan_to_num(result[variable][:, n]))
                draw(axes, t[known], ours, f"{kind} dispersion")
                if kind == "with":
                    dots(axes, t[known], theirs[known])
                errors.append(rms(ours - theirs[known]))
            ratio = result["gauge_h"][:, n].max() / np.nanmax(measured[0])
            title = f"{kind} dispersion, {name}:"
            figures += [
                Figure(f"{title} RMS of the depth, mm", 1e3 * errors[0]),
                Figure(f"{title} RMS of the speed, m/s", errors[1]),
                Figure(f"{title} error of the peak depth, %",
                       100 * abs(ratio - 1), f"{ratio:.2f} of that measured",
                       bound=peak, basis="SWALS's tolerance")]
    return figures


BENCHMARKS = [Benchmark("seaside", "The streets of Seaside", seaside)]
