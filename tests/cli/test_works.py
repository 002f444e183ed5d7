"""Structures, inflows, sections, run-up lines and roughness."""

import json

import numpy as np
import pytest
from conftest import SHORE
from osgeo import gdal, osr
from PIL import Image

POOL = """
grid = {x = [0, 100], y = [0, 80], dx = 2}
physics = {equations = "coastal", dispersion = false}
bed.elevation = -2
time.end = 20
"""
SURVEY = "lon lat z\n" + "".join(f"{lon} {lat} -5\n" for lon in (9, 9.004)
                                 for lat in (50, 50.003))
PORT = """
grid = {dx = 4, dy = 4}
physics.equations = "coastal"
bed.file = "survey.xyz"
time.end = 0.1
"""
MOLE = [[9.001, 50.0005], [9.002, 50.002], [9.0035, 50.0022]]


@pytest.mark.parametrize("angle", [0, 7, 30, 45, 63, 90, 135])
@pytest.mark.parametrize("order", [2, 6])
def test_a_line_is_watertight(undular, angle, order):
    c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    line = [[50 - 99 * c, 40 - 99 * s], [50 + 99 * c, 40 + 99 * s]]
    side = f"((y - 40)*{c:.9f} - (x - 50)*{s:.9f})"
    result = undular.run(
        POOL + f"structure = {{line = {line}, crest = 3}}\n"
        f'initial.surface = "{side} > 8 ? 1 : 0"\nnumerics.order = {order}')
    beyond = (result.y - 40) * c - (result.x - 50) * s < 0
    assert result.max_speed.where(beyond).max() == 0
    assert result.max_speed.max() > 0.3
    assert (result.bed == 3).sum() < 1.5 * 65


def test_a_polygon_and_a_wide_line_raise_their_own_nodes(undular):
    result = undular.run(POOL + """structure = [
        {polygon = [[10, 10], [20, 10], [20, 30], [10, 30]], crest = 1},
        {line = [[40, 0], [40, 80]], width = 8, crest = -1},
        {polygon = [[60.5, 10], [61, 10], [61, 30], [60.5, 30]], crest = 2}]
        """)
    assert (result.bed == 1).sum() == 6 * 11
    assert (result.bed == -1).sum() == 5 * 41
    assert (result.bed.sel(x=60, y=slice(12, 28)) == 2).all()


@pytest.mark.parametrize("name, crs", [
    ("walls.geojson", 4326), ("walls.gpkg", 32632), ("walls.shp", 31467),
    ("utm.geojson", 32632)])
def test_a_gis_file_gives_what_is_typed(undular, name, crs):
    undular.write(SURVEY, "survey.xyz")
    typed = undular.run(PORT + f"structure = {{line = {MOLE}, crest = 2.5, "
                        "coordinates = 'degrees'}")
    undular.write(json.dumps({"type": "FeatureCollection", "features": [{
        "type": "Feature", "properties": {"Crest": 2.5},
        "geometry": {"type": "LineString", "coordinates": MOLE}}]}), "a.json")
    target = osr.SpatialReference()
    target.ImportFromEPSG(crs)
    gdal.VectorTranslate(str(undular.folder / name),
                         str(undular.folder / "a.json"), dstSRS=target)
    result = undular.run(PORT + f"structure = {{file = '{name}', crest = 9}}")
    assert (typed.bed == 2.5).sum() > 60
    assert (result.bed != typed.bed).sum() <= 2
    undular.refuses(PORT + f"structure = {{line = {[[900, 9], [990, 9]]}, "
                    "crest = 1}", "outside the grid", flags=["--overwrite"])


def test_a_shapefile_changes_with_its_table_of_properties(undular):
    def draw(reflection):
        undular.write(json.dumps({
            "type": "Feature",
            "properties": {"crest": 2.5, "reflection": reflection},
            "geometry": {"type": "LineString",
                         "coordinates": [[300, 0], [300, 200]]}}), "a.json")
        gdal.VectorTranslate(str(undular.folder / "wall.shp"),
                             str(undular.folder / "a.json"))

    sea = """physics.equations = "coastal"
        bed.elevation = -5
        time.end = 2
        """
    undular.write(sea + """grid = {x = [50, 150], y = [0, 200], dx = 5}
        boundary.x = 'parent'""", "child.toml")
    draw(0.5)
    undular.run(sea + """grid = {x = [0, 320], y = [0, 200], dx = 10}
        structure = {file = "wall.shp", period = 10}
        nest.case = 'child.toml'""")
    undular("check", "child.toml")
    draw(0.75)
    assert "wall.dbf" in undular("check", "child.toml", status=2)
    assert "has changed" in undular("run", "case.toml", "--resume",
                                    "--set=time.end=4", status=2)


@pytest.mark.parametrize("more, words", [
    ("structure = {crest = 1}", "no shape"),
    ("structure = {line = [[1, 2], [30, 4]]}", "does nothing"),
    ("structure = {line = [[1, 2]], crest = 1}", "two or more"),
    ("structure = {side = 'east', reflection = 40}", "from 0 to 1"),
    ("structure = {side = 'east', reflection = 0.4}", "period"),
    ("structure = {line = [[50, 30], [50, 50]], reflection = 0.4, period = 5}",
     "no shore"),
    ("structure = {file = 'case.toml', crest = 1}", "GeoJSON"),
    ("inflow = {x = 500, y = 5, discharge = 1}", "outside the grid"),
    ("inflow = {x = 50, y = 5, discharge = 'x*t'}", "in t alone"),
    ("inflow = {x = 50, y = 5, discharge = '1/t'}", "finite"),
    ("section = {line = [[0.5, 0.5], [0.6, 0.9]]}", "longer than a cell"),
    ("runup = {name = 'a'}", "no shape")])
def test_a_wrong_shape_is_refused(undular, more, words):
    undular.refuses(POOL + more, words)


@pytest.mark.parametrize("wall", [
    "{x = 601, crest = 3, reflection = 0.5}", "{x = 597, reflection = 0.5}"])
def test_a_breakwater_or_a_lined_shore_reflects_as_asked(undular, wall):
    bed = "-10" if "crest" in wall else "'x < 601 ? -10 : 3'"
    result = undular.run(f"""
        grid = {{x = [0, 612], dx = 3}}
        physics.equations = "coastal"
        bed.elevation = {bed}
        initial.sea = 100
        structure = {wall}
        wavemaker = {{x = 250, amplitude = 0.01, period = 8}}
        sponge = {{side = "west", width = 200}}
        time.end = 400
        output.statistics_from = 320""")
    height = result.wave_height.sel(x=slice(380, 520))
    top, bottom = float(height.max()), float(height.min())
    assert (top - bottom) / (top + bottom) == pytest.approx(0.5, abs=0.03)


def test_a_wall_reflects_little_as_asked_in_deep_water(undular):
    """At kd = 2 the wave that dies away from the band's edge matters."""
    result = undular.run("""
        grid = {x = [0, 638.1], nx = 361}
        physics.equations = "coastal"
        bed.elevation = -22.57
        structure = {side = "east", reflection = 0.15}
        wavemaker = {x = 248, amplitude = 0.005, period = 6.863}
        sponge = {side = "west", width = 212}
        time.end = 686.3
        output.statistics_from = 617.67""")
    height = result.wave_height.sel(x=slice(390, 530))
    top, bottom = float(height.max()), float(height.min())
    assert (top - bottom) / (top + bottom) == pytest.approx(0.15, abs=0.01)


def test_a_wall_that_the_grid_loses_gets_a_warning(undular):
    undular.take("thin-breakwater-vanishes")
    assert "at x = 348" in undular.warning()
    assert "warning" not in undular("check", "case.toml", "--set=grid.dx=1",
                                    "--set=initial.sea=100")
    nest = "--set=nest={x = [250, 450], dx = 1, initial.sea = 260}"
    assert "at x = 348" not in undular("check", "case.toml", nest)
    assert "at x = 348" in undular.warning(nest.replace("450", "320"))
    x, y = np.meshgrid(np.arange(0, 100.1, 0.5), np.arange(0, 80.1, 0.5))
    shore = (x + 6 * np.sin(y / 5) - 85) / 5
    case = POOL.replace("elevation = -2", 'file = "bed.xyz"').replace(
        "dx = 2", "dx = 4, dy = 4")
    for extra, warns in [(abs(y - x / 2 - 20) < 0.8, True),
                         (np.hypot(x - 30, y - 30) < 1, False)]:
        bed = np.where(extra, 2, np.maximum(shore, -6))
        np.savetxt(undular.folder / "bed.xyz",
                   np.c_[x.ravel(), y.ravel(), bed.ravel()], "%g",
                   header="x y z")
        undular.write(case)
        assert ("waves will pass" in undular("check", "case.toml")) == warns


@pytest.mark.parametrize("flow, volume", [
    ("discharge = 3", 60), ("discharge = 't < 7.3 ? 4 : 0'", 29.2),
    ("series = 'river.csv'", 21)])
@pytest.mark.parametrize("place", [
    "x = 1, y = 1, radius = 7", "polygon = [[40, 30], [50, 30], [45, 42]]"])
def test_an_inflow_on_dry_ground_has_its_volume(undular, flow, volume, place):
    undular.write("t (s),Q (l/s)\n0,0\n3.1,3000\n14,0\n", "river.csv")
    result = undular.run(POOL.replace("-2", '"1 + x/100"')
                         + f"inflow = {{{place}, {flow}}}")
    assert result.mass[0] == 0
    assert result.mass[-1] == pytest.approx(volume, rel=1e-9)
    assert result.max_speed.max() < 3


@pytest.mark.parametrize("settings", [
    [], ["physics.dispersion=true"], ["numerics.method=rk4"],
    ["numerics.order=2"], ["numerics.precision=single"]])
def test_a_ring_of_sections_passes_all_that_flows_in(undular, settings):
    ring = [[30, 20], [71, 27], [66, 60], [28, 55], [30, 20]]
    result = undular.run(
        POOL.replace("-2", '"1 + sin(x/7)*cos(y/9)/2"').replace("20", "90")
        + f"section = {{line = {ring}}}\n"
        "inflow = {x = 50, y = 40, radius = 5, discharge = 12}",
        *(f"--set={setting}" for setting in settings))
    x, y = np.meshgrid(result.x, result.y)
    inside = np.all([(b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0])
                     > -1e-3 for a, b in zip(ring, ring[1:])], axis=0)
    left = 12 * 90 - 4 * result.h[-1].values[inside].sum()
    assert left > 300
    assert result.section_volume[0] == pytest.approx(
        left, rel=0.01 if "numerics.method=rk4" in settings else 1e-4)
    assert result.section_mean[0] == pytest.approx(left / 90, rel=0.01)


@pytest.mark.parametrize("x", [229, 231.2, 236])
def test_a_section_agrees_with_the_water_behind_a_dike(undular, x):
    result = undular.run(f"""
        grid = {{x = [0, 300], dx = 0.5}}
        physics.equations = "coastal"
        bed.elevation = "x < 232 ? max(-8, min(1, (x - 200)/3 - 8)) \
: max(-4, 1 - (x - 232)/3) + max(x - 280, 0)"
        initial.sea = 50
        wavemaker = {{x = 135, spectrum = "jonswap", height = 2, \
peak_period = 7}}
        sponge = {{side = "west", width = 110}}
        time.end = 200
        section = {{x = {x}}}""")
    behind = 0.5 * float(result.h[-1].where(result.x > x).sum())
    assert behind > 10
    assert result.section_volume[0] == pytest.approx(behind, rel=1e-6)


def test_lines_and_gauges_agree_with_the_maps(undular):
    said = undular("run", undular.write(SHORE + """
[[runup]]
name = "beach"
line = [[300.0, 15.0], [200.0, 15.0]]
[[section]]
line = [[150.0, 0.0], [150.0, 120.0]]
""") or "case.toml")
    assert "gauge sea: Hm0" in said and "runup beach" in said
    result = undular.open()
    row = result.sel(y=15)
    top = (row.max_depth + row.bed).where(row.bed > 0).where(row.max_depth)
    assert result.runup_level.max() == pytest.approx(top.max(), abs=0.05)
    assert result.runup_2_percent[0] == result.runup_level.max()
    assert result.gauge_hm0[0] == pytest.approx(
        result.wave_height.interp(x=150, y=61), rel=0.02)
    late = result.section_discharge.sel(gauge_time=slice(2, None))
    assert late.integrate("gauge_time")[0] == pytest.approx(
        result.section_volume[0], abs=0.003 * float(abs(late).sum()))
    undular("plot", "case.nc")
    tall = Image.open(undular.folder / "case.png").height
    undular.run(POOL)
    undular("plot", "case.nc")
    assert Image.open(undular.folder / "case.png").height < tall / 2


def test_a_gauge_has_the_height_and_the_periods_of_two_waves(undular):
    result = undular.run("""
        grid = {x = [0, 2000], dx = 10}
        boundary.x = "open"
        physics = {equations = "coastal", dispersion = false}
        bed.elevation = -10
        gauge.x = 500
        time.end = 2600
        output.statistics_from = 200
        [[incoming]]
        side = "west"
        elevation = "0.02*sin(2*pi*t/60) + 0.01*sin(2*pi*t/30)"
        """)
    assert result.gauge_hm0[0] == pytest.approx(4 * np.sqrt(5e-4 / 2), 0.01)
    assert result.gauge_tp[0] == pytest.approx(60, rel=0.01)
    assert result.gauge_tm10[0] == pytest.approx((4 * 60 + 30) / 5, rel=0.01)


def test_roughness_by_sea_and_land_is_that_of_its_formula(undular):
    bed = "max(-5, x/25 - 10.5) + 4*exp(-((x - 200)^2 + (y - 60)^2)/400)"
    case = SHORE.replace("end = 40.0", "end = 25.0")
    table = undular.run(case, "--set=physics.manning={sea=0.02, land=0.1}",
                        "--set=initial.solitary=[]")
    formula = undular.run(case, f"--set=physics.manning={bed} < 0 ? 0.02 : .1",
                          "--set=initial.solitary=[]")
    np.testing.assert_array_equal(table.h, formula.h)


def test_a_background_fills_a_maps_gaps(undular):
    undular.take("manning-map-with-gaps")
    for name in "case.toml", "small.toml":
        assert "physics.manning too" in undular("check", name, status=2)
        case = (undular.folder / name).read_text()
        undular.write(case.replace("[bed]", "manning = 0.025\n[bed]"), name)
        assert "n from 0.025 to 0.08" in undular("check", name)
    assert "friction" not in undular("check", "case.toml",
                                     "--set=physics.manning=0.03")
    undular.take("strickler-as-manning")
    assert "Strickler" in undular("check", "case.toml", status=2)
