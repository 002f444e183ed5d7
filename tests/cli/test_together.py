"""Tides, structures, inflows and lines with nests, the sphere, ranks and
resuming."""

import signal

import numpy as np
import pytest
from conftest import assert_same

# Numbers after @ are metres, or as much in degrees.
COAST = """
[grid]
x = [0, @2400]
y = [0, @1200]
nx = 61
ny = 31
[boundary]
west = "open"
north = "open"
[physics]
equations = "coastal"
dispersion = false
manning = {sea = 0.025, land = 0.04}
[bed]
elevation = "x < @1810 ? (x < @1010 ? -6 : -1.5) : 6 - 3*sin((x/@600 - 3)*pi)"
[tide]
level = "0.5 + 1.5*sin(pi*t/6000)^2"
[initial]
sea = [@100, @100]
lake = {x = @2100, y = @600, level = 4.5}
[[structure]]
line = [[@905, 0], [@1105, @1200]]
crest = 1.6
width = 85
reflection = 0.6
period = 120
[[inflow]]
x = @2100
y = @600
radius = 110
discharge = "20*sin(t/900)^2"
[[sponge]]
side = "south"
width = 190
[[section]]
line = [[@1210, @305], [@1250, @905]]
[[runup]]
line = [[@1500, @600], [@2000, @600]]
[[gauge]]
x = @1400
y = @600
[time]
end = 4000
[output]
gauge_interval = 20
checkpoint_interval = 500
"""
NEST = """[[nest]]
name = "dike"
x = [@600, @2400]
y = [@240, @960]
nx = 91
ny = 37
boundary.east = "wall"
"""


def scaled(case, is_sphere):
    unit = 1 / 111194.93 if is_sphere else 1
    first, *rest = case.split("@")
    for part in rest:
        digits = len(part) - len(part.lstrip("0123456789"))
        first += f"{int(part[:digits]) * unit:.12f}{part[digits:]}"
    return first.replace("nx = 61", 'nx = 61\ngeometry = "sphere"'
                         if is_sphere else "nx = 61")


def test_the_sphere_gives_what_the_plane_does_at_the_equator(undular):
    plane = undular.run(scaled(COAST, False))
    sphere = undular.run(scaled(COAST, True))
    assert plane.section_volume[0] > 1e4
    for name in "section_volume", "mass", "runup_2_percent":
        np.testing.assert_allclose(sphere[name], plane[name], rtol=0.02)


@pytest.mark.parametrize("is_sphere", [False, True])
def test_a_nest_has_its_parents_polder_lake_and_tide(undular, is_sphere):
    undular.write(scaled(COAST + NEST, is_sphere))
    assert "warning" not in undular("run", "case.toml")
    parent, nest = undular.open(), undular.open("case.dike.nc")
    first = nest.surface[0, 18]
    assert first[0] == pytest.approx(0.5) and first[75] == pytest.approx(4.5)
    assert first[28:58].isnull().all()
    assert nest.max_surface[18, 5] == pytest.approx(2, abs=0.05)
    assert nest.surface[-1, 18, 75] > 4.505
    assert nest.gauge_h.max() == pytest.approx(parent.gauge_h.max(), rel=0.2)
    assert nest.section_volume[0] > 1e4


@pytest.mark.parametrize("precision", ["double", "single"])
def test_it_resumes_bit_for_bit_on_any_ranks(undular, precision):
    case = scaled(COAST + NEST + f"[numerics]\nprecision = '{precision}'",
                  True)
    undular.run(case)
    whole = [undular.open(name) for name in ("case.nc", "case.dike.nc")]
    for path in undular.folder.glob("*.checkpoint"):
        path.unlink()
    process = undular.start("run", "case.toml", "--overwrite")
    undular.wait_for("case.checkpoint", process)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 128 + signal.SIGINT
    undular("run", "case.toml", "--resume", ranks=4)
    for name, expected in zip(("case.nc", "case.dike.nc"), whole):
        # A gauge that has been dry has no sea state.
        waves = ["gauge_hm0", "gauge_tp", "gauge_tm10"]
        assert_same(undular.open(name).drop_vars(waves),
                    expected.drop_vars(waves))


def test_a_few_steps_with_all_of_it_over_a_moving_bed(undular):
    """Short enough for the sanitizers."""
    case = scaled(COAST + NEST + """[[slide]]
thickness = "0.5*exp(-((x - @700 - t)^2 + (y - @600)^2)/1e4)"
until = 15
[[fault]]
x = @700
y = @600
depth = 200
length = 600
width = 200
slip = 0.3
strike = 0
dip = 30
rake = 90
rise_time = 10
""", False)
    undular.run(case, "--set=time.end=10")
    undular("run", "case.toml", "--resume", "--set=time.end=20")
    for name in "case.nc", "case.dike.nc":
        result = undular.open(name)
        assert result.time[-1] == 20 and result.bed_shift[-1].max() > 0.05
