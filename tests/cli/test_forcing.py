"""Open sides, earthquakes, the sphere, measured seas and layered beds."""

import numpy as np
import pytest
import xarray
from conftest import assert_same
from osgeo import osr
from test_beds import write_grid, write_tiff

FLUME = """
grid = {x = [0.0, 1600.0], dx = 10.0}
bed.elevation = -10.0
gauge = [{x = 1000.0}]
time.end = 400.0
"""
OPEN = FLUME + 'physics.equations = "coastal"\nboundary.x = "open"\n'
SPONGES = """
sponge = [{side = "west", width = 350.0}, {side = "east", width = 350.0}]
"""
OCEAN = """
physics = {equations = "coastal", dispersion = false}
grid = {geometry = "sphere", lon = [175, -175], lat = [-4, 4], dx = 0.1}
bed.elevation = -4000
time.end = 1
"""
FAULT = """
[[fault]]
lon = -179.0
lat = 0.0
depth = 10e3
length = 200e3
width = 80e3
slip = 5.0
strike = 0.0
dip = 20.0
rake = 90.0
"""


def pulse(t):
    return 0.01 * np.exp(-((t - 150) / 50)**2)


def check(undular, text, *flags):
    undular.write(text)
    return undular("check", "case.toml", *flags)


def test_a_sea_has_no_spike_on_its_wavemaker(undular):
    undular.write(FLUME.replace("400.0", "900.0") + SPONGES + """
wavemaker = [{x = 800, spectrum = "jonswap", height = 1, peak_period = 16}]
output.statistics_from = 120.0
""")
    assert "is left out" in undular("run", "case.toml")
    height = undular.open().wave_height.sel(x=slice(400, 1200))
    assert 0.9 < height.min() and height.max() < 1.3


def test_waves_come_in_through_an_open_side(undular):
    stamps = np.datetime64("2024-05-06T12:00:00") + 5 * np.arange(100)
    (undular.folder / "tide.csv").write_text("when,other,level\n" + "".join(
        f"{stamp},9,{100 * pulse(5 * n - 20)}\n"
        for n, stamp in enumerate(stamps)))
    for wave in ['elevation = "0.01*exp(-((t - 150)/50)^2)"',
                 'series = "tide.csv", column = "level", '
                 'units = "centimetres"']:
        case = OPEN + f'incoming = [{{side = "west", {wave}}}]\n'
        result = undular.run(case + "time.origin = 2024-05-06T12:00:20Z")
        assert result.time[0] == np.datetime64("2024-05-06T12:00:20")
        t = (result.gauge_time - result.time[0]) / np.timedelta64(1, "s")
        np.testing.assert_allclose(result.gauge_surface[:, 0],
                                   pulse(t - 1000 / 98.1**0.5), atol=1e-4)
    short = 'incoming = [{side = "west", elevation = "0.1*sin(t)"}]'
    assert "too short for an open side" in check(undular, OPEN + short)
    assert "warning" not in check(undular, OPEN + short.replace("(t", "(t/5"))


@pytest.mark.parametrize("text, words", [
    (FLUME + 'boundary.west = "open"', 'only for equations = "coastal"'),
    (OPEN + 'boundary.south = "open"', "1D grid has no south"),
    (OPEN.replace('"open"', '"periodic"') + 'boundary.west = "open"', "both"),
    (OPEN + 'boundary.west = "wall"\nincoming = [{side = "west", '
     'elevation = 1}]', 'west = "open"'),
    (FLUME + "physics.latitude = 45", "2D grid"),
    (OCEAN.replace('"coastal", dispersion = false', '"sgn"'), "coastal"),
    (OCEAN + "wavemaker = [{x = 180, amplitude = 1, period = 600}]", "plane"),
    (OCEAN + FAULT.replace("dip = 20", "dip = 120"), "0 to 90"),
    (OCEAN + FAULT.replace("rake = 90.0", ""), "fault[1].rake"),
])
def test_forcing_that_cannot_work_is_refused(undular, text, words):
    undular.refuses(text, words)


def test_a_series_that_is_too_high_is_refused_by_row(undular):
    (undular.folder / "cm.txt").write_text("0 0\n20 40\n40 0\n60 0\n")
    undular.refuses(FLUME + 'wavemaker = [{x = 800, series = "cm.txt"}]',
                    "cm.txt:2", "40 m", "units")


@pytest.mark.long
def test_a_measured_sea_has_its_height_and_direction(undular):
    hertz = np.linspace(0.05, 0.14, 19)
    coming_from = np.arange(0, 360, 10)  # travelling at 20 degrees
    table = np.outer(np.exp(-((hertz - 0.085) / 0.015)**2),
                     np.exp(-((coming_from - 250) / 20)**2))
    table *= (0.02 / 4)**2 / (table.sum() * 0.005 * 10)
    (undular.folder / "sea.sp2").write_text("\n".join([
        "SWAN   1", "LOCATIONS", "1", "0 0", "AFREQ", "19", *map(str, hertz),
        "NDIR", "36", *map(str, coming_from), "QUANT", "1", "VaDens",
        "m2/Hz/degr", "-99", "FACTOR", "1e-9",
        *(" ".join(f"{value * 1e9:.0f}" for value in row) for row in table)]))
    gauges = ", ".join(f"{{x = 600, y = {y}}}" for y in range(0, 1500, 100))
    result = undular.run(f"""
grid = {{x = [0, 1000], y = [0, 1500], dx = 8, dy = 12.5}}
boundary.y = "periodic"
physics.equations = "coastal"
bed.elevation = -10
wavemaker = [{{x = 400, spectrum_file = "sea.sp2"}}]
sponge = [{{side = "west", width = 300}}, {{side = "east", width = 300}}]
numerics.precision = "single"
time.end = 1100
output.statistics_from = 150
gauge = [{gauges}]
""")
    height = (result.wave_height.sel(x=600)**2).mean()**0.5
    assert height == pytest.approx(0.02, rel=0.05)
    late = result.sel(gauge_time=slice(150, None))
    flux = [(late.gauge_surface * late[name]).mean()
            for name in ("gauge_v", "gauge_u")]
    assert abs(np.degrees(np.arctan2(*flux)) - 20) < 3


def test_a_fault_lifts_the_bed_and_the_sea_across_the_date_line(undular):
    undular.write(OCEAN + FAULT + "[[gauge]]\nlon = -179\nlat = 0")
    said = undular("run", "case.toml")
    assert "moment magnitude 8.27" in said and "warning" not in said
    result = undular.open()
    assert (result.x.units, result.y.units) == (
        "degrees_east", "degrees_north")
    assert result.gauge_x == 181
    np.testing.assert_allclose(result.h[0], 4000, rtol=1e-15)
    row = result.surface[0].sel(y=0)
    assert row.idxmax() == pytest.approx(181.05, abs=0.06)
    assert 181.6 < row.idxmin() < 182 and 1.8 < row.max() < 2.6
    undular("plot", "case.nc")
    assert "any earthquake on record" in check(
        undular, OCEAN + FAULT, "--set", "fault.slip=1500")

    (undular.folder / "parts.csv").write_text(
        "lon,lat,depth (km),length (km),width (km),slip (cm),strike,dip,rake\n"
        + "".join(f"181,{lat},10,100,80,500,0,20,90\n"
                  for lat in (-0.44966, 0.44966)))
    halves = undular.run(OCEAN + 'fault = [{file = "parts.csv"}]')
    np.testing.assert_allclose(halves.surface[0], result.surface[0], atol=0.01)


@pytest.mark.parametrize("kind", [1, 3])
def test_the_last_frame_of_a_dtopo_file_is_taken(undular, kind):
    x, y = np.meshgrid([-179.5, -179, -178.5], [1, 0.5, 0, -0.5])
    frames = [0 * x, 2 + y + (x + 179)]
    if kind == 3:
        np.savetxt(undular.folder / "ground", np.vstack(frames), comments="",
                   header="3 mx\n4 my\n2 mt\n-179.5 xlower\n-0.5 ylower\n"
                   "0 t0\n0.5 dx\n0.5 dy\n1 dt")
    else:
        np.savetxt(undular.folder / "ground", np.vstack([
            np.c_[t + 0 * x.ravel(), x.ravel(), y.ravel(), frame.ravel()]
            for t, frame in enumerate(frames)]))
    for key, moved in [('fault = [{file = "ground"}]', 2.7),
                       ('initial.displacement_file = "ground"', 0)]:
        result = undular.run(OCEAN + key).isel(time=0)
        inside = result.sel(x=181.2, y=0.5, method="nearest")
        assert inside.surface == pytest.approx(2.7)
        assert inside.bed == pytest.approx(moved - 4000)
        assert result.surface.sel(x=178, y=0, method="nearest") == 0


def test_small_patches_give_levels_and_velocities(undular):
    write_grid(undular.folder / "patch.asc", np.full((11, 11), 0.5),
               "ncols 11\nnrows 11\nxllcenter 48\nyllcenter 48\ncellsize 0.4")
    result = undular.run("""
grid = {x = [0, 100], y = [0, 100], dx = 10}
physics = {still_level = 1.5, equations = "coastal"}
time.end = 0.01
[initial]
displacement_file = "patch.asc"
v_file = "patch.asc"
""")
    first = result.isel(time=0)
    assert (first.surface - 1.5).sum() * 100 == pytest.approx(0.5 * 16)
    assert first.v.sel(x=50, y=50) == pytest.approx(0.08)
    assert (first.v != 0).sum() == 1


def test_coriolis_force_turns_a_current_on_a_plane(undular):
    for equations in ("sgn", "coastal"):
        result = undular.run(f"""
grid = {{x = [0, 1e5], y = [0, 1e5], dx = 1e4}}
boundary = {{x = "periodic", y = "periodic"}}
physics = {{equations = "{equations}", latitude = -30}}
initial.u = 0.1
time.end = 200
""")
        np.testing.assert_allclose(result.v[-1], 0.1 * np.sin(7.2921e-5 * 200),
                                   rtol=1e-5)


def depth_at(longitude, latitude):
    return -100 - 100 * (longitude - 2.9) - 200 * (latitude - 18)


def test_beds_lie_on_top_of_each_other_in_their_own_coordinates(undular):
    lon, lat = np.linspace(2.5, 3.5, 41), np.linspace(17.5, 18.5, 41)
    xarray.Dataset({"z": (("lat", "lon"), depth_at(lon, lat[:, None]))},
                   {"lon": lon, "lat": lat}).to_netcdf(undular.folder / "a.nc")
    write_tiff(undular.folder / "b.tif", np.full((20, 20), 30.0), cell=200,
               corner=(498000, 1992000))
    top = '{file = "b.tif", units = "feet", positive = "down"}'
    crop = "time.end = 0.01\ngrid = {lon = [2.9, 3.1], lat = [17.9, 18.1], "
    sphere = undular.run(
        crop + 'geometry = "sphere", dx = 0.005, dy = 0.005}\n'
        f'physics.equations = "coastal"\nbed.file = ["a.nc", {top}]')
    near = (abs(sphere.x - 3) < 0.017) & (abs(sphere.y - 17.9985) < 0.017)
    far = (abs(sphere.x - 3) > 0.021) | (abs(sphere.y - 17.9985) > 0.021)
    assert abs(sphere.bed + 9.144).where(near).max() < 1e-9
    assert abs(sphere.bed - depth_at(sphere.x, sphere.y)).where(
        far).max() < 1e-9

    plane = undular.run(crop + f'dx = 500, dy = 500}}\n'
                        f'bed.file = ["a.nc", {top}]')
    assert plane.x[-1] == pytest.approx(21180, rel=2e-3)
    assert plane.bed[0, 0] == pytest.approx(depth_at(2.9, 17.9), abs=1e-3)
    assert plane.bed[22, 21] == pytest.approx(-9.144)

    # The first file sets the map, and the bed in degrees is turned on to it.
    turned = undular.run('time.end = 0.01\nbed.file = ["b.tif", "a.nc"]')
    utm, globe = osr.SpatialReference(), osr.SpatialReference()
    utm.ImportFromEPSG(32631)
    globe.ImportFromEPSG(4326)
    north, east, _ = osr.CoordinateTransformation(utm, globe).TransformPoint(
        float(turned.x[3]), float(turned.y[5]))
    assert turned.bed[5, 3] == pytest.approx(depth_at(east, north), abs=1e-6)


def test_a_global_survey_is_joined_across_the_date_line(undular):
    lon, lat = np.arange(-179.5, 180), np.arange(-89.5, 90)
    depth = -3000 - 10 * (lon % 360 - 180) + 0 * lat[:, None]
    xarray.Dataset({"z": (("lat", "lon"), depth)},
                   {"lon": lon, "lat": lat}).to_netcdf(undular.folder / "a.nc")
    result = undular.run(OCEAN.replace("elevation = -4000", "file = 'a.nc'"),
                         "--set", "grid.dy=0.5")
    np.testing.assert_allclose(result.bed[3], -3000 - 10 * (result.x - 180))


def test_a_bed_extends_past_its_survey(undular):
    (undular.folder / "bed.txt").write_text("0 -10\n100 -5\n")
    case = ('grid = {x = [-50, 100], dx = 10}\nbed.file = "bed.txt"\n'
            "time.end = 0.01\n")
    undular.refuses(case, 'outside = "extend"')
    bed = undular.run(case + 'bed.outside = "extend"').bed[0]
    np.testing.assert_allclose(bed, -10 + bed.x.clip(0) / 20)


@pytest.mark.long
def test_forcing_survives_ranks_and_a_resume(undular):
    case = OCEAN.replace("end = 1", "end = 1600") + """
boundary = {x = "open", north = "open"}
incoming = [{side = "west", elevation = "sin(t/300)*cos(y)"}]
numerics.step = 25
""" + FAULT
    whole = undular.run(case)
    undular.run(case, "--set", "time.end=800", ranks=4)
    undular("run", "case.toml", "--resume", ranks=3)
    assert_same(undular.open().isel(time=[0, -1]), whole)


def test_a_dam_breaks_on_the_sphere_as_on_the_plane(undular):
    def depths(grid, north):
        return undular.run(f"""
            grid = {{{grid}, nx = 9, ny = 201}}
            physics = {{equations = "coastal", dispersion = false}}
            bed.elevation = -1
            initial.surface = "y < {north} ? 0 : -1"
            numerics = {{method = "split", step = 0.05}}
            time.end = 10""").h[-1].values
    metre = 1 / 111194.93
    plane = depths("x = [0, 8], y = [0, 200]", 100.5)
    sphere = depths(f'geometry = "sphere", x = [0, {16 * metre}], '
                    f"y = [60, {60 + 200 * metre}]", 60 + 100.5 * metre)
    assert abs(sphere - plane).mean() < 3e-4
