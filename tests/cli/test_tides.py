"""Tides, polders and lakes."""

import shutil

import numpy as np
import pytest
from conftest import ROOT

BASIN = """
grid = {x = [0, 5000], dx = 100}
boundary.west = "open"
physics = {equations = "coastal", dispersion = false, manning = 0.025}
bed.elevation = -10
time.end = 44712
gauge = [{x = 0}, {x = 5000}]
"""


def run(undular, name, *settings):
    undular.take(name)
    said = undular("run", "case.toml", "--overwrite",
                   *(f"--set={setting}" for setting in settings))
    assert "warning" not in said
    return undular.open()


def test_a_polder_starts_dry_once_the_sea_is_named(undular):
    result = run(undular, "polder-starts-flooded", "initial.sea=100")
    assert result.gauge_surface.isnull().all()
    assert result.mass.values == pytest.approx(2175, abs=1)
    said = undular.warning()
    assert "about 46" in said and "initial.sea" in said
    run(undular, "polder-starts-flooded", "initial.sea=[100, 800]")
    assert undular.open().mass[0] == pytest.approx(3075, abs=1)


@pytest.mark.parametrize("dispersion", ["true", "false"])
@pytest.mark.parametrize("name, mass", [("polder-at-open-side", 2185.5),
                                        ("lake-at-open-side", 8971.6)])
@pytest.mark.parametrize("sponge", ["[]", "[{side='east', width=100}]"])
def test_inland_water_keeps_its_level(undular, name, mass, dispersion, sponge):
    result = run(undular, name, f"physics.dispersion={dispersion}",
                 f"sponge={sponge}", "time.end=100")
    assert result.flooded_area == 0 and result.max_speed.max() < 1e-9
    assert result.mass.values == pytest.approx(mass, abs=0.1)


def test_a_sponge_makes_no_water_in_a_polder(undular):
    result = run(undular, "sponge-floods-polder")
    assert result.flooded_area < 4
    assert (result.max_depth.sel(x=slice(345, None)) == 0).all()


def test_a_lakes_shore_is_no_run_up(undular):
    result = run(undular, "lake-shore-as-runup")
    assert result.flooded_area > 10 and result.max_runup == 0
    named = run(undular, "lake-shore-as-runup", "initial.surface=0",
                "initial.lake={x=1500, level=20}")
    np.testing.assert_allclose(named.h, result.h, atol=1e-12)
    assert named.max_runup == 0


def test_a_tide_given_in_other_ways_gets_a_warning(undular):
    undular.take("initial-tide-drains")
    assert "physics.still_level = 1.5" in undular.warning()
    result = run(undular, "initial-tide-drains", "physics.still_level=1.5")
    np.testing.assert_allclose(result.gauge_surface, 1.5, atol=1e-12)
    undular.take("tide-doubled")
    assert "twice" in undular.warning()
    undular.take("record-starts-high")
    assert "still_level = 1 " in undular.warning()
    result = run(undular, "record-starts-high", "incoming=[]",
                 "tide.series=tide.csv")
    np.testing.assert_allclose(result.gauge_surface, 1, atol=0.01)


@pytest.mark.parametrize("more", [
    "", "physics.still_level=-2", "numerics.precision=single",
    "numerics.method=rk4", "sponge={side='west', width=1000}"])
def test_the_mouth_follows_the_tide(undular, more):
    result = undular.run(BASIN + 'tide.level = "sin(2*pi*t/44712)"',
                         *([f"--set={more}"] if more else []))
    t = result.gauge_time
    error = (result.gauge_surface[:, 0] - np.sin(2 * np.pi * t / 44712))
    assert abs(error[t > 7200]).max() < (0.1 if "sponge" in more else 0.02)
    assert result.gauge_surface[:, 1].max() == pytest.approx(1, abs=0.02)


def test_an_hourly_record_gives_the_tide_of_its_formula(undular):
    exact = undular.run(BASIN + 'tide.level = "1 + sin(2*pi*t/44712)"')
    undular.write("time (h);level (cm)\n" + "".join(
        f"{h};{100 + 100 * np.sin(2 * np.pi * h / 12.42):.2f}\n"
        for h in range(-1, 15)), "tide.csv")
    result = undular.run(BASIN + 'tide.series = "tide.csv"')
    np.testing.assert_allclose(result.gauge_surface, exact.gauge_surface,
                               atol=0.03)
    undular.refuses(BASIN.replace("44712", "9e4") + 'tide.series = "tide.csv"',
                    "covers the run", flags=["--overwrite"])


def test_waves_keep_their_height_on_a_risen_tide(undular):
    result = undular.run("""
        grid = {x = [0, 700], dx = 2}
        physics.equations = "coastal"
        bed.elevation = -4
        tide.level = "t < 900 ? 3*sin(pi*t/1800)^2 : 3"
        wavemaker = [{x = 250, amplitude = 0.02, period = 10}]
        sponge = [{side = "west", width = 170}, {side = "east", width = 170}]
        time.end = 1300
        output.statistics_from = 1100
        gauge = [{x = 400}]""")
    assert result.mean_surface.values == pytest.approx(3, abs=0.01)
    assert result.gauge_hm0[0] == pytest.approx(0.02 * 8**0.5, rel=0.03)
    assert result.gauge_tp[0] == pytest.approx(10, rel=0.01)
    assert result.gauge_tm10[0] == pytest.approx(10, rel=0.01)


def test_a_tide_covers_a_flat_and_spares_the_polder_behind(undular):
    result = undular.run("""
        grid = {x = [0, 2000], y = [0, 400], dx = 25}
        boundary = {x = "open", y = "open"}
        physics = {equations = "coastal", dispersion = false, manning = 0.03}
        bed.elevation = "x < 1500 ? x/300 - 4 + 0.15*sin(x/20) : 0.5"
        structure = [{line = [[1500, 0], [1500, 400]], crest = 3}]
        tide.level = "2*sin(pi*t/20000)^2"
        time.end = 10000""")
    last = result.isel(time=-1)
    assert last.surface.sel(x=slice(0, 1450)).values == pytest.approx(
        2, abs=0.02)
    assert (result.max_depth.sel(x=slice(1500, None)) == 0).all()


def test_the_shipped_storm_tide_fills_its_polder(undular):
    shutil.copy(ROOT / "examples/cases/polder.toml", undular.folder)
    said = undular("run", "polder.toml")
    assert "warning" not in said and "l/s/m" in said and "unsafe" in said
    result = undular.open("polder.nc")
    behind = result.h[-1].sel(x=slice(1030, None))
    weights = np.r_[17, 59, 43, 49, [48] * 93, 49, 43, 59, 17] / 48
    volume = 400 * (behind.values.sum(1) @ weights)
    assert result.section_volume[0] == pytest.approx(volume, rel=1e-9)
    # A broad-crested weir, 340 m long.
    head = 1 + 2.2 * np.sin(np.pi * np.arange(14400) / 14400)**2 - 2.6
    weir = (340 * 1.7 * head.clip(0)**1.5).sum()
    assert volume == pytest.approx(weir, rel=0.2)
    assert "three nodes wide" in undular("check", "polder.toml",
                                         "--set=structure[1].width=0")


@pytest.mark.parametrize("more, words", [
    ('tide.level = "1/(t - 44712)"', "finite"),
    ('tide.level = "150*sin(t/7000)"', "in metres"),
    ("tide.memory = 100", "tide.level"),
    ("initial.sea = 9000", "outside the grid"),
    ("initial.lake = {x = 100, level = -11}", "raise it"),
    ("initial = {sea = 10, lake = {x = 100, level = 1}}", "joined to the sea"),
    ("initial.sea = 10\nstructure = {x = [0, 50], crest = 1}", "is dry")])
def test_a_wrong_level_is_refused(undular, more, words):
    undular.refuses(BASIN + more, words)
