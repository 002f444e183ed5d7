"""What a wave loses on its way, and what the command says of that."""

import re

import pytest
from conftest import ROOT

FLUME = """
grid = {x = [0, 2000], dx = 8}
physics.equations = "coastal"
bed.elevation = -10
wavemaker = [{x = 400, amplitude = 0.01, period = 8}]
sponge = [{side = "west", width = 250}, {side = "east", width = 250}]
time.end = 500
output.statistics_from = 420
"""


def foretold(said):
    return float(re.search(r"take about ([\d.]+)% of the wave", said)[1]) / 100


def test_the_foretold_loss_is_that_of_the_run(undular):
    undular.write(FLUME)
    said = undular("check", "case.toml")
    assert "warning" in said and "will lose about" in said
    height = undular.run(FLUME).wave_height[0]
    left = height.sel(x=slice(1670, 1740)).mean() / (8**0.5 * 0.01)
    assert foretold(said) == pytest.approx(1 - float(left), rel=0.2)
    said = undular("check", "case.toml", "--set", "grid.dx=4")
    assert 0 < foretold(said) < 0.01 and "warning" not in said


@pytest.mark.parametrize("wave", [
    'incoming = [{side = "west", elevation = "0.1*sin(t/6)"}]',
    "initial.solitary = [{amplitude = 0.1, x = 1000}]"])
def test_other_waves_have_their_loss_foretold(undular, wave):
    undular.write(f"""{wave}
        grid = {{x = [0, 20000], dx = 50}}
        boundary.x = "open"
        physics.equations = "coastal"
        bed.elevation = -10
        time.end = 2000""")
    assert "will lose about" in undular("check", "case.toml")
    assert "warning" not in undular("check", "case.toml", "--set=grid.dx=10")


def test_a_steep_wave_needs_nodes_for_its_second_harmonic(undular):
    undular.write((ROOT / "examples/validation/whalin.toml").read_text())
    coarse = ["check", "case.toml", "--set", "grid.dx=0.08"]
    assert "second harmonic" in undular(*coarse)
    assert "second harmonic" not in undular(
        *coarse, "--set", "wavemaker.amplitude=0.002")
    assert "second harmonic" not in undular(
        "check", "case.toml", "--set=grid.dx=0.04")


@pytest.mark.parametrize("method", ["split", "rk4"])
def test_a_wavemaker_sets_off_no_breaking(undular, method):
    case = ROOT / "tests/inputs/steep-sea-made-too-low/case.toml"
    result = undular.run(case.read_text(), f"--set=numerics.method={method}")
    assert result.breaking_share.sel(x=slice(110, 220)).max() < 0.01
    height = 4 * result.gauge_surface.sel(gauge_time=slice(100, None)).std()
    assert height == pytest.approx(3, rel=0.05)
