"""Faults, spectra, records and maps as people really have them."""

import json
import re
import shlex
import subprocess

import netCDF4
import numpy as np
import pytest
import xarray


def check(undular, folder, case="case", *settings, status=0):
    undular.take(folder)
    return undular("check", f"{case}.toml",
                   *(f"--set={setting}" for setting in settings),
                   status=status)


def numbers(pattern, said):
    return [float(number) for number in re.search(pattern, said).groups()]


def time_of_peak(result):
    times = result.gauge_time.values
    if times.dtype.kind == "M":
        times = (times - times[0]) / np.timedelta64(1, "s")
    return times[result.gauge_surface.values[:, 0].argmax()]


def uplift(said):
    return numbers(r"uplift from (\S+) to (\S+) m", said)


@pytest.mark.parametrize("folder, case, file, highest", [
    ("sift-unit-sources", "case", "", 0.43),
    ("fault-similar-columns", "case", "bottom-first.csv", 2.17),
    ("fault-similar-columns", "case", "slip-error.csv", 2.17),
    ("fault-similar-columns", "case", "slip-rate.csv", 2.17),
    ("fault-similar-columns", "case", "water-depth.csv", 1.54),
    ("fault-rows-lost-and-added", "case", "remark.txt", 3.47),
    *(("usgs-finite-fault", case, "", 1.52)
      for case in ("case", "fsp", "srcmod", "geojson")),
    *(("uplift-raster-as-fault", case, "", 2)
      for case in ("case", "asc", "netcdf")),
    ("dtopo-degrees-on-cartesian", "case", "", 0.197),
    ("dtopo-degrees-on-cartesian", "large", "", 1.97),
    ("dtopo-rounded-coordinates", "case", "", 1.69),
    ("line-break-in-a-cell", "case", "", 2.36),
    ("line-break-in-a-cell", "note", "", 2.36),
    ("units-in-cells", "case", "", 2.36)])
def test_a_fault_has_its_uplift(undular, folder, case, file, highest):
    said = check(undular, folder, case, "fault.timing=instant",
                 *[f"fault.file={file}"] * bool(file))
    assert uplift(said)[1] == pytest.approx(highest, rel=0.02)
    assert "warning" not in said


@pytest.mark.parametrize("folder, cases, right", [
    ("sift-unit-sources", ["case"], "right"),
    ("usgs-finite-fault", ["case", "fsp", "srcmod", "geojson"], "plain"),
    ("geoclaw-coordinate-specification", ["case", "bottom", "sift", "column"],
     "top")])
def test_a_fault_lies_where_it_should(undular, folder, cases, right):
    undular.take(folder)
    beds = []
    for case in right, *cases:
        undular("run", f"{case}.toml")
        beds.append(undular.open(f"{case}.nc").bed + 4000)
        assert abs(beds[-1] - beds[0]).max() < 0.05 * beds[0].max()


def test_a_subfaults_ring_may_run_either_way(undular):
    undular.take("usgs-finite-fault")
    expected = uplift(undular("check", "geojson.toml"))
    model = json.loads((undular.folder / "FFM.geojson").read_text())
    for feature in model["features"]:
        ring = feature["geometry"]["coordinates"][0]
        ring[:] = [ring[n] for n in (1, 0, 3, 2, 1)]
    undular.write(json.dumps(model), "FFM.geojson")
    assert uplift(undular("check", "geojson.toml")) == pytest.approx(expected,
                                                                     rel=1e-3)


def test_published_faults_have_their_times(undular):
    for case in "case", "fsp", "geojson":
        said = check(undular, "usgs-finite-fault", case,
                     "fault.timing=kinematic", "time.end=60")
        assert "6 subfaults" in said and "by t = 28.4 s" in said
    assert "applied at once" in check(undular, "usgs-finite-fault")


@pytest.mark.parametrize("name, old, new, words", [
    ("complete_inversion.fsp", "7.1616  1.2", "0.5  1.2", "are lowered"),
    ("complete_inversion.fsp", "38.4154", "138.4154", "fsp:39: the latitude"),
    ("complete_inversion.fsp", " 37.9394", "% 37.9394", "cut short"),
    ("complete_inversion.fsp", "for center", "for side", "point"),
    ("basic_inversion.param", "      38.2000", "#", "cut short"),
    ("plain.csv", "slip (m)", "slip rate", "may be something else"),
    ("plain.csv", "strike", "depth", "could be the depth"),
    ("plain.csv", ",195,14,84", ",195,14,8x4,a,b", "plain.csv:"),
    ("plain.csv", "1.2,195", "1.2 cm,195", "unit")])
def test_a_damaged_fault_is_named(undular, name, old, new, words):
    undular.take("usgs-finite-fault")
    undular.write((undular.folder / name).read_text().replace(old, new), name)
    process = undular.start("check", "case.toml", f"--set=fault.file={name}")
    assert words in process.communicate()[0]
    assert process.returncode == (0 if words == "are lowered" else 2)


@pytest.mark.parametrize("folder, setting, words", [
    ("fault-km-on-one-column", "time.end=1", "'length' (up to 100) and 'wid"),
    ("fault-depths-in-km", "time.end=1", "no unit for 'depth'"),
    ("fault-off-the-grid", "time.end=1", "outside the grid"),
    ("fault-off-the-grid", "fault.depth=5", "if those are kilometres"),
    ("fault-rows-lost-and-added", "fault.file=total.csv", "total.csv:4"),
    ("noaa-predictions-in-feet", "time.end=9000", "metres or feet")])
def test_a_doubt_gets_a_warning(undular, folder, setting, words):
    undular.take(folder)
    assert words in undular.warning(f"--set={setting}")


@pytest.mark.parametrize("folder, case, file, height, period", [
    *(("spectrum-units", "case", f"{name}.txt", 1, 10) for name in (
        "hz-and-per-radian", "joules", "title-cm", "title-rad")),
    ("ndbc-direction-files", "case", "00000w2020.txt", 1, 10),
    ("spectrum-round-off-negative", "case", "", 1, 11.11),
    ("units-in-cells", "spectrum", "", 1, 11.11),
    ("swan-spread-keywords", "case", "", None, None),
    *(("wavewatch-and-cdip-spectra", case, "", 1.5, 11.29)
      for case in ("plain", "case", "netcdf", "cdip"))])
def test_a_spectrum_has_its_sea(undular, folder, case, file, height, period):
    said = check(undular, folder, case,
                 *[f"wavemaker.spectrum_file={file}"] * bool(file))
    found = numbers(r"Hm0 (\S+) m, peak period (\S+) s", said)
    assert height is None or found == pytest.approx([height, period], rel=0.01)
    if "wavewatch" in folder:
        assert "towards 20 degrees with a spread of 16" in said


def test_spreads_and_directions_are_read(undular):
    for case in "case", "dspr", "dsprdegr", "power", "power_word":
        said = check(undular, "swan-spread-keywords", case)
        assert numbers(r"spread of (\d+)", said) == pytest.approx([31.5], 0.02)
    undular.take("ndbc-direction-files")
    wide = ["grid.y=[0, 90]", "boundary.y=periodic", "gauge.y=0"]
    said = check(undular, "ndbc-direction-files", "case", *wide,
                 "wavemaker.spectrum_file=00000w2020.txt",
                 "wavemaker.direction_file=00000d2020.txt",
                 "wavemaker.spread_file=00000j2020.txt")
    energy, coming, r1 = (np.loadtxt(undular.folder / f"00000{kind}2020.txt",
                                     ndmin=2)[0, 5:] for kind in "wdj")
    moment = np.average(r1 / 100 * np.exp(1j * np.radians(270 - coming)),
                        weights=energy)
    expected = np.degrees([np.angle(moment), np.sqrt(2 - 2 * abs(moment))])
    assert numbers(r"towards (\S+) degrees with a spread of (\d+)",
                   said) == pytest.approx(expected, abs=0.6)
    assert "Hm0 1 m" in check(undular, "spectrum-units", "case", *wide,
                              "wavemaker.spectrum_file=title-per-rad.txt")


@pytest.mark.parametrize("folder, setting, words", [
    ("spectrum-units", "wavemaker.spectrum_file=per-degree-two-columns.txt",
     "'m2/Hz/deg'"),
    ("spectrum-units", "bed.elevation=-0.9", "cannot be made"),
    ("ndbc-direction-files", "time.end=1", "station's w"),
    ("ndbc-direction-files", "wavemaker.spectrum_file=00000j2020.txt",
     "station's w"),
    ("dart-gap-outside-the-run", "time.origin=2020-01-01T01:00:00Z",
     "6 samples"),
    ("spreadsheet-serial-dates", "time.origin=2020-01-01", "2011-03-11 05:46"),
    ("geoclaw-gauge", "incoming.time_column=1", "time_column"),
    ("unsigned-default-fill", "time.end=1", "no data at x = 30, y = 20")])
def test_a_refusal_names_its_cause(undular, folder, setting, words):
    assert words in check(undular, folder, "case", setting, status=2)


@pytest.mark.parametrize("folder, case, settings, peak, time", [
    *(("month-names", case, [], 0.0998, 60)
      for case in ("case", "spaces", "month_first")),
    ("day-and-month-not-in-doubt", "case", [], 0.0998, 60),
    ("day-and-month-not-in-doubt", "month_first", [], 0.0998, 60),
    ("spreadsheet-serial-dates", "case", [], 0.0998, 60),
    ("line-break-in-a-cell", "record", [], 0.0999, 90),
    ("geoclaw-gauge", "case", [], 0.5, 482),
    ("geoclaw-gauge", "case", ["incoming.column=eta"], 0.5, 482),
    *(("geoclaw-gauge", "case", [f"incoming={{side='west', series='{name}'}}"],
       0.5, 482) for name in ("gauge00007.txt", "named.txt")),
    ("noaa-predictions-in-feet", "case", ["incoming.units=feet"], 0.914,
     10800)])
def test_a_record_has_its_peak(undular, folder, case, settings, peak, time):
    undular.take(folder)
    said = undular("run", f"{case}.toml", *(f"--set={s}" for s in settings))
    assert "warning" not in said
    result = undular.open(f"{case}.nc")
    assert result.gauge_surface[:, 0].max() == pytest.approx(peak, rel=0.01)
    assert time_of_peak(result) == pytest.approx(time, rel=0.04)


@pytest.mark.parametrize("form", [
    "11 Mar 2011 05:{} {}", '"March 11, 2011 05:{}",{}',
    "2011-Mar-11T05:{};{}", "Mar 11, 2011 5:{} AM;{}",
    "11-MAR-2011\t05:{}\t{}"])
def test_other_forms_of_dates(undular, form):
    undular.take("month-names")
    rows = (undular.folder / "iso.csv").read_text().splitlines()[1:]
    undular.write("\n".join(form.format(*row[14:].split(",")) for row in rows),
                  "matlab.csv")
    undular("run", "case.toml")
    assert time_of_peak(undular.open()) == pytest.approx(60, abs=3)


def test_a_gap_outside_the_run_does_not_matter(undular):
    undular.take("dart-gap-outside-the-run")
    assert "gap" not in undular("run", "case.toml").replace("dart-gap", "")
    assert undular.open().gauge_surface[-1, 0] == pytest.approx(0.145, rel=.01)


@pytest.mark.parametrize("folder, case, depths", [
    ("scale-in-side-file", "case", "16 to 25"),
    ("scale-in-side-file", "asc", "16 to 25"),
    ("geoclaw-header-without-labels", "case", "11 to 23.5"),
    ("geoclaw-header-without-labels", "type2", "11 to 23.5")])
def test_a_map_has_its_depths(undular, folder, case, depths):
    assert f"{depths} m" in check(undular, folder, case)


def test_a_map_lies_where_it_should(undular):
    undular.take("false-easting-in-km")
    undular("run", "case.toml")
    result = undular.open()
    assert np.hypot(result.gauge_x - 540500, result.gauge_y - 4170300) < 1
    undular.take("geographic-datum")
    undular("run", "case.toml", "--overwrite")
    result = undular.open()
    assert result.bed.interp(x=result.gauge_x, y=result.gauge_y) > -5.3


BESSEL = {"semi_major_axis": 6377397.155, "inverse_flattening": 299.1528128}
TOKYO = [139.79677, 35.50326]  # of 139.8 E, 35.5 N in that datum


@pytest.mark.parametrize("datum, corner", [
    ({"epsg_code": "EPSG:4301"}, TOKYO),
    ({"horizontal_datum_name": "Tokyo", **BESSEL}, TOKYO),
    ({"towgs84": [-146.414, 507.337, 680.507], **BESSEL}, TOKYO),
    ({"longitude_of_prime_meridian": 2.5}, [142.3, 35.5]),
    ({"horizontal_datum_name": "WGS_1984"}, [139.8, 35.5]),
    ({"horizontal_datum_name": "no such datum"}, [139.8, 35.5])])
def test_a_datum_may_be_given_by_cf_attributes(undular, datum, corner):
    steps = 2e-4 * np.arange(20)
    xarray.Dataset(
        {"z": (("lat", "lon"), np.full((20, 20), -10.0),
               {"grid_mapping": "crs"}),
         "crs": ((), 0, {"grid_mapping_name": "latitude_longitude", **datum})},
        {"lon": 139.8 + steps, "lat": 35.5 + steps}
    ).to_netcdf(undular.folder / "bed.nc")
    undular.write('bed.file = "bed.nc"\ntime.end = 1')
    assert numbers(r"longitude (\S+), latitude (\S+)", undular(
        "check", "case.toml")) == pytest.approx(corner, abs=1e-4)


def test_a_cf_projection_keeps_its_datum(undular):
    undular.take("false-easting-in-km")
    with netCDF4.Dataset(undular.folder / "km.nc", "a") as file:
        file["crs"].setncatts({"semi_major_axis": 6378206.4,
                               "inverse_flattening": 294.9787})
    undular("run", "case.toml")
    unshifted = undular.open().gauge_x
    with netCDF4.Dataset(undular.folder / "km.nc", "a") as file:
        file["crs"].towgs84 = [-8.0, 160.0, 176.0]
    undular("run", "case.toml", "--overwrite")
    # The shift's eastward part there, at 122.54 W.
    east = -8 * np.sin(np.radians(122.54)) + 160 * np.cos(np.radians(122.54))
    assert (unshifted - undular.open().gauge_x).item() == pytest.approx(
        east, abs=2)


def test_the_advice_for_a_rotated_pole_works(undular):
    said = check(undular, "rotated-pole", status=2)
    command = re.search(r"gdalwarp .* bed\.tif", said)[0]
    subprocess.run(shlex.split(command.replace("FILE", "rotated.nc")),
                   check=True, cwd=undular.folder)
    said = undular("check", "case.toml", "--set=bed.file=bed.tif",
                   "--set=bed.no_data=land", "--set=numerics.order=2")
    assert numbers(r"longitude (\S+), latitude (\S+)", said) == pytest.approx(
        [6.85, 54.26], abs=0.03)


def test_dots_follow_a_link(undular):
    undular.take("dots-after-a-link")
    (undular.folder / "runs").symlink_to("store/runs")
    assert "20 to 20 m" in undular("check", "runs/case.toml")


def test_a_remark_in_quotes_is_a_title(undular):
    undular.take("wavewatch-and-cdip-spectra")
    rows = (undular.folder / "plain.csv").read_text()
    undular.write('"# A swell"," as measured"\n' + rows, "plain.csv")
    assert "Hm0 1.5" in undular("check", "plain.toml")


def test_a_buoy_with_only_bad_records_is_refused_for_that(undular):
    undular.take("wavewatch-and-cdip-spectra")
    with netCDF4.Dataset(undular.folder / "cdip.nc", "a") as buoy:
        buoy["waveFlagPrimary"][:] = 4
    assert "waveFlagPrimary" in undular("check", "cdip.toml", status=2)


def test_a_total_is_no_mark(undular):
    undular.take("month-names")
    undular.write("name,x,height\na,10,1\nb,20,2\nTotal,30,3\n", "marks.csv")
    assert "marks.csv:4" in undular("check", "case.toml",
                                    "--set=output.marks=marks.csv", status=2)
