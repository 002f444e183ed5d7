"""Faults and slides in time, and what a tsunami's run records."""


import netCDF4
import numpy as np
import pytest
from conftest import SHORE, assert_same
from test_beds import write_tiff

SEA = """
grid = {x = [0, 200e3], y = [-2e3, 2e3], dx = 500}
boundary.x = "open"
physics = {equations = "coastal", dispersion = false}
bed.elevation = -4000
time.end = 1200
output.interval = 130
gauge = [{x = 170e3, y = 0}]
"""
RISE = "min(t/600, 1)*exp(-((x - 100e3)/10e3)^2)"
HEADER = "x,y,depth,length,width,slip,strike,dip,rake"
ROW = "90e3,0,10e3,200e3,30e3,2,0,15,90"


def write_frames(path, units="s", scale=1, is_profile=False):
    times, x = np.arange(0, 601, 150), np.arange(50e3, 151e3, 500)
    rise = times[:, None] / 600 * np.exp(-((x - 100e3) / 10e3)**2)
    if path.suffix == ".tt1":
        np.savetxt(path, [(t, at, y, z) for t, row in zip(times, rise)
                          for y in (3e3, -3e3) for at, z in zip(x, row)])
        return
    with netCDF4.Dataset(path, "w") as file:
        for name, values in [("time", times / scale), ("y", [-3e3, 3e3]),
                             ("x", x)]:
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = units
        if is_profile:
            file.createVariable("dz", "f8", ("time", "x"))[:] = rise
        else:
            file.createVariable("dz", "f8", ("time", "y", "x"))[:] = (
                rise[:, None].repeat(2, axis=1))


@pytest.mark.parametrize("table, file, options", [
    ("slide", "rise.nc", {}), ("slide", "rise.tt1", {}),
    ("slide", "rise.nc", {"is_profile": True}),
    ("fault", "rise.nc", {"units": "minutes since 2011-03-11 05:46:24",
                          "scale": 60})])
def test_frames_move_the_bed_as_a_formula_does(undular, table, file, options):
    expected = undular.run(SEA + f'slide.thickness = "{RISE}"')
    exact = (np.minimum(expected.time / 600, 1)
             * np.exp(-((expected.x - 100e3) / 10e3)**2))
    np.testing.assert_allclose(expected.bed_shift[:, 0], exact, atol=1e-11)
    np.testing.assert_allclose(expected.surface - expected.h,
                               expected.bed_shift + expected.bed, atol=1e-11)
    # Linear theory: the raised section over 2 c T.
    assert expected.gauge_surface.max() == pytest.approx(
        10e3 * np.pi**0.5 / (2 * 198.09 * 600), rel=0.01)
    write_frames(undular.folder / file, **options)
    timing = "\nfault.timing = 'kinematic'" if table == "fault" else ""
    result = undular.run(SEA + f"{table}.file = '{file}'" + timing)
    np.testing.assert_allclose(result.surface, expected.surface, atol=1e-4)


def test_a_slow_dtopo_file_is_followed_or_named(undular):
    undular.take("dtopo-slow-rise")
    said = undular("check", "case.toml")
    assert "5 frames over 600 s are applied at once" in said
    for timing, peak in [("instant", 0.498), ("kinematic", 0.084)]:
        assert "warning" not in undular("run", "case.toml", "--overwrite",
                                        "--set", f"fault.timing={timing}")
        assert undular.open().gauge_surface.max() == pytest.approx(peak,
                                                                   rel=0.05)
    file = undular.folder / "slow.tt3"
    file.write_text(file.read_text().replace("150 dt", "0.25 dt"))
    assert "warning" not in undular("check", "case.toml")
    assert "file has changed" in undular(
        "run", "case.toml", "--resume", "--set", "fault.timing=kinematic",
        status=2)


def test_a_tables_times_and_stand_ins(undular):
    case = SEA + "[[fault]]\nfile = 'faults.csv'\n"
    undular.write(f"{HEADER}\n{ROW}", "faults.csv")
    at_once = undular.run(case)
    late = undular.run(case + "rupture_time = 200")
    assert "bed_shift" not in at_once and (late.bed == -4000).all()
    np.testing.assert_allclose(late.bed_shift[-1], at_once.bed + 4000,
                               atol=1e-9)
    peaks = [result.gauge_surface[:, 0].idxmax() for result in (at_once, late)]
    assert peaks[1] - peaks[0] == pytest.approx(200, abs=3)

    slow = undular.run(case + "rupture_time = 60\nrise_time = 120")
    share = np.sin(np.pi / 2 * (130 - 60) / 120)**2
    np.testing.assert_allclose(slow.bed_shift[1], share * slow.bed_shift[-1],
                               atol=1e-9)
    undular.write(f"{HEADER.replace('length,', '')},Rupture time (min),"
                  f"rise_time\n{ROW.replace('200e3,', '')},1,120",
                  "faults.csv")
    undular.refuses(case, "length", flags=["--overwrite"])
    case += "length = 200e3\n"
    undular.refuses(case + "slip = 1", "remove one", flags=["--overwrite"])
    assert_same(undular.run(case + "timing = 'kinematic'"), slow)
    undular.write(case)
    assert "over 180 s are applied at once" in undular("check", "case.toml")


def test_a_slope_that_moves_sideways_lifts_the_water(undular):
    # Far along a vertical strike-slip fault, each side moves by half the slip.
    case = """
grid = {x = [-100, 100], y = [-100, 100], dx = 10}
physics = {equations = "coastal", dispersion = false}
bed.elevation = "-1000 + 0.1*y"
time.end = 0.1
fault = [{x = 0, y = 0, depth = 0, length = 1e6, width = 1e6, slip = 4, \
strike = 0, dip = 90, rake = 0, horizontal = true}]
"""
    lift = undular.run(case).surface[0]
    np.testing.assert_allclose(lift.sel(x=50), -0.2, rtol=1e-3)
    np.testing.assert_allclose(lift.sel(x=-50), 0.2, rtol=1e-3)


@pytest.mark.parametrize("strike", [0, 45])
def test_nodes_on_a_trace_get_their_cells_mean(undular, strike):
    undular.take("fault-breaks-the-surface")
    case = (undular.folder / "case.toml").read_text()
    lifts = [undular.run(case, "--set", f"fault.x={x}", "--set",
                         f"fault.strike={strike}").surface[0] for x in (0, 1)]
    assert lifts[0].sel(x=0, y=0) == pytest.approx(0.93, abs=0.02)
    assert lifts[0].min() > -1.24 and abs(lifts[0] - lifts[1]).max() < 0.01


@pytest.mark.parametrize("method", ["split", "rk4", "rk35"])
@pytest.mark.parametrize("precision, drift", [("double", 1e-13),
                                              ("single", 1e-6)])
def test_a_slide_from_dry_land_keeps_the_mass(undular, method, precision,
                                              drift):
    result = undular.run(f"""
grid = {{x = [-200, 600], y = [0, 200], dx = 8}}
physics = {{equations = "coastal", manning = 0.03}}
bed.elevation = "max(-x/4, -60)"
numerics = {{method = "{method}", precision = "{precision}"}}
time.end = 30
output.interval = 5
[[slide]]
thickness = "8*max(0, 1 - ((x + 80 - t^2/2)/60)^2 - (y/80)^2)^2"
until = 24
""")
    np.testing.assert_allclose(result.mass, result.mass[0], rtol=drift)
    assert result.bed.sel(x=-80, y=0) == 28
    assert result.bed_shift[-1].sel(x=-80, y=0) == pytest.approx(-8)
    assert (result.h[1].where(result.bed > 1).fillna(0) == 0).all()
    assert 0.5 < result.max_surface.sel(x=304, y=0) < 8
    assert 0 < result.max_runup < 10


@pytest.mark.parametrize("keys, words", [
    ('thickness = "sqrt(500 - t)"', "keep it finite"),
    ('thickness = "1/(x - 5000)"', "keep it finite"),
    ("until = 5", "thickness"),
    ('thickness = "1"\nfile = "a.nc"', "remove one"),
    ('file = "flat.xyz"', "no frames in time")])
def test_a_wrong_slide_is_refused(undular, keys, words):
    undular.write("0 0 1\n1e5 0 1\n0 1e5 1\n1e5 1e5 1\n", "flat.xyz")
    undular.refuses(SEA + "[[slide]]\n" + keys, "slide[1]", words)


@pytest.mark.parametrize("keys, words", [
    (f'thickness = "{RISE}"\nx = [95e3, 150e3]', "cut off"),
    (f'thickness = "{RISE}"\nx = [300e3, 350e3]', "zero all over"),
    ('thickness = "1"', "does not move")])
def test_a_doubtful_slide_gets_a_warning(undular, keys, words):
    undular.write(SEA + "[[slide]]\n" + keys)
    assert words in undular("check", "case.toml").split("warning")[1]


def test_the_maps_of_a_flood_agree_with_its_records(undular):
    result = undular.run(SHORE, "--set", "output.interval=0.05",
                         "--set", "output.statistics_from=0")
    flux = (result.h * (result.u**2 + result.v**2)).max("time")
    deep = result.max_depth > 0.3
    assert abs(flux / result.max_momentum_flux - 1).where(deep).mean() < 0.02
    lag = result.surface.idxmax("time") - result.time_of_max
    assert abs(lag).where(deep).median() < 0.05
    wet = 0.05 * result.surface[1:].notnull().sum("time")
    began_dry = result.surface[0].isnull()
    assert (result.flood_duration.where(~began_dry, 0) == 0).all()
    assert result.flood_duration.max() > 5
    assert abs(result.flood_duration - wet * began_dry).max() < 0.6
    swash = result.isel(gauge=1)
    np.testing.assert_allclose(swash.gauge_surface - swash.gauge_h,
                               0.1 + 0 * swash.gauge_surface, atol=0.06)
    assert swash.gauge_h[0] == 0


def test_marks_are_compared_by_aidas_numbers(undular):
    case = """
grid = {x = [0, 100], y = [0, 100], dx = 5}
physics = {equations = "coastal", dispersion = false, still_level = 1}
bed.elevation = "x/10 - 4.2"
initial.surface = 3
time.end = 1
output.marks = "survey.csv"
"""
    undular.write("Name;X (m);Y (m);Run-up (cm)\npier;20;50;400\n"
                  "hill;90;50;100\nnone;20;10;\n", "survey.csv")
    undular.write(case)
    said = undular("run", "case.toml")
    assert "near 3 of 3 marks" in said
    assert "K = 1.000 and kappa = 2.000" in said
    rows = (undular.folder / "case_marks.csv").read_text().splitlines()
    assert rows[0] == "name,x,y,measured,height,level,distance,grid"
    hill = rows[2].split(",")
    assert hill[0] == '"hill"' and float(hill[4]) == pytest.approx(2)
    assert float(hill[6]) >= 20
    for table, words in [("a,b\n1,2\n", "no columns are called x"),
                         ("x,y,wave\n1,2,3\n", "call it height"),
                         ("x,y\n500,500\n", "none of its places")]:
        undular.write(table, "survey.csv")
        undular.refuses(case, "output.marks", words, flags=["--overwrite"])


def test_a_wave_along_open_sides_gets_a_warning(undular):
    undular.take("open-flanks")
    said = undular("check", "case.toml")
    assert "open south and north sides" in said and 'y = "wall"' in said
    for setting in ["boundary.y=wall",
                    "incoming.elevation=exp(-((t - 600)/200)^2 - ((y - 5000)"
                    "/1500)^2)"]:
        assert "warning" not in undular("check", "case.toml", "--set", setting)


def test_a_spacing_alone_gets_a_warning(undular):
    write_tiff(undular.folder / "bed.tif", np.full((41, 41), -10.0), cell=10)
    undular.write("bed.file = 'bed.tif'\ntime.end = 1\ngrid.dx = 20")
    assert "dy stays at the bed file's 10 m" in undular("check", "case.toml")
    assert "warning" not in undular("check", "case.toml", "--set=grid.dy=10")
