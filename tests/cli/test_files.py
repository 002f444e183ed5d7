"""Ordinary files, as other programs write them, give their right values."""

import gzip

import netCDF4
import numpy as np
import pytest
import xarray
from osgeo import gdal, osr
from test_beds import ESRI, X, Y, case, slope, write_grid, write_tiff

GRID = "grid = {x = [1005, 1115], y = [2005, 2085], nx = 12, ny = 9}"
POINTS = np.c_[np.tile(X, Y.size), np.repeat(Y, X.size), slope().ravel()]


def gives(undular, name, expected, more=""):
    result = undular.run(case(name, more))
    np.testing.assert_allclose(result.bed, expected, rtol=1e-6)
    return result


def says(undular, text):
    undular.write(text)
    return undular("check", "case.toml")


@pytest.mark.parametrize("header, delimiter, order, metres", [
    ('"x","y","z (ft)"', ",", [0, 1, 2], 0.3048),
    ("# x(m) y(m) z(ft)", " ", [0, 1, 2], 0.3048),
    ("Easting (m)  Northing (m)  Bed level (ft)", " ", [0, 1, 2], 0.3048),
    ("northing,easting,z\nm,m,feet", ",", [1, 0, 2], 0.3048),
    ("POINT_Y,POINT_X,grid_code", ",", [1, 0, 2], 1),
    ("id;x;y;z [cm];code", ";", [0, 0, 1, 2, 1], 0.01),
    ("x,y,z (m survey datum)", ",", [0, 1, 2], 1),
    ("x,y,z (inches)", ",", [0, 1, 2], 0.0254)])
def test_a_header_gives_units_and_order(undular, header, delimiter, order,
                                        metres):
    np.savetxt(undular.folder / "a", POINTS[:, order], "%g", delimiter,
               header=header, comments="")
    np.testing.assert_allclose(gives(undular, "a", metres * slope()).x, X)


@pytest.mark.parametrize("east, north", [("x", "y"), ("easting", "northing")])
@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("step", [1, -1])
def test_netcdf_axes_may_fall_and_be_transposed(undular, east, north, turned,
                                                step):
    grid = xarray.Dataset(
        {"z": (("t", "j", "i"), slope()[None]),
         east: ("i", X / 1000, {"units": "km", "actual_range": [0, 9]}),
         north: ("j", Y / 1000, {"units": "km"})})
    grid = grid.isel(i=slice(None, None, step), j=slice(None, None, -step))
    grid.transpose("t", *("ij" if turned else "ji")).to_netcdf(
        undular.folder / "a.nc")
    np.testing.assert_allclose(gives(undular, "a.nc", slope()).x, X)
    crop = "grid = {x = [1025, 1055], y = [2015, 2065]}\nnumerics.order = 2"
    gives(undular, "a.nc", slope()[1:7, 2:6], crop)


def test_uneven_latitudes_keep_their_places(undular):
    lat = 40 + np.linspace(0, 1, 30)**1.3
    lon = (np.linspace(179.5, 180.5, 12) + 180) % 360 - 180
    z = np.repeat(-100 - 1000 * (lat[:, None] - 40), 12, axis=1)
    xarray.Dataset({"z": (("lat", "lon"), z)},
                   {"lat": lat, "lon": lon}).to_netcdf(undular.folder / "a.nc")
    result = undular.run(case("a.nc", """
        physics.equations = "coastal"
        grid = {geometry = "sphere", nx = 12, ny = 60}"""))
    np.testing.assert_allclose(result.bed[:, 3], -100 - 1000 * (result.y - 40),
                               atol=2)
    assert float(result.x[-1] - result.x[0]) == pytest.approx(1)


@pytest.mark.parametrize("kind, fill, attributes, mark", [
    ("f4", np.nan, {"missing_value": -77.0}, -77),
    ("f8", None, {"valid_range": [-50.0, 50.0]}, -77),
    ("f8", -np.inf, {}, -np.inf),
    ("f8", np.nan, {}, -9999),
    ("i2", 77, {"scale_factor": 0.01, "add_offset": -5.0}, 77)])
def test_netcdf_marks_are_no_data(undular, kind, fill, attributes, mark):
    with netCDF4.Dataset(undular.folder / "a.nc", "w") as file:
        for name, values in ("y", Y), ("x", X):
            file.createDimension(name, values.size)
            file.createVariable(name, "f4", name)[:] = values
        z = file.createVariable("z", kind, ("y", "x"), fill_value=fill)
        z.setncatts(attributes)
        z.set_auto_maskandscale(False)
        z[:] = np.rint(100 * (slope() + 5)) if kind == "i2" else slope()
        z[2, 7] = mark
    undular.refuses(case("a.nc"), "no data at x = 1075, y = 2025")
    gives(undular, "a.nc", slope(), "bed.no_data = 'fill'")


@pytest.mark.parametrize("epsg", [32631, 3035, 5070, 2154, 3413, 3395])
def test_a_map_survives_as_cf_attributes_alone(undular, epsg):
    def corner():
        wkt = undular.open().crs.crs_wkt
        crs, globe = osr.SpatialReference(wkt), osr.SpatialReference()
        globe.CopyGeogCSFrom(crs)
        for system in crs, globe:
            system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        return osr.CoordinateTransformation(crs, globe).TransformPoint(
            7e5, 2e6)[:2]

    write_tiff(undular.folder / "a.tif", slope(), epsg)
    result = undular.run(case("a.tif"))
    expected = corner()
    del result.crs.attrs["crs_wkt"]
    result[["bed", "crs"]].to_netcdf(undular.folder / "a.nc")
    gives(undular, "a.nc", slope())
    assert corner() == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("inside", ["YES", "NO"])
def test_a_mask_is_no_data(undular, inside):
    z = slope()
    z[2, 7] = 0
    write_tiff(undular.folder / "a.tif", z)
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", inside)
    tiff = gdal.Open(str(undular.folder / "a.tif"), gdal.GA_Update)
    tiff.CreateMaskBand(gdal.GMF_PER_DATASET)
    tiff.GetRasterBand(1).GetMaskBand().WriteArray(255 * (z[::-1] != 0))
    del tiff
    gives(undular, "a.tif", slope(), "bed.no_data = 'fill'")


def test_marks_are_guessed_only_without_one_and_after_units(undular):
    z = slope() - 9990
    z[2, 7] = -9999
    write_grid(undular.folder / "a.asc", z, ESRI)
    gives(undular, "a.asc", z)
    write_tiff(undular.folder / "a.tif", 8000 * slope(), unit="mm")
    gives(undular, "a.tif", 8 * slope())


def test_a_lone_spike_is_named(undular):
    z = slope()
    z[2, 7] = -999
    write_grid(undular.folder / "a.asc", z, ESRI)
    assert "lone value -999 at x = 1075, y = 2025" in says(
        undular, case("a.asc", "grid.dx = 2"))
    declared = "bed.no_data_value = -999\nbed.no_data = 'fill'"
    assert "warning" not in says(undular, case("a.asc", declared))
    gives(undular, "a.asc", slope(), declared)


@pytest.mark.parametrize("driver", ["GSAG", "GSBG", "GS7BG"])
def test_surfer_grids(undular, driver):
    write_tiff(undular.folder / "a.tif", slope())
    gdal.Translate(str(undular.folder / "a.grd"),
                   str(undular.folder / "a.tif"), format=driver)
    np.testing.assert_allclose(gives(undular, "a.grd", slope()).y, Y)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_surfer_grid_that_an_editor_has_saved(undular, encoding):
    values = slope()
    values[0, 0] = 1.70141e38
    lines = ["DSAA", f"{X.size} {Y.size}", f"{X[0]} {X[-1]}",
             f"{Y[0]} {Y[-1]}", "-99 99",
             *(" ".join(map(str, row)) for row in values)]
    (undular.folder / "a.grd").write_text(" \r\n".join(lines), encoding)
    undular.refuses(case("a.grd"), "no data")
    result = undular.run('bed.no_data = "fill"\n' + case("a.grd"))
    np.testing.assert_allclose(result.bed[1:], values[1:], rtol=1e-6)
    np.testing.assert_allclose(result.x, X)


@pytest.mark.parametrize("profile", [
    "x,z (ft),Remarks\n0,-10,\n100,-20,checked\n",
    "x,z (ft),Name,Notes\n0,-10,,\n100,-20,buoy,checked\n",
    "x,z (ft),Soil,By\n0,-10,sand,sonar\n100,-20,rock,line\n",
    "x,z (ft),Sediment\n0,-10,sand\n100,-20,\n"])
def test_a_profile_may_have_a_column_of_remarks(undular, profile):
    undular.write(profile, "a.csv")
    result = undular.run(case("a.csv", "grid.nx = 11"))
    np.testing.assert_allclose(result.bed[0], -0.3048 * np.arange(10, 21))


@pytest.mark.parametrize("cell", ["#DIV/0!", "about -1"])
@pytest.mark.parametrize("between", ["", "# checked\n"])
def test_a_damaged_first_row_is_not_skipped(undular, cell, between):
    undular.write(f"x,z,Name,Notes\n{between}0,{cell},,\n"
                  "50,-2,buoy,old\n100,-3,,\n", "a.csv")
    undular.refuses(case("a.csv", "grid.nx = 11"), cell, "column 2")


def test_gzip_is_read_within_a_limit(undular):
    path = undular.folder / "a.asc.gz"
    write_grid(path, slope(), ESRI)
    undular.write("Projection UTM\r\nZone 10\r\nDatum NAD83\r\nUnits METERS"
                  "\r\nZunits FEET\r\nParameters\r\n", "a.prj")
    result = gives(undular, "a.asc.gz", 0.3048 * slope())
    assert result.crs.longitude_of_central_meridian == -123
    path.write_bytes(path.read_bytes()[:-60])
    undular.refuses(case(path.name), "cut short", flags=["--overwrite"])
    path.write_bytes(gzip.compress((b" " * 99999 + b"\n") * 1500))
    undular.refuses(case(path.name), "unpacks to over", flags=["--overwrite"])


@pytest.mark.parametrize("content, words", [
    (b"PK\3\4\x14\0\0\0", "unzip"), (b"BZh91AY&SY\xff", "bunzip2"),
    (b"LASF\0\0\0\0", "pdal translate"), (b"<!DOCTYPE html>", "web page"),
    (b"EHFA_HEADER_TAG\0", "gdal_translate"),
    (gzip.compress(b"II*\0\x08\0\0\0"), "gunzip")])
def test_another_format_is_named_with_its_remedy(undular, content, words):
    (undular.folder / "a").write_bytes(content)
    undular.refuses(case("a"), words)


def wrapped(values, width):
    return "".join(" ".join(map(str, values[n:n + width])) + "\n"
                   for n in range(0, len(values), width))


def test_a_matrix_may_be_wrapped(undular):
    for text in [wrapped(slope().ravel(), width) for width in (1, 6, 10)] + [
            "".join(wrapped(row, width) for row in slope())
            for width in (5, 10)]:
        undular.write(text, "m")
        gives(undular, "m", slope(), GRID)
    undular.write(wrapped(slope().ravel()[:-3], 12), "m")
    undular.refuses(case("m", GRID), "m:9: the row has 9", "cut short",
                    flags=["--overwrite"])


def test_a_flume_of_equal_rows_is_one_dimensional(undular):
    np.savetxt(undular.folder / "m", [slope()[0]] * 3)
    gives(undular, "m", slope()[:1], "grid.dx = 10")


def test_scattered_soundings_are_gridded_but_not_across_a_gap(undular):
    x, y = np.random.default_rng(1).uniform(0, 1000, (2, 4000))
    points = np.c_[5e5 + x, 4e6 + y, -5 - x / 100 - y / 50]
    points[7, 2] = -9999
    np.savetxt(undular.folder / "a", points[np.hypot(x - 500, y - 500) > 150])
    text = case("a", """
        bed.no_data = "land"
        grid = {x = [500100, 500900], y = [4000100, 4000900], dx = 20, dy = 20}
        """)
    assert "scattered soundings" in says(undular, text)
    result = undular.run(text)
    x, y = np.meshgrid(result.x - 5e5, result.y - 4e6)
    radius, depth = np.hypot(x - 500, y - 500), result.h[0].values
    assert np.isnan(depth[radius < 80]).all()
    np.testing.assert_allclose(depth[radius > 150],
                               (5 + x / 100 + y / 50)[radius > 150])


def test_degrees_that_are_given_as_metres(undular):
    write_tiff(undular.folder / "a.tif", slope(), 4326, (140, 22), 0.1)
    assert "give them as lon and lat" in says(
        undular, case("a.tif", "gauge = [{x = 140.5, y = 21.5}]"))
    assert "grid.lon" in says(undular, case("a.tif", """
        grid = {x = [140.2, 141], y = [21.2, 21.8], nx = 20, ny = 20}"""))
    assert "warning" not in says(
        undular, case("a.tif", "gauge = [{x = 40, y = 50}]"))
    np.savetxt(undular.folder / "m", slope())
    undular.refuses(case("m", f"{GRID}\nbed.coordinates = 'degrees'"),
                    "no coordinates", "sphere")


def test_a_gauge_is_placed_on_wgs_84(undular):
    write_tiff(undular.folder / "a.tif", slope(), 27700, (632440, 140650))
    grid, globe = osr.SpatialReference(), osr.SpatialReference()
    grid.ImportFromEPSG(27700)
    globe.ImportFromEPSG(4326)
    lat, lon, _ = osr.CoordinateTransformation(grid, globe).TransformPoint(
        632500, 140600)
    result = undular.run(case("a.tif", f"[[gauge]]\nlon={lon}\nlat={lat}"))
    assert np.hypot(result.gauge_x - 632500, result.gauge_y - 140600) < 5


def test_likely_mistakes_get_a_warning(undular):
    write_tiff(undular.folder / "a.tif", slope(), 2235, (759000, 192090))
    assert "set units" in says(undular, case("a.tif"))
    tank = np.full((9, 12), 0.13)
    tank[[0, -1]] = -1
    write_grid(undular.folder / "a.asc", tank, ESRI)
    assert "most of the grid is land" in says(undular, case("a.asc"))
    line = "grid = {x = [0, 10], nx = 20}\ntime.end = 1\n"
    for idle in ("numerics = {step = 0.001, tolerance = 1e-3}",
                 "output.gauge_interval = 1", "gauge = [{x = 1, y = 2}]",
                 "physics = {lambda = 500, lambda_factor = 5}"):
        assert "it does nothing" in says(undular, line + idle)
