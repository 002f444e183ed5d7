"""What a run writes, as xarray, GDAL and a CSV reader see it."""

import csv
import os
import pty
import shutil
import subprocess

import numpy as np
import pytest
import xarray
from conftest import BAY, ROOT, UNDULAR, assert_same
from osgeo import gdal
from PIL import Image


def test_the_file_follows_its_contract(undular):
    result = undular.run(BAY)
    shapes = {("y", "x"): "bed max_surface max_speed wave_height",
              ("time", "y", "x"): "surface h u v",
              ("time",): "mass energy",
              ("gauge_time", "gauge"): "gauge_surface gauge_u gauge_v",
              ("gauge",): "gauge_name gauge_x gauge_y"}
    for dimensions, names in shapes.items():
        for name in names.split():
            assert result[name].dims == dimensions
    assert all(v.attrs["units"] for v in result.variables.values())
    assert list(result.time) == [0, 4, 8, 12, 16, 20]
    assert list(result.gauge_name) == ["mouth", "lee"]
    np.testing.assert_array_equal(result.gauge_time, np.arange(81) / 4)
    expected = {"Conventions": "CF-1.8", "case": BAY, "format_version": 1,
                "ranks": 1, "status": "complete", "title": "A bay"}
    assert expected.items() <= result.attrs.items()
    assert result.rhs_evaluations > 5 * result.steps > 0
    assert result.stepping_seconds > 0
    assert result.undular_version in undular("--version")

    land = result.bed > -1
    assert 0 < land.sum() < 100
    for name in "surface h u v max_surface max_speed wave_height".split():
        assert (result[name].isnull() == land).all()
    assert abs(result.h + result.bed - result.surface).max() < 1e-14
    assert not (result.surface[1:] > result.max_surface).any()
    raster = gdal.Open(f'NETCDF:"{undular.folder / "case.nc"}":bed')
    assert raster.GetGeoTransform() == (-2.5, 5, 0, 122.5, 0, -5)
    np.testing.assert_array_equal(raster.ReadAsArray()[::-1], result.bed)


def test_the_obstacle_case_matches_the_converged_run(undular):
    shutil.copy(ROOT / "examples/cases/gaussian_obstacle.toml", undular.folder)
    undular("run", "gaussian_obstacle.toml")
    result = undular.open("gaussian_obstacle.nc")
    x, h = np.loadtxt(ROOT / "tests/reference/obstacle_converged.csv",
                      delimiter=",", unpack=True)
    line = result.h[-1].sel(y=0, x=slice(5, 20))
    assert np.sqrt(np.mean((line.values - np.interp(line.x, x, h))**2)) < 2e-4
    assert abs(result.mass[-1] / result.mass[0] - 1) < 1e-13


@pytest.mark.parametrize(
    "name", ["flume", "harbour", "tsunami", "rip_channel", "town", "marina",
             "landslide"])
def test_the_shipped_cases_run_without_a_warning(undular, name):
    for path in (ROOT / "examples/cases").glob(f"{name}[._]*"):
        shutil.copy(path, undular.folder)
    said = undular("run", f"{name}.toml",
                   *["--set=time.end=220"] * (name == "marina"))
    assert "warning" not in said and "\r" not in said and "\033" not in said
    result = undular.open(f"{name}.nc")
    gauges = result.gauge_surface
    assert name in ("town", "landslide") or np.isfinite(gauges).all()
    assert gauges.size and (gauges.std("gauge_time") > 1e-3).all()
    if name == "harbour":
        # The breakwater sends most of the sea back, over the line at x = 200.
        height = result.wave_height.mean("y")
        around = float(height.sel(x=slice(280, 440)).mean())
        assert float(height.sel(x=slice(160, 240)).max()) < 1.3 * around
        assert around < 2**0.5


@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples/validation").glob("*.toml")),
    ids=lambda path: path.stem)
def test_the_benchmarks_cases_get_no_warning(undular, path, request):
    text = path.read_text(encoding="utf-8")
    if '"data/' in text:
        data = request.getfixturevalue("surveys").parent
        text = text.replace('"data/', f'"{data}/')
    undular.write(text)
    warnings = undular("check", "case.toml").split("warning")[1:]
    # That slide is too short for the model, as its page says.
    assert ["is short" in warning for warning in warnings] == (
        [True] * (path.stem == "slide_basin")), warnings


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/release_1/cases").glob("*.toml")),
    ids=lambda path: path.stem)
def test_the_first_release_s_cases_still_run(undular, path):
    result = undular.run(path.read_text(encoding="utf-8"))
    assert result.status == "complete" and result.format_version == 1
    assert result.max_speed.max() > 0.01


@pytest.mark.parametrize("names", ["ocean ocean_bay", "rip_channel", "town"])
def test_the_second_release_s_cases_still_run(undular, names):
    shutil.copytree(ROOT / "tests/release_1_1/cases", undular.folder,
                    dirs_exist_ok=True)
    for name in names.split():
        undular("run", f"{name}.toml", *["--set=time.end=60", (
            "--set=output.statistics_from=0")] * ("ocean" not in name))
        result = undular.open(f"{name}.nc")
        assert result.status == "complete" and result.max_speed.max() > 0.01


def test_the_ocean_floods_its_bay(undular):
    for name in "ocean", "ocean_bay":
        shutil.copy(ROOT / f"examples/cases/{name}.toml", undular.folder)
    for name in "ocean", "ocean_bay":
        assert "warning" not in undular("run", f"{name}.toml")
    bay = undular.open("ocean_bay.nc")
    assert bay.max_runup > 1 and bay.flooded_area > 1e6


def test_a_wavemaker_in_a_case_delivers_its_amplitude(undular):
    result = undular.run("""
        grid = {y = [0, 400], dy = 2, x = [0, 8], nx = 5}
        boundary.x = "periodic"
        bed.elevation = -4
        wavemaker = [{y = 130, amplitude = 0.002, period = 8}]
        sponge = [{side = "south", width = 100}, {side = "north", width = 100}]
        time.end = 160
        output.statistics_from = 120""")
    height = result.wave_height.sel(y=slice(180, 290))
    assert abs(height / (0.002 * 8 ** 0.5) - 1).max(skipna=False) < 0.02


def test_a_series_is_played_back(undular):
    times = np.arange(0, 60, 0.25)
    pulse = 0.001 * np.exp(-((times - 20) / 5) ** 2)
    np.savetxt(undular.folder / "paddle.csv", np.c_[100 * pulse, times / 60],
               header="eta (cm),time (min)", delimiter=",", comments="")
    result = undular.run("""
        grid = {x = [-200, 200], dx = 0.5}
        physics.equations = "shallow-water"
        wavemaker = [{x = 0, series = "paddle.csv"}]
        gauge = [{x = 62.642}]
        time.end = 55""")
    expected = np.interp(result.gauge_time - 20, times, pulse)
    np.testing.assert_allclose(result.gauge_surface[:, 0], expected, rtol=0,
                               atol=2e-5)
    np.savetxt(undular.folder / "paddle.csv", np.c_[times, 2 * pulse])
    undular.refuses(result.case, "series", "changed", flags=["--resume"])
    np.savetxt(undular.folder / "paddle.csv", np.c_[times + 99, pulse])
    undular.refuses(result.case, "outside the run")


def test_the_least_case_is_a_1d_lake_at_rest(undular):
    result = undular.run("[grid]\nx = [0, 10]\nnx = 11\n[time]\nend = 1\n")
    assert result.sizes == {"x": 11, "y": 1, "time": 2}
    assert (result.h == 1).all() and (result.v == 0).all()


def test_single_precision_and_relaxation(undular):
    case = """
        grid = {x = [-20, 20], dx = 0.2}
        initial.surface = "0.2*exp(-x^2)"
        time = {start = -1, end = 4}
        numerics.method = "rk4" """
    precise = undular.run(case, "--set", "numerics.conserve_energy=true")
    assert abs(precise.energy[1] / precise.energy[0] - 1) < 1e-13
    assert float(precise.surface[0].sel(x=1, method="nearest")) == (
        pytest.approx(0.2 / np.e))
    rough = undular.run(case, "--set", "numerics.precision=single")
    assert rough.h.dtype == np.float32 and precise.h.dtype == np.float64
    assert abs(rough.h - precise.h).max(skipna=False) < 5e-5


def test_gauge_names_stay_text_in_csv(undular):
    names = ['=HYPERLINK("a")', "007", "a,b", "-Süd $(touch x)"]
    gauges = "".join(f"[[gauge]]\nname = '{name}'\nx = {150 + n}\ny = 9\n"
                     for n, name in enumerate(names))
    result = undular.run(BAY[:BAY.index("[[gauge]]")] + gauges)
    assert list(result.gauge_name) == names
    with open(undular.folder / "case_gauges.csv", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    assert header[1::3] == ["'=HYPERLINK(\"a\")_surface", "007_surface",
                            "a,b_surface", "'-Süd $(touch x)_surface"]
    table = np.array(rows, dtype=float)
    np.testing.assert_array_equal(table[:, 0], result.gauge_time)
    np.testing.assert_array_equal(table[:, 2::3], result.gauge_u)
    undular("plot", "case.nc")
    assert not (undular.folder / "x").exists()


def test_overrides_are_recorded_as_a_case_that_runs_the_same(undular):
    first = undular.run(BAY, "--set", "grid.dx=6", "--set", "gauge[2].y=30",
                        "--set", "wavemaker.seed=4", "--set", "title=2 bays")
    assert first.x.size == 51 and first.gauge_y[1] == 30
    assert first.title == "2 bays"
    assert_same(first, undular.run(first.case))


def test_check_reports_and_writes_nothing(undular):
    undular.write(BAY)
    said = undular("check", "case.toml")
    for words in ("61 x 25 nodes", "depth", "% of the nodes", "lambda",
                  "nodes per wavelength", "is left out", "step",
                  "memory", "disk"):
        assert words in said
    assert list(undular.contents()) == ["case.toml"]
    assert "Kokkos" in undular("--version")


def test_plots_are_pictures_and_animations(undular):
    undular.run(BAY)
    (undular.folder / "case.nc").rename(undular.folder / "a; touch b.nc")
    undular("plot", "a; touch b.nc")
    picture = Image.open(undular.folder / "a; touch b.png")
    assert np.asarray(picture.convert("L")).std() > 20
    undular("plot", "a; touch b.nc", "--output", "waves.gif")
    assert Image.open(undular.folder / "waves.gif").n_frames == 6
    assert "cannot read" in undular("plot", "case.toml", status=2)
    assert not (undular.folder / "b.nc").exists()


def test_a_terminal_gets_a_bar_and_a_log_gets_lines(undular):
    undular.write(BAY.replace("end = 20.0", "end = 1e4"))
    ours, theirs = pty.openpty()
    process = subprocess.Popen([UNDULAR, "run", "case.toml"],
                               cwd=undular.folder, stdout=theirs)
    shown = b""
    while b"%  t = " not in shown:
        shown += os.read(ours, 1024)
    process.kill()
    process.wait()
    assert b"\r\033[K[" in shown
    process = undular.start("run", "case.toml", "--overwrite")
    line = next(line for line in process.stdout if line.endswith(" left\n"))
    process.kill()
    process.wait()
    assert "\033" not in line and "%  t = " in line
    assert xarray.load_dataset(undular.folder / "case.nc").status == "running"
