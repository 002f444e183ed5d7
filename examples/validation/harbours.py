"""Breakwaters, resonance, absorbing walls and tides, against theory."""

import numpy as np
from bench import (GRAVITY, Benchmark, Figure, Values, Workbench, dots, draw,
                   rms)

LENGTH = 70.9


def sommerfeld(kr: Values, angle: Values, coming: float) -> Values:
    """Kd behind a half plane. Angles count from the wall."""
    s = np.linspace(0, 12, 200001)
    fresnel = np.r_[0, np.cumsum(np.exp(1j * (s[1:] - s[1] / 2)**2))] * s[1]
    total = np.zeros(kr.shape, complex)
    for turn in (angle - coming, angle + coming):
        to = np.sqrt(2 * kr) * np.cos(turn / 2)
        share = np.sign(to) * np.interp(abs(to), s, fresnel)
        total += np.exp(-1j * kr * np.cos(turn)) * (
            0.5 + share * np.exp(-0.25j * np.pi) / np.sqrt(np.pi))
    heights: Values = abs(total)
    return heights


def breakwater(bench: Workbench) -> list[Figure]:
    panels = bench.panels(["On an axis", "At 30°"], 2,
                          "y over the wavelength, two behind the tip", "Kd")
    figures = []
    for axes, turn in zip(panels, (0, 30)):
        wall = np.radians(90 - turn)
        result = bench.run("breakwater", change=(
            "[0.0, 400.0]", f"[{400 / np.tan(wall):.3f}, 400.0]"))
        x, y = np.meshgrid(result["x"] / LENGTH, result["y"] / LENGTH)
        r, angle = np.hypot(x, y), np.arctan2(y, x)
        exact = sommerfeld(2 * np.pi * r, (angle - wall) % (2 * np.pi),
                           np.pi - wall)
        ours = result["wave_height"] / (0.02 * 8**0.5)
        shadow = ((angle > 0) & (r * np.sin(wall - angle) > 0.1) & (r > 0.5)
                  & (r < 3))
        line = (abs(x - 2) < 0.01) & (abs(y) < 3)
        draw(axes, y[line], ours[line])
        dots(axes, y[line][::3], exact[line][::3], "Sommerfeld")
        figures.append(Figure(f"at {turn}°: RMS of Kd in the shadow",
                              rms((ours - exact)[shadow])))
    return figures


def lee(bench: Workbench) -> list[Figure]:
    axes, = bench.panels(["At the head of the harbour"], 1, "kl",
                         "over the height at a straight coast")
    kl = np.linspace(0.8, 1.8, 201)
    k = kl / 0.3111
    omega = np.sqrt(GRAVITY * k * np.tanh(k * 0.2573))

    def response(*settings: str) -> Values:
        result = bench.run("lee", *settings)
        size: Values = abs(np.exp(1j * np.outer(omega, result["gauge_time"]))
                           @ result["gauge_surface"][:, 0])
        return size

    coast = response("bed.elevation=x < 0 ? -0.2573 : 0.1", "gauge.x=-0.0156")
    across = ["grid.y=[-3.0930625, 3.0930625]", "grid.ny=410"]
    along = ["grid.x=[-3.3987675, 0.4744275]", "grid.nx=250"]
    grids: list[tuple[str, list[str]]] = [
        ("2 by 10", []), ("4 by 10", across), ("4 by 20", across + along)]
    figures = []
    for name, settings in grids[:1] if bench.is_quick else grids:
        gain = response(*settings) / coast
        draw(axes, kl, gain, f"{name} nodes")
        peak, at = gain.max(), kl[gain.argmax()]
        figures += [Figure(f"{name} nodes: error of the peak", abs(peak - 7.8),
                           f"{peak:.1f} against 7.8"),
                    Figure(f"{name} nodes: error of its kl", abs(at - 1.32),
                           f"{at:.2f} against 1.32")]
    dots(axes, np.array([1.32]), np.array([7.8]), "linear theory")
    return figures


def reflection_in(x: Values, heights: Values) -> float:
    """From a standing wave's heights. x is in Airy's wavelengths, and the
    model's own, which is a little shorter, is fitted too."""
    fits = [np.linalg.lstsq(np.c_[np.ones(x.size), np.cos(k*x), np.sin(k*x)],
                            heights**2, rcond=None)
            for k in 4 * np.pi * np.linspace(0.97, 1.03, 241)]
    mean, *swing = min(fits, key=lambda fit: float(fit[1][0]))[0]
    ratio = min(np.hypot(*swing) / mean, 1)  # 2R / (1 + R²)
    return float((1 - np.sqrt(1 - ratio**2)) / ratio)


def reflections(bench: Workbench) -> list[Figure]:
    axes, = bench.panels(["At 20 nodes per wavelength"], 1, "asked for",
                         "reflection")
    asked = np.array([0.15, 0.2, 0.25, 0.3, 0.4, 0.6, 0.9])
    figures = []
    for kd in (0.5, 1, 2):
        k = 2 * np.pi / LENGTH
        period = 2 * np.pi / np.sqrt(GRAVITY * k * np.tanh(kd))
        found = []
        for reflection in asked:
            result = bench.run(
                "absorbing_wall", f"structure.reflection={reflection}",
                f"bed.elevation={-kd / k}", f"wavemaker.period={period}",
                f"time.end={130 * period}",
                f"output.statistics_from={120 * period}")
            x = result["x"] / LENGTH
            far = (x > 5.5) & (x < 7.5)
            found.append(reflection_in(x[far], result["wave_height"][0, far]))
        draw(axes, asked, np.array(found), f"kd = {kd}")
        errors = abs(found - asked)
        figures += [
            Figure(f"kd = {kd}, R from 0.4 to 0.9: largest error",
                   float(errors[4:].max())),
            Figure(f"kd = {kd}, R from 0.2 to 0.3: largest error",
                   float(errors[1:4].max())),
            Figure(f"kd = {kd}, R = 0.15: error", errors[0])]
    dots(axes, asked, asked, "asked for")
    return figures


def tides(bench: Workbench) -> list[Figure]:
    mouth, strait = bench.panels(["The basin's mouth (cm)",
                                  "The strait's flow over Manning's"], 2,
                                 "t (h)", "")
    result = bench.run("tidal_basin")
    t = result["gauge_time"]
    level = 100 * result["gauge_surface"][:, 0]
    given = np.sin(2 * np.pi * t / 44712)
    draw(mouth, t / 3600, level)
    dots(mouth, t[::30] / 3600, given[::30], "given")
    figures = [Figure(
        "a closed basin: RMS error at the mouth over the tide's amplitude",
        rms((level - given)[t >= 3 * 44712]))]

    result = bench.run("tidal_basin", "grid.x=[0, 10000]", "gauge.x=5000",
                       "boundary.east=open", "physics.manning=0.025",
                       "tide.level=0.1 - 0.2*x/10000", "time.end=90000")
    flow = result["gauge_u"][:, 0] / (10**(2 / 3) * 2e-5**0.5 / 0.025)
    draw(strait, result["gauge_time"] / 3600, flow)
    figures.append(Figure(
        "a strait: error of the flow over Manning's", abs(1 - flow[-1])))

    celerity = np.sqrt(10 * GRAVITY)
    for minutes in 2, 10, 30:
        length = 60 * minutes * celerity
        wave = f"0.001*exp(-(x/{2 * length})^2)*sin(2*pi*x/{length})"
        result = bench.run(
            "tidal_basin", f"grid.x=[{-7 * length}, {9 * length}]",
            "grid.nx=641", "tide.level=0", f"initial.displacement={wave}",
            f"initial.u=-{celerity / 10}*{wave}", f"time.end={840 * minutes}")
        figures.append(Figure(
            f"the share of a wave of {minutes} minutes that comes back",
            rms(result["surface"][-1]) / rms(result["surface"][0])))
    return figures


BENCHMARKS = [
    Benchmark("breakwater", "Diffraction at a breakwater", breakwater, False),
    Benchmark("lee", "Resonance in Lee's harbour", lee, False),
    Benchmark("reflections", "Walls that absorb", reflections, False),
    Benchmark("tides", "Tides at open sides", tides, False)]
