"""Bad input is refused before any work, and untidy input is understood."""

import pytest
from conftest import BAY, assert_same

SHORT = BAY.replace("end = 20.0", "end = 2.0")


def line_of(words):
    return f"case.toml:{SHORT[:SHORT.index(words)].count(chr(10)) + 1}:"


@pytest.mark.parametrize("old, new, expected", [
    ("manning", "maning", ["physics.maning", "did you mean manning"]),
    ("[numerics]", "[numeric]", ["did you mean numerics"]),
    ("damping = 1.0", "manning = 1", ["belongs under [physics]"]),
    ("+ x/150", "+ z/150", ["bed.elevation", '"z"']),
    ("+ x/150", "+ (x", ["bed.elevation", "parenthesis"]),
    ("+ x/150", "+ 0,5*x", ["decimal mark"]),
    ("+ x/150", "+ sqrt(x - 5)", ["nan at x = 0, y = 0"]),
    ("+ x/150", "+ (x = 3)", ["lone ="]),
    ("+ x/150", "+ x" * 2000, ["limit is 4000"]),
    ("0.05*exp", "-9*exp", ["initial.surface", "depth h is"]),
    ("peak_period = 12.0", "peak_period = 2", ["too short to propagate"]),
    ("nx = 61", "nx = 5", ["grid.nx", "needs 8"]),
    ("nx = 61", "nx = 61.5", ["whole number"]),
    ("nx = 61", "nx = 900000000", ["of memory"]),
    ("nx = 61", "dx = 1e-12", ["grid.dx", "memory"]),
    ("x = [0.0, 300.0]", "x = [300.0, 0.0]", ["lower one first"]),
    ("x = [0.0, 300.0]", "x = [0,0, 300,0]", ["two numbers"]),
    ("end = 2.0", "end = 2,5", ["decimal mark"]),
    ("end = 2.0", "end = nan", ["time.end", "finite"]),
    ("end = 2.0", 'end = "2"', ["without quotes"]),
    ("end = 2.0", "end = -1", ["after the start"]),
    ("damping = 1.0", "order = 8", ["numerics.order", "walls"]),
    ("damping = 1.0", "method = 'euler'", ["rk35, rk49, rk4 or split"]),
    ("damping = 1.0", "conserve_energy = TRUE", ["lower case"]),
    ("interval = 4.0", "interval = 0", ["above 0"]),
    ("interval = 4.0", "file = 'case.toml'", ["its own input"]),
    ("interval = 4.0", "file = 'no/such.nc'", ["does not exist"]),
    ('name = "lee"', 'name = "mouth"', ["its own name"]),
    ("min_depth = 1.0", "min_depth = 50", ["every node land"]),
    ('title = "A bay"', "a." * 5000 + "a = 1", ["limit of 16"]),
    ('title = "A bay"', "a = " + "[" * 5000, ["limit of 16"]),
], ids=lambda value: str(value)[:24])
def test_the_error_names_file_line_and_remedy(undular, old, new, expected):
    undular.refuses(SHORT.replace(old, new, 1), line_of(old), *expected)


def test_misplaced_things_are_named(undular):
    lee = "x = 262.5\ny = 40.0"
    undular.refuses(SHORT.replace(lee, "x = 200\ny = 60"),
                    "gauge[2]", "'lee'", "on land")
    undular.refuses(SHORT.replace(lee, "x = 301\ny = 60"),
                    "gauge[2]", "outside", "x from 0 to 300")
    undular.refuses(SHORT.replace(lee, "lon = 4\nlat = 5"), "georeferenced")
    undular.refuses(SHORT.replace("x = 90.0", "x = -5"), "wavemaker[1].x")
    undular.refuses(SHORT.replace("end = 2.0", ""), "time.end", "missing")
    undular.refuses(SHORT + "#" * 2 ** 20, "limit")
    undular.refuses(SHORT, "--set grid.nz=3", flags=["--set", "grid.nz=3"])
    undular.refuses(SHORT, "say which", flags=["--set", "gauge.x=3"])
    assert "no such file" in undular("run", "absent.toml", status=2)
    assert "not a regular file" in undular("run", ".", status=2)
    undular("run", "case.toml", "--resume", "--overwrite", status=2)
    undular("sail", status=2)


@pytest.mark.parametrize("setting, words", [
    ("physics.lambda=500", "under 10 g d"),
    ("wavemaker.peak_period=5.5", "too few nodes"),
    ("numerics.step=1", "stability limit"),
    ("sponge.width=100", "in a sponge"),
])
def test_doubtful_cases_get_a_warning(undular, setting, words):
    undular.write(SHORT)
    assert "warning" not in undular("check", "case.toml")
    said = undular("check", "case.toml", "--set", setting)
    assert words in said[said.index("warning"):]


def test_a_case_runs_the_same_however_it_was_saved(undular):
    clean = SHORT.replace("A bay", "Baía d’Ouro")
    expected = undular.run(clean)
    shouted = clean.upper().replace("MOUTH", "mouth").replace("LEE", "lee")
    for text, encoding in [
            (clean, "utf-8-sig"), (clean, "utf-16"), (clean, "utf-16-be"),
            (clean, "cp1252"), (clean.replace("\n", "\r\n\r\n"), "utf-8"),
            (clean.replace("\n", "\r"), "utf-8"), (shouted, "utf-8"),
            (clean.replace(".0\n", "\n").replace("61\n", "61.0\n", 1),
             "utf-8")]:
        undular.write(text, encoding=encoding)
        undular("run", "case.toml", "--overwrite")
        assert_same(undular.open(), expected)
        assert undular.open().title.lower() == "baía d’ouro"
