"""Nothing is lost: signals, kills, failures, full disks and old files."""

import resource
import shutil
import signal
import time

import numpy as np
import pytest
from conftest import BAY, ROOT, assert_same

LONG = BAY.replace("end = 20.0", "end = 400.0")
SAVING = LONG.replace("[output]", "[output]\ncheckpoint_interval = 30.0")


@pytest.fixture
def unbroken(undular):
    result = undular.run(LONG)
    table = (undular.folder / "case_gauges.csv").read_bytes()
    for name in undular.contents():
        (undular.folder / name).unlink()

    def check():
        resumed = undular.open()
        assert_same(resumed, result)
        assert (resumed.status, resumed.steps) == ("complete", result.steps)
        assert (undular.folder / "case_gauges.csv").read_bytes() == table
    return check


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_run_that_resumes_bit_for_bit(undular, unbroken,
                                                       number):
    undular.write(LONG)
    process = undular.start("run", "case.toml")
    undular.wait_for("case_gauges.csv", process)
    time.sleep(0.1)
    process.send_signal(number)
    assert "--resume" in process.communicate()[0]
    assert process.returncode == 128 + number
    assert undular.open().status == "interrupted"
    undular("run", "case.toml", "--resume")
    unbroken()


@pytest.mark.parametrize("case, first", [(SAVING, "case.checkpoint"),
                                         (LONG, "case_gauges.csv")],
                         ids=["with checkpoints", "before the first"])
def test_a_run_survives_being_killed_again_and_again(undular, unbroken, case,
                                                     first):
    undular.write(case)
    for attempt, delay in enumerate([0.03, 0.2, 0.25, 0.3]):
        process = undular.start("run", "case.toml", *["--resume"][:attempt])
        undular.wait_for(first, process)
        time.sleep(delay)
        process.kill()
        process.communicate()
        assert attempt > 0 or undular.open().status == "running"
        assert undular.open().mass.notnull().all()
    undular("run", "case.toml", "--resume")
    unbroken()


def test_a_full_disk_leaves_a_readable_run_that_resumes(undular, unbroken):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000))
    undular.write(SAVING)
    said = undular("run", "case.toml", status=3, preexec_fn=limit)
    assert "Cannot write case.nc" in said and "free space" in said
    partial = undular.open()
    assert partial.status == "failed" and partial.time.size > 20
    assert (partial.h[:, 0, 0] > 5).all()
    undular("run", "case.toml", "--resume")
    unbroken()


def test_a_finished_run_is_extended(undular):
    fixed = BAY.replace("[numerics]", "[numerics]\nstep = 0.0625")
    whole = undular.run(fixed)
    undular.run(fixed, "--set", "time.end=8")
    undular("run", "case.toml", "--resume")
    assert_same(undular.open(), whole)
    undular("run", "case.toml", "--resume")
    assert_same(undular.open(), whole)
    undular("run", "case.toml", "--resume", "--set", "time.end=22")
    undular("run", "case.toml", "--resume", "--set", "time.end=28",
            "--set", "numerics.damping=2")
    assert list(undular.open().time[-4:]) == [20, 22, 24, 28]
    assert undular.open().gauge_surface.notnull().all()


def test_a_changed_case_is_refused_by_name(undular):
    undular.run(BAY)
    for old, new, words in [
            ("nx = 61", "nx = 62", "grid along x changed"),
            ("x/150", "x/151", "bed changed"),
            ("min_depth = 1.0", "min_depth = 3.0", "and is land"),
            ("damping = 1.0", "precision = 'single'", "precision changed"),
            ("height = 0.2", "height = 0.3", "wavemaker[1].height"),
            ("y = 40.0", "y = 41.0", "gauge[2].y"),
            ("end = 20.0", "end = 10.0", "before the checkpoint")]:
        undular.refuses(BAY.replace(old, new), words, flags=["--resume"])


def test_results_are_never_overwritten_unasked(undular):
    undular.refuses(BAY, "no checkpoint", flags=["--resume"])
    undular.run(BAY)
    undular.refuses(BAY, "case.nc exists", "--overwrite")
    undular.refuses(BAY.replace("nx", "nz"), "nz", flags=["--overwrite"])
    (undular.folder / "case.checkpoint").unlink()
    undular.refuses(BAY, "no checkpoint", flags=["--resume"])
    (undular.folder / "case.nc").unlink()
    undular.refuses(BAY, "case_gauges.csv exists")


def test_a_running_case_cannot_be_started_twice(undular):
    undular.write(BAY.replace("end = 20.0", "end = 1e5"))
    process = undular.start("run", "case.toml")
    undular.wait_for("case_gauges.csv", process)
    try:
        for flag in ("--overwrite", "--resume"):
            assert "another run" in undular("run", "case.toml", flag, status=2)
    finally:
        process.kill()
        process.communicate()


def test_a_run_that_goes_dry_says_where(undular):
    undular.write("""
        grid = {x = [0, 100], dx = 0.25}
        bed = {elevation = "-2 + x/45", min_depth = 0.02}
        initial.surface = "-0.3*exp(-(x - 50)^2/100)"
        time.end = 60""")
    said = undular("run", "case.toml", status=3)
    assert "went dry at t = " in said and "near x = 8" in said
    assert "min_depth" in said
    result = undular.open()
    assert result.status == "failed" and 5 < result.time[-1] < 30
    assert np.nanmin(result.h[-1]) > 0


def test_files_of_format_1_open_and_resume(undular):
    shutil.copytree(ROOT / "tests/formats/1", undular.folder,
                    dirs_exist_ok=True)
    stored = undular.open()
    assert (stored.format_version, stored.status) == (1, "complete")
    undular("plot", "case.nc")
    undular("run", "case.toml", "--resume", "--set", "time.end=2")
    resumed = undular.open()
    np.testing.assert_array_equal(resumed.h[:3], stored.h)
    np.testing.assert_array_equal(resumed.gauge_u[:5], stored.gauge_u)
    undular("run", "case.toml", "--overwrite", "--set", "time.end=2")
    assert_same(resumed, undular.open(), 1e-12)
