"""The coastal model, from a case file to its results and picture."""

import shutil
import signal
import time

import numpy as np
import pytest
from conftest import BAY, ROOT, SHORE, assert_same
from PIL import Image

# Synolakis's breaking solitary wave.
BEACH = """
grid = {x = [-15.0, 60.0], dx = 0.1}
physics = {equations = "coastal", manning = 0.01}
bed.elevation = "max(-x/19.85, -1)"
initial.solitary = [{amplitude = 0.28, x = 25.0, direction = 180.0}]
time.end = 18.0
output = {interval = 3.0, wet_depth = 0.001, arrival_height = 0.14}
gauge = [{name = "sea", x = 21.0}, {name = "beach", x = -4.0}]
"""


def test_a_wave_breaks_and_runs_up_a_beach(undular):
    undular.write(BEACH)
    said = undular("run", "case.toml")
    result = undular.open().isel(y=0)
    assert result.format_version == 2
    assert abs(result.max_runup - 0.55) < 0.055  # the laboratory's, to 10%
    assert f"max_runup {result.max_runup:.4g} m" in said
    assert result.flooded_area == pytest.approx(
        0.1 * ((result.max_depth > 0) & (result.x < 0.01)).sum())
    assert result.breaking_share.sel(x=slice(0, 8)).max() > 0.02
    assert result.breaking_share.sel(x=slice(20, 60)).max() == 0
    np.testing.assert_allclose(result.mass, result.mass[0], rtol=1e-13)

    dry = result.h <= 0.001
    assert result.h.min() == 0 and dry.any()
    for name in ("surface", "u", "v"):
        assert (result[name].isnull() == dry).all()
    assert (result.max_surface.isnull() == (result.max_depth == 0)).all()

    # At x = 21 the surface starts at 0.04 m. It is 0.14 m higher than that
    # 1.70 m ahead of the crest, which moves at 3.54 m/s.
    arrival = result.arrival_time.sel(x=[21, -4, -14], method="nearest")
    assert arrival[0] == pytest.approx((4 - 1.70) / 3.54, abs=0.03)
    assert arrival[2].isnull()
    wet = result.gauge_time[result.gauge_surface[:, 1].notnull()]
    assert wet[0] == pytest.approx(arrival[1], abs=0.05)
    rows = (undular.folder / "case_gauges.csv").read_text().splitlines()
    assert rows[1].endswith(",,,")
    undular("plot", "case.nc")
    undular("plot", "case.nc", "--output", "case.gif")
    # The animation's palette keeps the ground's own colour.
    pixels = np.asarray(Image.open(undular.folder / "case.gif").convert("RGB"))
    is_ground = abs(pixels - np.array([0xcd, 0xbf, 0x9f])).max(axis=2) <= 2
    assert is_ground.mean() > 0.05


def test_means_follow_a_steady_current(undular):
    result = undular.run("""
grid = {x = [0, 50], y = [0, 20], dx = 2}
boundary = {x = "periodic", y = "periodic"}
physics = {equations = "coastal", still_level = 2, dispersion = false}
initial = {surface = 2.25, u = 0.5, v = -0.25}
time.end = 10
output.statistics_from = 4
""")
    for name, value in [("mean_surface", 2.25), ("mean_u", 0.5),
                        ("mean_v", -0.25), ("max_depth", 1.25)]:
        np.testing.assert_allclose(result[name], value, rtol=1e-12)
    assert result.arrival_time.isnull().all()
    assert (result.max_runup, result.flooded_area) == (0, 0)


def test_a_dam_breaks_with_no_still_water(undular):
    result = undular.run("""
grid = {x = [-10, 10], nx = 400}
physics = {equations = "coastal", dispersion = false}
bed.elevation = 0
initial.surface = "x < 0 ? 1 : 0"
time.end = 1
""")
    ritter = np.clip((2 * 9.81**0.5 - result.x).clip(0)**2 / (9 * 9.81), 0, 1)
    assert abs(result.h[-1, 0] - ritter).mean() < 1.15 * 3.7e-3


@pytest.mark.parametrize("equations", ["sgn", "coastal"])
def test_friction_may_be_a_formula_or_a_map(undular, equations):
    case = f"""
grid = {{x = [0, 40], y = [0, 400], dx = 8}}
boundary.x = "periodic"
physics.equations = "{equations}"
numerics.method = "{'rk4' if equations == 'coastal' else 'rk35'}"
initial.u = 0.5
time.end = 2
"""
    (undular.folder / "n.xyz").write_text("".join(
        f"{x} {y} {0.02 + y / 1e4}\n" for x in (0, 40) for y in (0, 400)))
    for key in ['manning = "0.02 + y/10000"', 'manning_file = "n.xyz"']:
        result = undular.run(f"physics.{key}" + case)
        n = 0.02 + result.y / 1e4
        np.testing.assert_allclose(
            result.u[-1, :, 0], 0.5 / (1 + 9.81 * n**2), rtol=1e-5)
    undular.refuses('physics.manning = "30 + x"' + case, "Strickler",
                    flags=["--overwrite"])


def test_the_kahului_survey_floods(undular, surveys):
    case = f"""
bed.file = "{surveys / 'kahului_sample_1s.tt2'}"
initial.surface = "y > 1000 ? 3*((y - 1000)/400)^2 : 0"
time.end = 300
"""
    undular.write(case)
    assert 'physics.equations = "coastal"' in undular("check", "case.toml")
    result = undular.run('physics.equations = "coastal"' + case)
    assert result.surface[0].isnull().mean() < 0.47
    assert result.flooded_area > 1e4 and 0.5 < result.max_runup < 6
    np.testing.assert_allclose(result.mass, result.mass[0], rtol=1e-13)
    undular("plot", "case.nc")


@pytest.mark.parametrize("setting, words", [
    ("physics.lambda=500", 'only for equations = "sgn"'),
    ("numerics.damping=1", '"sgn" and "shallow-water"'),
    ("numerics.conserve_energy=true", "conserve_energy"),
    ("numerics.tolerance=1e-4", "adaptive"),
    ("numerics.order=8", "Order 8"),
    ("physics={equations='coastal', dispersion=false, breaking=true}", "bore"),
])
def test_what_cannot_apply_is_refused(undular, setting, words):
    undular.refuses(SHORE, words, flags=["--set", setting])


@pytest.mark.parametrize("setting", [
    "physics.dispersion=false", "physics.breaking=false",
    "output.wet_depth=0.1", "output.arrival_height=0.1"])
def test_other_equations_refuse_its_keys(undular, setting):
    undular.refuses(BAY, 'only for equations = "coastal"',
                    flags=["--set", setting])


def test_a_failed_run_keeps_its_last_good_state(undular):
    undular.write(SHORE)
    said = undular("run", "case.toml", "--set", "numerics.step=1", status=3)
    assert "became unstable at t = " in said and "near x = " in said
    result = undular.open()
    assert result.status == "failed" and np.isfinite(result.h[-1]).all()


@pytest.mark.long
@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_kill_and_a_resume_change_no_bit(undular, precision):
    case = SHORE.replace("end = 40.0", "end = 600.0").replace(
        "[output]", f"[numerics]\nprecision = '{precision}'\n"
        "[output]\ncheckpoint_interval = 7.0")
    whole = undular.run(case)
    (undular.folder / "case.checkpoint").unlink()
    process = undular.start("run", "case.toml", "--overwrite")
    undular.wait_for("case.checkpoint", process)
    time.sleep(0.05)
    process.kill()
    assert process.wait() == -signal.SIGKILL
    undular("run", "case.toml", "--resume")
    assert_same(undular.open(), whole)
    assert undular.open().max_runup == whole.max_runup > 0


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("method", ["rk4", "split"])
def test_stored_files_open_and_resume(undular, version, method):
    shutil.copytree(ROOT / f"tests/formats/{version}", undular.folder,
                    dirs_exist_ok=True)
    stored = undular.open()
    assert (stored.format_version, stored.status) == (2, "complete")
    undular("plot", "case.nc")
    further = ["--set=time.end=4", f"--set=numerics.method={method}"]
    undular("run", "case.toml", "--resume", *further)
    resumed = undular.open()
    np.testing.assert_array_equal(resumed.h[:3], stored.h)
    np.testing.assert_array_equal(resumed.gauge_u[:9], stored.gauge_u)
    np.testing.assert_allclose(resumed.mass, stored.mass[0], rtol=1e-14)
    assert (resumed.max_depth >= stored.max_depth).all()

    undular("run", "case.toml", "--overwrite", *further)
    fresh = undular.open()
    if (version, method) == (3, "split"):
        assert_same(resumed, fresh, 1e-10)
    # Another method or release made the first half, and no more than that
    # difference may be carried on.
    apart = abs(resumed.h - fresh.h).max(("x", "y"))
    moved = abs(fresh.h[-1] - fresh.h[2]).max()
    assert apart[-1] <= 2 * apart[2] + 1e-10 and apart[-1] < moved / 2
