"""The command under mpirun gives the one-process run's single file."""

import os
import resource
import signal
import subprocess
import time

import pytest
from conftest import BAY, SHORE, assert_same
from test_beds import WRITERS, case, slope

FIXED = BAY.replace("[numerics]", "[numerics]\nstep = 0.0625")


@pytest.mark.parametrize("ranks", [1, 2, 3, 4, 6])
def test_ranks_change_nothing(undular, ranks):
    periodic = FIXED + '[boundary]\ny = "periodic"\n'
    split = undular.run(periodic, ranks=ranks)
    assert_same(split, undular.run(periodic), 1e-12)
    assert split.ranks == ranks

    # The error norm's last digits depend on the ranks. A step that is at the
    # edge of stability would magnify them, so accuracy sets it here.
    adaptive = BAY.replace("[numerics]", "[numerics]\ntolerance = 1e-8")
    split, alone = undular.run(adaptive, ranks=ranks), undular.run(adaptive)
    assert_same(split, alone, 1e-8)
    assert split.steps == alone.steps


@pytest.mark.parametrize("ranks", [2, 3, 4])
def test_the_stability_limit_does_not_depend_on_the_ranks(undular, ranks):
    step_between_ranks = """
        grid = {x = [0.0, 100.0], nx = 100}
        boundary.x = "periodic"
        physics.lambda = 20000.0
        bed.elevation = "x < 49.5 ? -1 : -50"
        initial.surface = "0.001*sin(2*pi*x/10)"
        numerics = {order = 2, method = "rk4"}
        time.end = 0.5
        """
    bay = BAY.replace("[numerics]", "[numerics]\nmethod = 'rk4'")
    for text in step_between_ranks, bay:
        split, alone = undular.run(text, ranks=ranks), undular.run(text)
        assert_same(split, alone)
        assert split.steps == alone.steps


@pytest.mark.parametrize("ranks", [2, 3, 6])
def test_coastal_results_are_bit_identical(undular, ranks):
    flags = ["--set", "boundary.y=periodic"] if ranks == 6 else []
    split = undular.run(SHORE, *flags, ranks=ranks)
    alone = undular.run(SHORE, *flags)
    assert_same(split, alone)
    assert split.flooded_area == alone.flooded_area > 0


def test_a_friction_map_reaches_across_ranks(undular):
    case = (FIXED.replace("manning = 0.02", 'manning = "(x + y)/4000"')
            + '[boundary]\nx = "periodic"\n')
    assert_same(undular.run(case, ranks=6), undular.run(case), 1e-12)


@pytest.mark.parametrize("name", ["area.tif", "esri.asc", "points.xyz"])
def test_each_rank_reads_its_own_window(undular, name):
    z = slope()
    z[3:6, 4:8] = float("nan")
    WRITERS[name](undular.folder / name, z)
    text = case(name, "bed.no_data = 'fill'\nbed.smooth = 20\ngrid.nx = 31")
    assert_same(undular.run(text, ranks=4), undular.run(text), 1e-12)


def test_a_checkpoint_moves_between_rank_counts(undular):
    whole = undular.run(FIXED)
    undular.run(FIXED, "--set", "time.end=4", ranks=3)
    undular("run", "case.toml", "--resume", "--set", "time.end=12", ranks=4)
    undular("run", "case.toml", "--resume")
    assert_same(undular.open(), whole, 1e-12)


def last_rank_of(launcher):
    found = subprocess.check_output(["pgrep", "-P", str(launcher.pid)])
    return int(found.split()[-1])


def test_a_signal_to_one_rank_ends_all(undular):
    undular.write(FIXED.replace("end = 20.0", "end = 1e5"))
    process = undular.start("run", "case.toml", ranks=3)
    undular.wait_for("case_gauges.csv", process)
    time.sleep(0.2)
    os.kill(last_rank_of(process), signal.SIGTERM)
    assert process.communicate(timeout=60)[0].count("Interrupted") == 1
    assert process.returncode == 128 + signal.SIGTERM
    assert undular.open().status == "interrupted"
    end = f"time.end={float(undular.open().time[-1]) + 8}"
    undular("run", "case.toml", "--resume", "--set", end, ranks=2)
    assert_same(undular.open(),
                undular.run(FIXED, "--set", end), 1e-12)


def test_a_full_disk_ends_all(undular):
    undular.write(FIXED.replace("end = 20.0", "end = 1e5"))
    process = undular.start("run", "case.toml", ranks=2)
    undular.wait_for("case_gauges.csv", process)
    limit = (undular.folder / "case.nc").stat().st_size + 200_000
    for rank in subprocess.check_output(
            ["pgrep", "-P", str(process.pid)]).split():
        resource.prlimit(int(rank), resource.RLIMIT_FSIZE, (limit, limit))
    assert process.communicate(timeout=60)[0].count("Cannot write") == 1
    assert process.returncode == 3 and undular.open().status == "failed"


@pytest.mark.parametrize("settings, status, words", [
    (["initial.u=x > 290 && y > 110 ? 1/0 : 0"], 2, "initial.u"),
    (["numerics.step=2"], 3, "became unstable"),
    (["grid.nx=9", "grid.ny=11"], 2, "largest count that works is 4"),
])
def test_an_error_is_told_once(undular, settings, status, words):
    undular.write(FIXED)
    flags = [word for setting in settings for word in ("--set", setting)]
    said = undular("run", "case.toml", *flags, ranks=6, status=status)
    assert said.count("error: ") == 1 and words in said
    assert status == 2 or undular.open().status == "failed"


def test_tasks_that_mpi_does_not_join_are_refused(undular):
    undular.write(FIXED)
    said = undular("run", "case.toml", status=2,
                   env={**os.environ, "SLURM_STEP_NUM_TASKS": "4"})
    assert "started 4 tasks" in said and "--mpi=pmix" in said
    assert list(undular.contents()) == ["case.toml"]
