"""The Python package, against the command and against exact solutions."""

import gc
import os
import runpy
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import warnings
from pathlib import Path

import numpy as np
import pandas
import pytest
import xarray

import undular

ROOT = Path(__file__).resolve().parents[2]
X, Y = np.linspace(0, 400, 41), np.linspace(0, 200, 21)
BASIN = {"grid": {"x": [0, 400], "y": [0, 200], "dx": 10},
         "physics": {"equations": "coastal", "dispersion": False},
         "bed": {"elevation": "-5 + x/200 + y/400"},
         "initial": {"surface": "0.1*cos(pi*x/400)"},
         "time": {"end": 40}}
FLUME = {"grid": {"x": [0, 2000], "dx": 5},
         "physics": {"equations": "coastal", "dispersion": False},
         "boundary": {"x": "open"}, "bed": {"elevation": -10},
         "gauge": [{"x": 0}], "time": {"end": 150}}
NEST = {"name": "inner", "x": [100, 300], "y": [50, 150], "dx": 5}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with warnings.catch_warnings():
        warnings.simplefilter("error", undular.CaseWarning)
        yield tmp_path


def command(*words):
    return subprocess.run([sys.executable, "-m", "undular", *words],
                          capture_output=True, text=True)


@pytest.mark.parametrize("case, end", [("town", 60), ("flume", 70)])
def test_a_run_is_the_command_s_bit_for_bit(case, end):
    shutil.copy(ROOT / f"examples/cases/{case}.toml", "case.toml")
    assert not command("run", "case.toml", f"--set=time.end={end}").returncode
    expected = xarray.load_dataset("case.nc", decode_timedelta=False)
    with pytest.raises(undular.InputError, match="overwrite=True"):
        undular.run("case.toml", {"time.end": end})
    result = undular.run(Path("case.toml"), {"time.end": end}, overwrite=True)
    assert result.equals(expected)


def test_a_dict_leaves_nothing_and_its_nests_have_names(folder):
    result = undular.run({**BASIN, "nest": [NEST]})
    inner = undular.nests(result)["inner"]
    assert inner.x.size == 41 and inner.time[-1] == 40
    here = {"x": 200, "y": 100}
    assert abs(inner.surface.sel(here) - result.surface.sel(here)).max() < 2e-3
    titles = [axes.get_title() for axes in undular.plot(result).axes]
    assert any("nests" in title for title in titles)
    assert not list(folder.iterdir())


@pytest.mark.parametrize("form", [
    lambda z: z.values, lambda z: np.asfortranarray(z.values),
    lambda z: z.values.astype("f4"), lambda z: z, lambda z: z.T,
    lambda z: z[::-1], lambda z: z.assign_coords(time=3.0),
    lambda z: (100 * z).assign_attrs(units="cm")])
@pytest.mark.parametrize("as_override", [False, True])
def test_a_map_may_be_an_array(form, as_override):
    bed = xarray.DataArray(-5 + X / 200 + Y[:, None] / 400, {"y": Y, "x": X},
                           ("y", "x"))
    result = (undular.run(BASIN, {"bed.elevation": form(bed - 1)})
              if as_override
              else undular.run({**BASIN, "bed": {"elevation": form(bed - 1)}}))
    assert abs(result.bed - (bed - 1)).max(skipna=False) < 1e-5


def test_arrays_serve_nests_friction_and_shapes():
    rough = xarray.DataArray(np.full((2, 2), 0.05),
                             {"y": [-10, 210], "x": [-10, 410]}, ("y", "x"))
    typed = undular.run(BASIN, {"physics.manning": 0.05})
    assert abs(undular.run(BASIN, {"physics.manning": rough}).u
               - typed.u).max(skipna=False) < 1e-7
    result = undular.run({
        **BASIN, "nest": [{**NEST, "x": np.array([100, 300]), "dx": np.int8(5),
                           "bed": {"elevation": np.full((21, 41), -3.75)}}]})
    assert undular.nests(result)["inner"].bed[10, 20] == -3.75


@pytest.mark.parametrize("index", [
    lambda t: t, lambda t: pandas.to_timedelta(t, "s"),
    lambda t: pandas.Timestamp("2020-01-01") + pandas.to_timedelta(t, "s"),
    lambda t: pandas.Timestamp("2020-01-01 09:00+09:00")
    + pandas.to_timedelta(t, "s")])
@pytest.mark.parametrize("key", ["series", "elevation"])
def test_a_record_may_be_a_series(index, key):
    t = np.arange(0, 150.5, 0.5)
    wave = pandas.Series(0.01 * np.exp(-((t - 70) / 20)**2), index(t))
    result = undular.run(
        {**FLUME, "incoming": [{"side": "west", key: wave}]},
        {"time.origin": np.datetime64("2020-01-01")})
    assert result.gauge_surface.max() == pytest.approx(0.01, rel=0.02)
    peak = result.gauge_time.values[result.gauge_surface.values.argmax()]
    seconds = (peak - np.datetime64("2020-01-01")) / np.timedelta64(1, "s")
    assert seconds == pytest.approx(70, abs=1.5)


@pytest.mark.parametrize("overrides, words", [
    ({"grid.nz": 3}, "nz"),
    ({"bed.elevation": np.zeros((41, 21))}, r"\(ny, nx\)"),
    ({"bed.elevation": np.full((21, 41), np.nan)}, "finite"),
    ({"bed.elevation": np.ma.masked_less(-np.ones((21, 41)), 0)}, "finite"),
    ({"bed.elevation": np.zeros((2, 21, 41))}, "shape"),
    ({"bed.elevation": np.zeros((21, 41), complex)}, "real numbers"),
    ({"bed.elevation": xarray.DataArray(np.zeros((3, 3)))}, "the DataArray"),
    ({"bed.elevation": abs}, "cannot be a builtin"),
    ({"bed.file": np.zeros((21, 41))}, "DataArray for a map")])
def test_bad_input_is_an_exception(folder, overrides, words):
    with pytest.raises(ValueError, match=words) as raised:
        undular.run(BASIN, overrides)
    assert isinstance(raised.value, undular.InputError)
    assert not list(folder.iterdir())


def test_messages_and_reports_are_the_command_s():
    shutil.copytree(ROOT / "tests/inputs/fault-off-the-grid", ".",
                    dirs_exist_ok=True)
    said = command("check", "case.toml")
    with pytest.warns(undular.CaseWarning, match="outside the grid") as heard:
        report = undular.check("case.toml")
    assert heard[0].filename == __file__
    assert f"warning: {heard[0].message}\n" in said.stderr
    assert f"grid{' ' * 17}{dict(report.facts)['grid']}\n" in said.stdout
    with pytest.raises(undular.CaseWarning):
        undular.run("case.toml")
    assert not Path("case.nc").exists()
    Path("case.toml").write_text("[grid]\nnz = 3\n")
    with pytest.raises(undular.InputError) as raised:
        undular.run("case.toml")
    assert f"error: {raised.value}\n" == command("run", "case.toml").stderr


@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_callback_sees_the_fields_and_may_stop(precision):
    case = {**BASIN, "bed": {"elevation": -5 + X / 200 + 0 * Y[:, None]},
            "numerics": {"precision": precision},
            "output": {"file": "basin.nc", "interval": 10}}
    whole = undular.run(case)
    seen = []

    def watch(now):
        seen.append(now)
        return now.time >= 20

    part = undular.run(case, callback=watch, interval=10, overwrite=True)
    assert [now.time for now in seen] == [0, 10, 20]
    assert abs(seen[2].surface - whole.surface[2]).max(skipna=False) < 1e-6
    assert part.status != "complete"
    assert undular.run(case, resume=True).surface.equals(whole.surface)
    with pytest.raises(undular.InputError, match="bed"):
        undular.run(case, {"bed.elevation": np.full((21, 41), -4)},
                    resume=True)


def test_a_callback_may_watch_a_nest_or_fail():
    sizes = []
    undular.run({**BASIN, "nest": [NEST]}, interval=20, watched="inner",
                callback=lambda now: sizes.append(float(now.x[0])))
    assert set(sizes) == {100}
    with pytest.raises(ZeroDivisionError):
        undular.run(BASIN, callback=lambda now: 1 / 0, interval=1)
    with pytest.raises(undular.Error, match="callback cannot"):
        undular.run(BASIN, callback=lambda now: undular.run(BASIN), interval=1)


def test_ctrl_c_leaves_a_checkpoint():
    """The timer's thread runs only because the GIL is released."""
    # A shell's background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    case = {**BASIN, "time": {"end": 1e9}, "output": {"file": "long.nc"}}
    timer = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        undular.run(case, callback=lambda now: timer.start(), interval=2e9)
    assert Path("long.checkpoint").exists()
    assert xarray.load_dataset("long.nc").status == "interrupted"


def test_many_runs_on_many_threads_leave_nothing_open(capsys):
    first = undular.run(BASIN, progress=True)
    assert "% |" in capsys.readouterr().err
    gc.collect()
    opened = len(os.listdir("/proc/self/fd"))
    results = []
    threads = [
        threading.Thread(target=lambda: results.append(undular.run(BASIN)))
        for _ in range(8)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [result.equals(first) for result in results] == [True] * 8
    assert len(os.listdir("/proc/self/fd")) == opened


def test_the_manual_s_examples(caplog):
    shutil.copy(ROOT / "examples/cases/town.toml", ".")
    first = runpy.run_path(ROOT / "examples/python/first_run.py")
    assert first["result"].max_runup > 1 and Path("town.png").exists()
    sweep = runpy.run_path(ROOT / "examples/python/dike_sweep.py")
    crests, found = np.array(sweep["crests"]), np.array(sweep["overtopping"])
    eurotop = 1e3 * 0.09 * np.sqrt(9.81 * 2**3) * np.exp(
        -(1.5 * crests / 2)**1.3)
    assert (np.diff(found) < 0).all() and (found > 0.1 * eurotop).all()
    assert "unsafe side" in caplog.text


def test_saving_a_result_prints_nothing():
    script = (f"import undular; result = undular.run({BASIN!r}); "
              "result.to_netcdf('a.nc'); undular.plot(result)")
    done = subprocess.run([sys.executable, "-c", script], capture_output=True,
                          text=True, check=True)
    assert done.stderr == ""
