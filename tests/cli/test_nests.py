"""One-way nests."""

import numpy as np
import pytest
from conftest import assert_same
from test_beds import write_tiff

SEA = """
physics = {equations = "coastal", dispersion = false}
bed.elevation = "-40 + 30*exp(-((x - 6000)^2 + (y - 3000)^2)/700^2)"
initial.surface = "0.5*exp(-((x - 1500)^2 + (y - 2500)^2)/900^2)"
time.end = 400
"""
GAUGES = """
output.gauge_interval = 2
gauge = [{x = 5500, y = 3000}, {x = 6000, y = 3100}, {x = 6600, y = 2800}]
"""
WHOLE = SEA + "grid = {x = [0, 9000], y = [0, 6000], dx = 200}\n"
PARENT = WHOLE + 'nest = [{case = "child.toml"}]\n'
CHILD = SEA + GAUGES + """
grid = {x = [4400, 7600], y = [1400, 4600], dx = 50}
boundary = {x = "parent", y = "parent"}
"""
GRANDCHILD = CHILD.replace("[4400, 7600], y = [1400, 4600], dx = 50",
                           "[5200, 6800], y = [2400, 3600], dx = 25")


def run_all(undular, *flags, **options):
    undular.write(CHILD + 'nest = [{case = "inner.toml"}]', "child.toml")
    undular.write(GRANDCHILD, "inner.toml")
    undular.write(PARENT)
    for name in ("case", "child", "inner"):
        undular("run", f"{name}.toml", "--overwrite", *flags, **options)
    return undular.open("child.nc"), undular.open("inner.nc")


def test_nests_agree_with_a_fine_run_of_the_whole(undular):
    fine = undular.run(WHOLE + GAUGES, "--set", "grid.dx=50").gauge_surface
    for nest in run_all(undular):
        error = abs(nest.gauge_surface - fine)
        assert error.notnull().all()
        assert (error.max("gauge_time") < 0.05 * fine.max("gauge_time")).all()


def test_nests_survive_ranks_and_a_resume(undular):
    undular.write(CHILD, "child.toml")
    undular.run(PARENT + "numerics.step = 2\n")
    undular("run", "child.toml", "--set", "numerics.step=0.5")
    whole = undular.open("child.nc")
    for name, step in [("case", 2), ("child", 0.5)]:
        undular("run", f"{name}.toml", "--overwrite", "--set", "time.end=200",
                "--set", f"numerics.step={step}", ranks=3)
        undular("run", f"{name}.toml", "--resume",
                "--set", f"numerics.step={step}", ranks=2)
    assert_same(undular.open("child.nc").isel(time=[0, -1]), whole)


def test_a_wrong_record_is_refused_by_name(undular):
    def refused(name, *words, flags=()):
        said = undular("check", f"{name}.toml", *flags, status=2)
        assert all(word in said for word in (f"{name}.boundary.nc", *words))

    undular.write(CHILD, "child.toml")
    assert "[[nest]]" in undular("run", "child.toml", status=2)
    run_all(undular)
    undular("check", "child.toml", "--set", "grid.dx=40")
    refused("child", "too short", "case.toml", flags=["--set", "time.end=500"])
    refused("child", "stale", flags=["--set", "grid.x=[4000, 7600]"])
    undular.write(PARENT.replace("0.5*exp", "0.6*exp"))
    refused("child", "stale", "case.toml has changed")
    undular("run", "case.toml", "--overwrite")
    refused("inner", "stale", "run child.toml again")
    undular.write(CHILD.replace("7600", "9600"), "child.toml")
    assert "leaves its parent's grid" in undular("check", "case.toml",
                                                 status=2)


def test_a_sphere_drives_a_projected_survey(undular):
    # At 60 degrees north and 2.7 from its meridian, the map is turned by 2.3.
    write_tiff(undular.folder / "bay.tif", np.full((41, 41), -100.0),
               corner=(640000, 6665000), cell=500)
    gauge = "gauge = [{lon = 5.7, lat = 60.0}]\noutput.gauge_interval = 20\n"
    common = ('physics = {equations = "coastal", dispersion = false}\n'
              "time.end = 3000\n" + gauge)
    undular.write(common + 'bed.file = "bay.tif"\n'
                  'boundary = {x = "parent", y = "parent"}', "bay.toml")
    ocean = undular.run(common + """
grid = {geometry = "sphere", x = [4, 7], y = [59, 61], dx = 0.04, dy = 0.02}
bed.elevation = -100
initial.surface = "exp(-((x - 4.9)/0.3)^2 - ((y - 59.7)/0.15)^2)"
nest = [{case = "bay.toml"}]
""").gauge_surface
    undular("run", "bay.toml")
    bay = undular.open("bay.nc").gauge_surface
    np.testing.assert_allclose(bay, ocean, atol=0.05 * float(ocean.max()))
    assert bay.max() == pytest.approx(ocean.max(), rel=0.02)
