"""Runs the command as a user does, and opens what it writes."""

import os
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import xarray

ROOT = Path(__file__).resolve().parents[2]
UNDULAR = os.environ.get("UNDULAR", str(ROOT / "build/bin/undular"))

# A small case that uses nearly every feature.
BAY = """
title = "A bay"
[grid]
x = [0.0, 300.0]
y = [0.0, 120.0]
nx = 61
ny = 25
[physics]
manning = 0.02
[bed]
elevation = "-6 + 9*exp(-((x - 200)^2 + (y - 60)^2)/400) + x/150"
min_depth = 1.0
smooth = 4.0
[initial]
surface = "0.05*exp(-(x - 150)^2/900)"
[[initial.solitary]]
amplitude = 0.2
x = 120.0
[[wavemaker]]
x = 90.0
spectrum = "tma"
height = 0.2
peak_period = 12.0
spread = 10.0
[[sponge]]
side = "west"
width = 60.0
[numerics]
damping = 1.0
[time]
end = 20.0
[output]
interval = 4.0
gauge_interval = 0.25
statistics_from = 2.0
[[gauge]]
name = "mouth"
x = 150.0
y = 61.0
[[gauge]]
name = "lee"
x = 262.5
y = 40.0
"""

# The same for the coastal model, with surf on an island and a beach.
SHORE = """
[grid]
x = [0.0, 300.0]
y = [0.0, 120.0]
nx = 101
ny = 33
[physics]
equations = "coastal"
manning = "0.02 + x/3e4"
[bed]
elevation = "max(-5, x/25 - 10.5) + 4*exp(-((x - 200)^2 + (y - 60)^2)/400)"
[[initial.solitary]]
amplitude = 1.0
x = 120.0
[[wavemaker]]
x = 80.0
spectrum = "tma"
height = 1.0
peak_period = 12.0
spread = 10.0
[[sponge]]
side = "west"
width = 50.0
[time]
end = 40.0
[output]
interval = 20.0
gauge_interval = 0.25
statistics_from = 2.0
[[gauge]]
name = "sea"
x = 150.0
y = 61.0
[[gauge]]
name = "swash"
x = 265.0
y = 20.0
"""


class Command:
    def __init__(self, folder):
        self.folder = folder

    def write(self, text, name="case.toml", encoding="utf-8"):
        (self.folder / name).write_bytes(text.encode(encoding))

    def take(self, name):
        """Copies a folder of tests/inputs here."""
        shutil.copytree(ROOT / "tests/inputs" / name, self.folder,
                        dirs_exist_ok=True)

    def warning(self, *words):
        """What `check` warns of; it must of something."""
        return self("check", "case.toml", *words).split("warning", 1)[1]

    def start(self, *words, ranks=0, **options):
        launcher = [os.environ.get("MPIEXEC", "mpirun"), "-n", str(ranks)]
        return subprocess.Popen(
            [*(launcher if ranks else []), UNDULAR, *map(str, words)],
            cwd=self.folder, text=True, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, **options)

    def __call__(self, *words, status=0, **options):
        process = self.start(*words, **options)
        said = process.communicate(timeout=300)[0]
        assert process.returncode == status, said
        return said

    def open(self, name="case.nc"):
        result = xarray.load_dataset(self.folder / name)
        if result.attrs.get("status") == "complete" and "h" in result:
            assert_whole(result)
        return result

    def run(self, text, *words, **options):
        self.write(text)
        self("run", "case.toml", "--overwrite", *words, **options)
        return self.open()

    def refuses(self, text, *expected, flags=()):
        """Exit 2 before anything is written, with these words."""
        self.write(text)
        before = self.contents()
        said = self("run", "case.toml", *flags, status=2)
        for words in expected:
            assert words in said
        assert self.contents() == before

    def contents(self):
        return {path.name: path.read_bytes()
                for path in self.folder.iterdir() if path.is_file()}

    def wait_for(self, name, process):
        while not (self.folder / name).exists():
            assert process.poll() is None, process.communicate()[0]
            time.sleep(0.002)


def assert_whole(result):
    """Only land and dry ground may lack a value. xarray's max and mean pass
    over NaN, so no test of an error would see one."""
    h = result.h.values
    is_land = np.isnan(h[0])
    assert not is_land.all() and (np.isfinite(h) != is_land).all()
    is_wet = h > 1.001 * result.attrs.get("wet_depth", 0)
    for name in "surface", "u", "v":
        assert np.isfinite(result[name].values[is_wet]).all(), name
    for name in "max_surface", "max_speed", "wave_height":
        has_value = np.isfinite(result[name].values[is_wet.all(0)])
        may_be_due = "statistics_from" in result.attrs.get("case", "")
        assert has_value.all() or (may_be_due and not has_value.any()), name
    assert np.isfinite(result.mass).all() and np.isfinite(result.energy).all()
    for name in {"gauge_surface", "gauge_u"} & set(result.variables):
        has_water = "wet_depth" not in result.attrs
        if "gauge_h" in result:
            has_water = result.gauge_h > 10 * result.wet_depth
        assert (np.isfinite(result[name]) >= has_water).all(), name


def assert_same(first, second, tolerance=0.0):
    assert first.sizes == second.sizes
    assert set(first.variables) == set(second.variables)
    for name, variable in first.variables.items():
        if variable.dtype.kind == "f":
            assert np.isfinite(variable).any(), f"{name} has no values"
            scale = abs(variable).max() if name in ("mass", "energy") else 1
            np.testing.assert_allclose(variable, second[name], rtol=0,
                                       atol=tolerance * float(scale),
                                       err_msg=name)
        else:
            np.testing.assert_array_equal(variable, second[name])


def pytest_sessionfinish(session, exitstatus):
    """CTest shows a file as skipped if any test of it was, and none failed."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if exitstatus == 0 and reporter.stats.get("skipped"):
        session.exitstatus = 77


@pytest.fixture
def undular(tmp_path):
    return Command(tmp_path)


@pytest.fixture
def surveys():
    if "UNDULAR_DATA" not in os.environ:
        pytest.skip("UNDULAR_DATA is not set")
    return Path(os.environ["UNDULAR_DATA"]).resolve() / "bathymetry"
