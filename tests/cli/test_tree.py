"""Nests within a case file, and what any nest takes from its parent."""

import re
import shutil
import signal

import numpy as np
import pytest
from conftest import ROOT, assert_same
from PIL import Image
from test_beds import write_tiff
from test_nests import CHILD, GAUGES, PARENT, WHOLE, run_all

TREE = WHOLE + GAUGES + """
[[nest]]
name = "inner"
inside = "child"
x = [5200, 6800]
y = [2400, 3600]
dx = 25
[[nest]]
name = "child"
x = [4400, 7600]
y = [1400, 4600]
dx = 50
[[nest]]
name = "beside"
x = [7000, 8600]
y = [400, 2000]
nx = 17
ny = 17
physics.manning = 0.02
gauge = [{name = "own", x = 8000, y = 1000}]
"""
GRIDS = ["case.nc", "case.child.nc", "case.inner.nc", "case.beside.nc"]

FLUME = """
grid = {x = [0, 70e3], dx = 200}
boundary.x = "open"
physics = {equations = "coastal", dispersion = false}
bed.elevation = -100
time.end = 1500
output.gauge_interval = 4
gauge = [{x = 35e3}]
"""
HUMP = 'initial.displacement = "exp(-((x - 10000)/2000)^2)"\n'
NEST = "[[nest]]\nname = 'bay'\nx = [20e3, 40e3]\ndx = 50\n"
FAULT = """fault = [{x = 26e3, y = 0, depth = 3e3, length = 200e3, \
width = 12e3, slip = 2, strike = 0, dip = 15, rake = 90%s}]
"""
SLIDE = """slide = [{thickness = "exp(-((x - 24e3 - 10*t)/2000)^2)", \
until = 300}]
"""


def gauge(undular, name):
    return undular.open(name).gauge_surface[:, 0]


def test_one_file_gives_what_three_do(undular):
    apart = run_all(undular)
    undular.write(TREE)
    said = undular("run", "case.toml", "--overwrite")
    assert "warning" not in said
    for name, expected in zip(("child", "inner"), apart):
        np.testing.assert_allclose(
            undular.open(f"case.{name}.nc").gauge_surface,
            expected.gauge_surface, atol=2e-3)
    assert list(undular.open("case.beside.nc").gauge_name) == ["own"]
    undular("plot", "case.nc")
    tall = Image.open(undular.folder / "case.png").height
    undular("plot", "case.inner.nc")
    assert tall > Image.open(undular.folder / "case.inner.png").height


def test_check_reports_the_whole_tree_and_writes_nothing(undular):
    undular.write(TREE)
    said = undular("check", "case.toml", "--set", "nest[1].nx=33",
                   "--set", "nest[1].ny=25")
    assert re.search(r"inner: grid +33 x \d+ nodes", said)
    assert "child: step" in said and "beside: memory" in said
    assert list(undular.contents()) == ["case.toml"]


def test_nests_with_case_files_run_on_request(undular):
    expected = run_all(undular)[1]
    for path in undular.folder.glob("*.nc"):
        path.unlink()
    assert "has not run yet" in undular("check", "inner.toml")
    assert "inner: grid" in undular("check", "case.toml", "--nests")
    undular("run", "case.toml", "--nests", "--overwrite")
    assert_same(undular.open("inner.nc"), expected)
    undular.write(CHILD + 'nest = [{case = "case.toml"}]', "child.toml")
    undular.refuses(PARENT, "loop", flags=["--overwrite"])


@pytest.mark.parametrize("old, new, words", [
    ("x = [5200, 6800]", "x = [4000, 6800]", "leaves its parent's grid"),
    ('name = "child"', 'name = "child"\ninside = "inner"', "loop"),
    ('inside = "child"', 'inside = "kid"', "no nest has that name"),
    ('name = "beside"', 'name = "Child"', "its own name"),
    ('name = "beside"', 'name = "a/b"', "letters"),
    ("dx = 25", "", "no spacing"),
    ("dx = 25", "dx = 25\nmanning = 0.02", "nest.manning"),
    ("dx = 25", "dx = 25\nphysics.maning = 0.02", "did you mean manning"),
    ("dx = 25", "dx = 25\ntime.end = 500", "after its parent's end"),
    ("dx = 25", "dx = 25\noutput.file = 'case.nc'", "another grid writes"),
    ("x = 8000", "x = 9000", "outside the grid"),
])
def test_a_wrong_tree_is_refused_before_any_work(undular, old, new, words):
    undular.refuses(TREE.replace(old, new), words)


def test_a_result_of_a_nest_is_never_lost(undular):
    undular.write("mine", "case.inner.nc")
    undular.refuses(TREE, "case.inner.nc exists")


@pytest.mark.long
def test_a_tree_resumes_bit_for_bit_on_any_ranks(undular):
    case = (TREE.replace("time.end = 400", "time.end = 1200\n"
                         "output.checkpoint_interval = 100")
            .replace("[[nest]]", 'slide = [{thickness = "0.5*exp(-((x - 5000'
                     ' - 4*t)/500)^2 - ((y - 3000)/500)^2)", until = 250}]\n'
                     "[[nest]]", 1))
    undular.run(case)
    whole = [undular.open(name) for name in GRIDS]
    for stop in ("case.checkpoint", "case.inner.checkpoint"):
        for path in undular.folder.glob("*.checkpoint"):
            path.unlink()
        process = undular.start("run", "case.toml", "--overwrite")
        undular.wait_for(stop, process)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 128 + signal.SIGINT
        assert not (undular.folder / GRIDS[-1]).exists()
        undular("run", "case.toml", "--resume", ranks=2)
        for name, expected in zip(GRIDS, whole):
            assert_same(undular.open(name), expected)


def test_a_finished_tree_goes_on_to_a_later_end(undular):
    whole = undular.run(FLUME + HUMP + NEST)
    expected = gauge(undular, "case.bay.nc")
    undular.run(FLUME + HUMP + NEST, "--set", "time.end=600")
    undular("run", "case.toml", "--resume")
    np.testing.assert_allclose(gauge(undular, "case.nc"),
                               whole.gauge_surface[:, 0], atol=1e-3)
    np.testing.assert_allclose(gauge(undular, "case.bay.nc"), expected,
                               atol=1e-3)


@pytest.mark.parametrize("repeated", ["not", "as it is", "in other words"])
def test_a_child_has_its_parents_fault_once(undular, repeated):
    undular.take("nest-misses-fault")
    fault = re.search(r"\[\[fault]].*rake = 90.0\n",
                      (undular.folder / "parent.toml").read_text(), re.S)[0]
    with open(undular.folder / "child.toml", "a") as child:
        child.write({"not": "", "as it is": fault}.get(
            repeated, fault.replace("200e3", "201e3")))
    for name in ("parent", "child", "single"):
        assert "warning" not in undular("run", f"{name}.toml")
    child, single = undular.open("child.nc"), undular.open("single.nc")
    assert child.bed.sel(x=139e3) == pytest.approx(-41.63, abs=0.01)
    assert child.gauge_surface[0, 0] == pytest.approx(-1.63, abs=0.01)
    assert child.gauge_surface.max() == pytest.approx(
        single.gauge_surface.max(), rel=0.01)


@pytest.mark.parametrize("own", ["", HUMP])
@pytest.mark.parametrize("start", [0, 550, 700])
def test_a_child_starts_from_its_parents_water(undular, start, own):
    undular.take("nest-starts-late")
    path = undular.folder / "child.toml"
    path.write_text(own + path.read_text())
    undular("run", "parent.toml")
    said = undular("run", "child.toml", "--set", f"time.start={start}")
    assert "warning" not in said
    child = gauge(undular, "child.nc")
    assert child.gauge_time[0] == start
    assert child.max() == pytest.approx(0.499, abs=0.004)
    assert child.idxmax() == pytest.approx(792, abs=6)


def test_a_child_may_count_time_from_another_date(undular):
    undular.take("nest-starts-late")
    for name, origin in ("parent", "00:00"), ("child", "00:05"):
        text = (undular.folder / f"{name}.toml").read_text().replace(
            "[time]", f"[time]\norigin = 2030-01-01T{origin}:00Z")
        undular.write(text.replace("start = 550.0\nend = 1500", "end = 900"),
                      f"{name}.toml")
    undular("run", "parent.toml", "--nests")
    child = gauge(undular, "child.nc")
    times = child.gauge_time.values
    peak = (times[child.values.argmax()] - times[0]) / np.timedelta64(1, "s")
    assert peak == pytest.approx(792 - 300, abs=6)


def test_a_current_is_turned_on_to_a_nests_map(undular):
    write_tiff(undular.folder / "bay.tif", np.full((11, 11), -100),
               corner=(664500, 6658500), cell=500)
    undular.run("""
grid = {geometry = "sphere", x = [5, 7], y = [59.5, 60.5], nx = 21, ny = 21}
physics = {equations = "coastal", dispersion = false}
bed.elevation = -100
initial.u = 1
time.end = 300
nest = [{name = "bay", geometry = "cartesian", bed.file = "bay.tif"}]""")
    first = undular.open("case.bay.nc").isel(time=0, x=5, y=5)
    # At 6 E and 60 N, the north of UTM zone 31 is turned by 3 sin 60 degrees.
    assert np.degrees(np.arctan2(first.v, first.u)) == pytest.approx(
        3 * np.sin(np.radians(60)), abs=0.05)


@pytest.mark.parametrize("start", [0, 100])
@pytest.mark.parametrize("is_own_file", [False, True])
@pytest.mark.parametrize("event", [
    FAULT % "", FAULT % ", rupture_time = 40, rise_time = 200", SLIDE,
    HUMP.replace("10000", "26000")], ids=["at once", "slow", "slide", "hump"])
def test_a_nest_follows_what_happens_under_it(undular, event, is_own_file,
                                              start):
    fine = undular.run(FLUME + event, "--set", "grid.dx=50")
    if is_own_file:
        undular.write(FLUME.replace("[0, 40e3], dx = 200", "[20e3, 40e3], dx ="
                                    " 50").replace('"open"', '"parent"')
                      + f"time.start = {start}", "case.bay.toml")
    nest = ("nest.case = 'case.bay.toml'" if is_own_file
            else NEST + f"time.start = {start}")
    undular.run(FLUME + event + nest, "--nests")
    bay = undular.open("case.bay.nc")
    expected = fine.gauge_surface.sel(gauge_time=bay.gauge_time)
    np.testing.assert_allclose(bay.gauge_surface, expected,
                               atol=0.02 * float(abs(expected).max()))
    np.testing.assert_allclose(
        (bay.surface - bay.h)[-1], (fine.surface - fine.h)[-1].sel(x=bay.x),
        atol=2e-3)


def test_a_childs_own_event_adds_to_its_parents(undular):
    both = undular.run(FLUME + FAULT % "" + SLIDE, "--set", "grid.dx=50")
    undular.run(FLUME + FAULT % "" + NEST + SLIDE)
    # The slide's waves leave through the sides, where the parent has none.
    np.testing.assert_allclose(gauge(undular, "case.bay.nc"),
                               both.gauge_surface[:, 0], atol=0.012)


def test_a_record_is_stale_once_a_file_has_changed(undular):
    undular.take("nest-stale-fault-table")
    undular("run", "parent.toml")
    (undular.folder / "faults.csv").touch()
    undular("run", "child.toml")
    shutil.copy(undular.folder / "revised.csv", undular.folder / "faults.csv")
    said = undular("run", "child.toml", "--overwrite", status=2)
    assert "stale" in said and "faults.csv" in said
    undular("run", "parent.toml", "--overwrite")
    assert "changed since" in undular("run", "child.toml", "--resume",
                                      status=2)
    undular("run", "child.toml", "--overwrite")
    assert gauge(undular, "child.nc").max() == pytest.approx(1.62, rel=0.02)


def test_the_files_of_release_1_1_go_on(undular):
    shutil.copytree(ROOT / "tests/formats/2/nest", undular.folder,
                    dirs_exist_ok=True)
    before = undular.open("parent.nc")
    said = undular("run", "child.toml")
    assert "no starting state" in said[said.index("warning"):]
    assert gauge(undular, "child.nc").max() > 0.1
    for end in (300, 400):
        undular("run", "parent.toml", "--resume", "--set", f"time.end={end}")
    np.testing.assert_array_equal(undular.open("parent.nc").bed, before.bed)
    undular("run", "child.toml", "--resume", "--set", "time.end=400")


@pytest.mark.parametrize("period, warns", [(7, True), (25, False)])
def test_swell_is_too_short_for_a_nests_side(undular, period, warns):
    undular.take("nest-swell")
    undular("run", "parent.toml", "--set", f"wavemaker.period={period}")
    said = undular("check", "child.toml")
    assert ("too short for a nest's side" in said) == warns


def test_a_nest_rests_until_the_wave_comes(undular):
    case = (FLUME.replace("[0, 40e3]", "[-300e3, 40e3]")
            .replace("end = 1500", "end = 10900").replace("35e3", "22e3")
            + HUMP.replace("- 10000", "+ 290e3").replace("2000", "4000")
            + NEST)
    undular.run(case)
    resting = undular.open("case.bay.nc")
    # A side's own wave, however small, keeps it awake.
    undular.run(case + "boundary = {west = 'parent', east = 'open'}\n"
                "incoming = [{side = 'east', elevation = 0}]")
    awake = undular.open("case.bay.nc")
    assert resting.steps < 0.2 * awake.steps
    for name in ("max_surface", "max_speed", "wave_height"):
        np.testing.assert_allclose(resting[name], awake[name], rtol=0.005)
    np.testing.assert_allclose(resting.arrival_time, awake.arrival_time,
                               atol=3)
    np.testing.assert_allclose(resting.gauge_surface, awake.gauge_surface,
                               atol=2e-3)


def test_a_small_forerunner_wakes_a_nest(undular):
    humps = "0.01*exp(-((x - 10e3)/2e3)^2) + exp(-((x + 15e3)/2e3)^2)"
    undular.run(FLUME.replace("[0, 70e3]", "[-40e3, 70e3]")
                .replace("35e3", "22e3")
                + f'initial.displacement = "{humps}"\n' + NEST)
    early = gauge(undular, "case.bay.nc").sel(gauge_time=slice(0, 700))
    assert early.max() == pytest.approx(0.005, rel=0.02)


def test_a_record_is_stale_once_a_file_further_up_has_changed(undular):
    undular.take("nest-stale-fault-table")
    child = (undular.folder / "child.toml").read_text()
    undular.write(child.replace("250e3", "260e3"), "inner.toml")
    undular.write(child + '[[nest]]\ncase = "inner.toml"\n', "child.toml")
    undular("run", "parent.toml", "--nests")
    undular("check", "inner.toml")
    shutil.copy(undular.folder / "revised.csv", undular.folder / "faults.csv")
    assert "faults.csv has changed" in undular("check", "inner.toml", status=2)


def test_a_projected_town_lies_in_a_sphere(undular):
    x = np.arange(41) * 500.0
    write_tiff(undular.folder / "bay.tif",
               np.tile(np.maximum(-100, (x - 9000) / 50), (41, 1)),
               corner=(640000, 6665000), cell=500)
    undular.write("name,lon,lat,height\nquay,5.66,60.0,2\nfar,9,60,1\n",
                  "marks.csv")
    undular.write("""
grid = {geometry = "sphere", x = [4, 7], y = [59, 61], dx = 0.02, dy = 0.01}
physics = {equations = "coastal", dispersion = false}
bed.file = ["sea.xyz", "bay.tif"]
time.end = 1500
output = {gauge_interval = 10, marks = "marks.csv"}
gauge = [{x = 5.55, y = 60.0}]
fault = [{x = 5.2, y = 60, depth = 5e3, length = 60e3, width = 30e3, \
slip = 3, strike = 10, dip = 20, rake = 90, rise_time = 60}]
slide = [{thickness = "min(t/100, 1)*exp(-((x - 5.5)^2 + (y - 60)^2)/0.01)", \
until = 100}]
[[nest]]
name = "town"
geometry = "cartesian"
bed.file = "bay.tif"
""")
    undular.write("lon lat z\n" + "".join(
        f"{lon} {lat} -100\n" for lon in (3, 8) for lat in (58, 62)),
        "sea.xyz")
    assert "warning" not in undular("run", "case.toml")
    ocean, town = gauge(undular, "case.nc"), gauge(undular, "case.town.nc")
    assert town.max() == pytest.approx(ocean.max(), rel=0.1)
    assert np.corrcoef(town, ocean)[0, 1] > 0.95
    rows = (undular.folder / "case_marks.csv").read_text().splitlines()
    assert rows[1].endswith(",town") and rows[2].endswith("1,,,,")
    undular("plot", "case.nc")


def test_a_nest_may_start_wholly_dry(undular):
    case = """
grid = {x = [-100, 400], dx = 1}
physics = {equations = "coastal", dispersion = false}
bed.elevation = "max(-x/50, -4)"
initial.surface = "x > 250 ? 3 : 0"
time.end = 80
output.gauge_interval = 0.2
gauge = [{x = -30}]
"""
    fine = undular.run(case, "--set", "grid.dx=0.25")
    undular.run(case + "[[nest]]\nx = [-100, -5]\ndx = 0.25")
    assert undular.open("case.nest1.nc").gauge_h.max() == pytest.approx(
        fine.gauge_h.max(), rel=0.05)
