"""Other programs read the results as they are meant."""

import json
import subprocess

import pytest
from conftest import BAY, ROOT, SHORE
from test_beds import case, slope, write_tiff

CHECKERS = ROOT / ".cache/checkers"
ORIGIN = ["--set", "time.origin=2011-03-11T05:46:24Z", "--set", "time.end=2"]
SPHERE = """
grid = {geometry = "sphere", lon = [170, -175], lat = [30, 40], dx = 0.5}
physics.equations = "coastal"
bed.elevation = -4000
time.end = 600
gauge = [{lon = 175, lat = 35}]
"""
READ_WITH_VTK = """
from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader
reader = vtkNetCDFCFReader()
reader.SetFileName("case.nc")
reader.UpdateMetaData()
reader.SetDimensions("(y, x)")
reader.Update()
print(list(reader.GetOutput().GetBounds()))
"""


def run_checker(undular, program, *words):
    if not (CHECKERS / "complete").exists():
        pytest.skip("run scripts/checkers.sh first")
    return subprocess.run([CHECKERS / "bin" / program, *words], text=True,
                          cwd=undular.folder, capture_output=True)


@pytest.mark.parametrize("text, epsg", [
    (BAY, 0), (SHORE, 0), (SPHERE, 0), (case("a.tif"), 32631),
    (case("a.tif"), 3035)], ids=["plane", "coast", "sphere", "utm", "laea"])
def test_a_dated_result_passes_the_cf_checker(undular, text, epsg):
    if epsg:
        write_tiff(undular.folder / "a.tif", slope(), epsg)
    undular.run(text, *ORIGIN)
    done = run_checker(undular, "compliance-checker", "--test=cf:1.8",
                       "case.nc")
    assert done.returncode == 0 and "All tests passed" in done.stdout, (
        done.stdout + done.stderr)


def test_vtk_keeps_a_plane_flat(undular):
    result = undular.run(BAY, "--set", "time.end=1")
    done = run_checker(undular, "python", "-c", READ_WITH_VTK)
    assert json.loads(done.stdout) == [0, 300, 0, 120, 0, 0], done.stderr
    assert result.time.units == "s"
    # QGIS joins two variables whose long names differ only so.
    assert result.u.long_name.startswith("x-component")
    assert result.v.long_name == "y" + result.u.long_name[1:]
