"""Programs that use the study and the writer, and the table of keys."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, SHORE, UNDULAR, assert_same


def program(undular, name, *words):
    return subprocess.run([Path(UNDULAR).with_name(name), *words], check=True,
                          cwd=undular.folder, text=True,
                          capture_output=True).stdout


@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_program_writes_what_the_command_does(undular, precision):
    expected = undular.run(f"numerics.precision = '{precision}'" + SHORE)
    said = program(undular, "study", "case.toml")
    assert f"t =   0 s   volume = {float(expected.mass[0]):.0f} m3" in said
    assert_same(undular.open(), expected)
    assert undular.open().case == expected.case


def test_a_filled_case_takes_a_source_and_a_field(undular):
    assert "set-up 0.0510 m, theory 0.0510 m" in program(undular, "own_case")
    lake = undular.open("lake.nc")
    np.testing.assert_allclose(lake.froude,
                               abs(lake.u) / np.sqrt(9.81 * lake.h))
    assert lake.froude.max() > 0 and lake.froude.long_name == "Froude number"
    assert lake.gauge_surface[-1, 0] == pytest.approx(0.0255, rel=0.02)
    # The stored case cannot pass for the whole of what was run.
    undular.write(lake.case, "lake.toml")
    assert "a program gave" in undular("run", "lake.toml", "--resume",
                                       status=2)


def test_a_writer_needs_no_plan_of_its_samples(undular):
    program(undular, "own_writer")
    wave = undular.open("wave.nc")
    assert wave.status == "complete" and wave.steps > 0
    np.testing.assert_allclose(wave.time, [0, 2, 4, 6, 8, 10])
    np.testing.assert_allclose(wave.gauge_time, np.linspace(0, 10, 1001))
    crest = wave.gauge_time[wave.gauge_surface[:, 0].argmax("gauge_time")]
    assert crest == pytest.approx(20 / (9.81 * 1.1)**0.5, abs=0.03)
    assert wave.max_surface[0, 250] == pytest.approx(0.1, rel=0.02)
    table = np.loadtxt(undular.folder / "wave_gauges.csv", delimiter=",",
                       skiprows=1)
    np.testing.assert_array_equal(table[:, 1], wave.gauge_surface[:, 0])


def test_the_manual_has_the_table_of_keys(undular):
    page = (ROOT / "docs/case-files.md").read_text(encoding="utf-8")
    assert f"<!-- keys -->\n{undular('keys')}<!-- end -->" in page


def test_the_manual_names_every_variable(undular):
    page = (ROOT / "docs/output.md").read_text(encoding="utf-8")
    shutil.copy(ROOT / "tests/formats/3/case.toml", undular.folder)
    undular("run", "case.toml")
    assert [name for name in undular.open().variables
            if f"`{name}`" not in page] == []
