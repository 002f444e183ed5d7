"""Water that rushes through open sides and their corners."""

import shutil

import pytest
from conftest import ROOT

CORNER = (ROOT / "tests/inputs/open-corner/case.toml").read_text()
METHODS = ["split", "rk4", "rk35", "rk49"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("order", [2, 4, 6])
@pytest.mark.parametrize("flow, fastest", [("{u = -2}", 2.5),
                                           ("{u = -6, v = -6}", 13)])
def test_a_current_leaves_through_corners(undular, method, order, flow,
                                          fastest):
    for dispersion in ("false", "true"):
        result = undular.run(
            CORNER + f'[numerics]\nmethod = "{method}"\norder = {order}\n'
            + ("tolerance = 1e-3" if method in ("rk35", "rk49") else ""),
            "--set", f"initial={flow}", "--set", "time.end=20",
            "--set", f"physics.dispersion={dispersion}")
        assert result.max_speed.notnull().all()
        assert result.max_speed.max() < fastest


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("u, v, fastest", [(-2, 0, 2.5), (-6, -6, 13)])
def test_a_current_passes_the_corners_of_a_nest(undular, method, u, v,
                                                fastest):
    case = CORNER.replace("u = -2.0", f"u = {u}\nv = {v}").replace(
        "60.0", "20.0")
    undular.write(case.replace('"open"', '"parent"').replace(
        "[0.0, 200.0]", "[60.0, 140.0]").replace("dx = 4.0", "dx = 2.0")
        + f'[numerics]\nmethod = "{method}"', "child.toml")
    undular.run(case + '[[nest]]\ncase = "child.toml"')
    undular("run", "child.toml")
    speed = undular.open("child.nc").max_speed
    assert speed.notnull().all()
    # Further in, the waves from the parent's sides meet, and are faster.
    assert max(speed[[0, -1]].max(), speed[:, [0, -1]].max()) < fastest


@pytest.mark.parametrize("method", ["split", "rk4"])
@pytest.mark.parametrize("dispersion", ["false", "true"])
def test_a_step_comes_in_with_no_spike_on_the_side(undular, method,
                                                   dispersion):
    shutil.copytree(ROOT / "tests/inputs/record-starts-high", undular.folder,
                    dirs_exist_ok=True)
    undular("run", "case.toml", "--set", f"numerics.method={method}",
            "--set", f"physics.dispersion={dispersion}")
    # Behind a bore of 1 m in 10 m the water moves at 0.97 m/s.
    speed = undular.open().max_speed[0, :10]
    assert speed.notnull().all() and speed.max() < 2
