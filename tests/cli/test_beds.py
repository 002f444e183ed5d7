"""Every bed format, and the mistakes that readers of them make."""

import socket

import numpy as np
import pytest
import xarray
from osgeo import gdal, osr

X = 1005.0 + 10 * np.arange(12)
Y = 2005.0 + 10 * np.arange(9)


def slope(x=X, y=Y):
    """Differs along x and y, so a shift or a flip shows. South row first."""
    return -5 - np.add.outer((np.array(y) - 2000) / 20,
                             (np.array(x) - 1000) / 100)


def case(file, more=""):
    return f"time.end = 0.01\nbed.file = '{file}'\n{more}"


def write_tiff(path, z, epsg=32631, corner=(1000, 2090), cell=10.0, unit="",
               point=False):
    tiff = gdal.GetDriverByName("GTiff").Create(
        str(path), *z.shape[::-1], 1, gdal.GDT_Float64)
    tiff.SetGeoTransform((corner[0], cell, 0, corner[1], 0, -cell))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(epsg)
    tiff.SetSpatialRef(crs)
    tiff.SetMetadataItem("AREA_OR_POINT", "Point" if point else "Area")
    band = tiff.GetRasterBand(1)
    band.SetNoDataValue(-77)
    band.SetUnitType(unit)
    band.WriteArray(np.nan_to_num(z[::-1], nan=-77))


def write_netcdf(path, z, step=1, **options):
    grid = xarray.Dataset({"z": (("y", "x"), z[::step])},
                          {"x": X, "y": Y[::step]})
    grid.to_netcdf(path, **options)


def write_grid(path, z, header, one_a_line=False):
    rows = np.nan_to_num(z[::-1], nan=-77)
    np.savetxt(path, rows.ravel() if one_a_line else rows, header=header,
               comments="")


def write_xyz(path, z):
    points = np.c_[np.tile(X, Y.size), np.repeat(Y, X.size), z.ravel()]
    points = np.random.default_rng(1).permutation(points[~np.isnan(z.ravel())])
    np.savetxt(path, points, delimiter=",", header="x,y,z", comments="")


ESRI = ("ncols 12\nnrows 9\nxllcorner 1000\nyllcorner 2000\ncellsize 10\n"
        "NODATA_value -77")
GEOCLAW = ("12 ncols\n9 nrows\n1005 xlower\n2005 ylower\n10 cellsize\n"
           "-77 nodata_value")
WRITERS = {
    "area.tif": write_tiff,
    "point.tif": lambda path, z: write_tiff(path, z, point=True),
    "south_first.nc": write_netcdf,
    "north_first.nc": lambda path, z: write_netcdf(
        path, z, -1, format="NETCDF3_CLASSIC"),
    "esri.asc": lambda path, z: write_grid(path, z, ESRI),
    "geoclaw.tt2": lambda path, z: write_grid(path, z, GEOCLAW, True),
    "points.xyz": write_xyz,
}
every_format = pytest.mark.parametrize("name", WRITERS)


@every_format
def test_cells_are_centred_and_the_right_way_up(undular, name):
    WRITERS[name](undular.folder / name, slope())
    result = undular.run(case(name))
    np.testing.assert_allclose(result.x, X)
    np.testing.assert_allclose(result.y, Y)
    np.testing.assert_allclose(result.bed, slope())
    result = undular.run(case(
        name, "grid = {x = [1020, 1083], y = [2031, 2060], dx = 3, ny = 9}"))
    np.testing.assert_allclose(result.bed, slope(result.x, result.y))


@every_format
def test_depth_is_not_taken_for_elevation(undular, name):
    WRITERS[name](undular.folder / name, -slope())
    undular.refuses(case(name), "every node is land", 'positive = "down"')
    result = undular.run(case(name, "bed.positive = 'down'"))
    np.testing.assert_allclose(result.bed, slope())


@every_format
def test_no_data_is_not_taken_for_depth(undular, name):
    z = slope()
    z[2, 7] = np.nan
    WRITERS[name](undular.folder / name, z)
    undular.refuses(case(name), "no data at x = 1075, y = 2025", "no_data")
    result = undular.run(case(name, "bed.no_data = 'land'"))
    np.testing.assert_allclose(result.h[0], -z)
    result = undular.run(case(name, "bed.no_data = 'fill'"))
    np.testing.assert_allclose(result.bed, slope())
    result = undular.run(case(name, "grid = {x = [1005, 1055], nx = 11}"))
    assert result.h.notnull().all()


@every_format
def test_a_file_cut_short_is_refused(undular, name):
    path = undular.folder / name
    WRITERS[name](path, slope())
    path.write_bytes(path.read_bytes()[:path.stat().st_size // 2])
    undular.refuses(case(name), "case.toml:2: bed.file")


def test_a_bare_matrix_has_its_south_row_first(undular):
    grid = "grid = {x = [1005, 1115], y = [2005, 2085], nx = 12, ny = 9}"
    z = slope()
    np.savetxt(undular.folder / "m.txt", z.T)
    undular.refuses(case("m.txt", grid), "transpose")
    z[4, 4] = -9999
    np.savetxt(undular.folder / "m.txt", z)
    undular.refuses(case("m.txt", grid), "no data at x = 1045, y = 2045")
    result = undular.run(case("m.txt", grid + "\nbed.no_data = 'fill'"))
    np.testing.assert_allclose(result.bed, slope())


def test_two_columns_make_a_1d_bed_and_surface(undular):
    undular.write("Flume\r\nx;z\r\n10;-0,5\r\n0;-1\r\n\r\n4;-1\r\n", "b.csv",
                  "utf-16")
    undular.write("0 0\n10 0.1\n", "s.txt")
    result = undular.run(case(
        "b.csv", "grid.dx = 0.5\ninitial.surface_file = 's.txt'"))
    expected = np.interp(result.x, [0, 4, 10], [-1, -1, -0.5])
    np.testing.assert_allclose(result.bed[0], expected)
    np.testing.assert_allclose(result.surface[0, 0], result.x / 100)


def test_coarsening_averages(undular):
    x, y = 1000.5 + np.arange(120), 2000.5 + np.arange(90)
    ripples = (-1.0) ** np.add.outer(np.arange(90), np.arange(120))
    write_tiff(undular.folder / "a.tif", slope(x, y) + ripples, cell=1.0)
    result = undular.run(case("a.tif", """
        grid = {x = [1010.5, 1090.5], y = [2010.5, 2074.5], dx = 8, dy = 8}
        """))
    np.testing.assert_allclose(result.bed, slope(result.x, result.y))


def test_only_the_window_is_read(undular):
    options = ["TILED=YES", "SPARSE_OK=YES", "BLOCKXSIZE=1024",
               "BLOCKYSIZE=1024", "BIGTIFF=YES"]
    tiff = gdal.GetDriverByName("GTiff").Create(
        str(undular.folder / "huge.tif"), 300000, 300000, 1, gdal.GDT_Float32,
        options)
    tiff.SetGeoTransform((1000, 10, 0, 2090, 0, -10))
    tiff.GetRasterBand(1).WriteArray(slope()[::-1])
    del tiff
    result = undular.run(case(
        "huge.tif", "grid = {x = [1005, 1115], y = [2005, 2085]}"))
    np.testing.assert_allclose(result.bed, slope(), rtol=1e-6)


def test_feet_become_metres_and_keep_their_place(undular):
    foot = 1200 / 3937
    write_tiff(undular.folder / "a.tif", slope(), 2235, (759000, 192090),
               unit="US survey foot")
    result = undular.run(case("a.tif"))
    np.testing.assert_allclose(result.x, (758000 + X) * foot, rtol=1e-12)
    np.testing.assert_allclose(result.bed, slope() * foot)

    def corner(name):
        info = gdal.Info(name, format="json")
        return info["wgs84Extent"]["coordinates"][0][0]
    assert corner(f'NETCDF:"{undular.folder}/case.nc":bed') == pytest.approx(
        corner(str(undular.folder / "a.tif")), abs=2e-7)


def test_degrees_become_local_metres(undular):
    write_tiff(undular.folder / "a.tif", slope(), 4326, (4.9995, 60.0045),
               0.001)
    result = undular.run(case("a.tif", "[[gauge]]\nlon = 5.004\nlat = 60.0"))
    # A degree at 60 N is 55800 m of longitude and 111412 m of latitude.
    assert float(result.x[-1]) == pytest.approx(0.011 * 55800, rel=1e-4)
    assert float(result.y[-1]) == pytest.approx(0.008 * 111412, rel=1e-4)
    assert float(result.gauge_x) == pytest.approx(result.x[4], abs=0.1)
    assert float(result.gauge_y) == pytest.approx(result.y[4], abs=0.1)
    assert result[result.bed.grid_mapping].grid_mapping_name == "mercator"


def test_a_file_that_could_be_in_degrees_or_metres_is_refused(undular):
    write_grid(undular.folder / "a.asc", slope(), ESRI.replace(
        "1000", "10").replace("2000", "20").replace("size 10", "size 0.5"))
    undular.refuses(case("a.asc"), "could be metres or degrees")
    assert undular.run(case("a.asc", "bed.coordinates = 'metres'")).x[0] == (
        10.25)


def test_netcdf_variables_are_chosen_by_name(undular):
    grid = xarray.Dataset({"depth": (("y", "x"), -slope()),
                           "turned": (("x", "y"), slope().T)},
                          {"x": X, "y": Y})
    grid.to_netcdf(undular.folder / "a.nc")
    undular.refuses(case("a.nc"), "depth, turned")
    undular.refuses(case("a.nc", "bed.variable = 'depth'"), "calls its values")
    result = undular.run(case(
        "a.nc", "bed.variable = 'depth'\nbed.positive = 'down'"))
    np.testing.assert_allclose(result.bed, slope())
    result = undular.run(case("a.nc", "bed.variable = 'turned'"))
    np.testing.assert_allclose(result.bed, slope())


def test_a_grid_beyond_the_file_is_refused(undular):
    write_tiff(undular.folder / "a.tif", slope())
    undular.refuses(case("a.tif", "grid.x = [900, 1100]"), "1005 to 1115")


def test_no_bed_makes_gdal_open_an_address(undular):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a.tif"
        undular.write(
            '<VRTDataset rasterXSize="12" rasterYSize="9"><VRTRasterBand>'
            f"<SimpleSource><SourceFilename>/vsicurl/{url}</SourceFilename>"
            "</SimpleSource></VRTRasterBand></VRTDataset>", "virtual.tif")
        for name in (url, f"/vsicurl/{url}", f'NETCDF:"{url}":z',
                     "virtual.tif"):
            undular.refuses(case(name), "bed.file")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_the_ncei_survey_and_its_funwave_matrix(undular, surveys):
    foot = 1200 / 3937
    tiff = undular.run(case(surveys / "ncei_nintharcsec_dem_J1043928.tif"))
    assert tiff.bed.shape == (103, 75)
    assert float(tiff.x[1] - tiff.x[0]) == pytest.approx(3, abs=1e-3)
    feet = tiff.bed.values / foot  # its heights are NAVD88 feet too
    assert [feet[-1, 0], feet[0, 0], feet[-1, -1], feet.min(), feet.max()] == (
        pytest.approx([7.4445, 8.4038, -17.3696, -17.656, 18.865], abs=1e-3))
    matrix = undular.run(case(surveys / "dep_72x100.txt", """
        bed.positive = 'down'
        grid = {dx = 3, dy = 3}"""))
    np.testing.assert_allclose(matrix.bed, feet[:100, :72], atol=0.0051)


def test_the_etopo_sample(undular, surveys):
    result = undular.run(case(surveys / "etopo1_10min.asc",
                              "numerics.order = 2"))
    assert result.bed.shape == (4, 7)
    assert list(result.bed[-1, :2]) == pytest.approx([-89, -238])
    assert float(result.x[-1]) == pytest.approx(74260, rel=1e-3)


@pytest.mark.parametrize("wave", [
    "wavemaker = [{y = 1230, amplitude = 0.5, period = 60, direction = 270}]",
    "wavemaker = [{y = 1230, amplitude = 0.2, period = 30}]",
    "initial.solitary = [{amplitude = 1, x = 900, y = 1300, direction = 270}]",
])
@pytest.mark.long
def test_a_wave_enters_kahului_for_ten_minutes(undular, surveys, wave):
    result = undular.run(case(surveys / "kahului_sample_1s.tt2", wave + """
        sponge = [{side = "north", width = 90}]
        gauge = [{lon = -156.472, lat = 20.897}]"""), "--set", "time.end=600")
    bed = result.bed.values
    assert [bed[-1, 0], bed[0, 0], bed.min(), bed.max()] == (
        pytest.approx([3.339, 11.339, -16.682, 13.339], abs=0.01))
    assert float(result.x[1]) == pytest.approx(29.17, abs=0.02)
    assert 0.02 < result.gauge_surface.max() < 1.5
    assert result.max_surface.max() < 4


def test_other_units_and_maps_are_honoured_or_named(undular):
    write_tiff(undular.folder / "a.tif", slope(), unit="fathom")
    np.testing.assert_allclose(undular.run(case("a.tif")).bed,
                               1.8288 * slope())
    write_tiff(undular.folder / "s.tif", 0 * slope(), 32632)
    undular.refuses(case("a.tif", "initial.surface_file = 's.tif'"),
                    "no values anywhere on the grid", flags=["--overwrite"])
    undular.refuses(case("a.tif", "grid.x = [4.1, 4.2]"), "grid.x", "metres")
    write_tiff(undular.folder / "a.tif", slope(), unit="cubits")
    undular.refuses(case("a.tif"), "'cubits'")
    write_tiff(undular.folder / "a.tif", slope(), 3857, (1000, 8.4e6))
    undular.write(case("a.tif"))
    assert "% off those on the ground" in undular("check", "case.toml")
