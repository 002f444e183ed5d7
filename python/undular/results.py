"""Results as Datasets, and their pictures."""

import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

import xarray

from . import _core
from .worker import Turn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_BYTES_LOADED = 10**9


def read(path: Path, is_kept: bool) -> xarray.Dataset:
    # A file that stays open could not be overwritten or resumed.
    if is_kept and path.stat().st_size > MOST_BYTES_LOADED:
        return xarray.open_dataset(path, decode_timedelta=False)
    return xarray.load_dataset(path, decode_timedelta=False)


def result_of(summary: _core.Summary, is_kept: bool) -> xarray.Dataset:
    result = read(summary.output, is_kept)
    result.encoding["nests"] = {nest.name: read(nest.output, is_kept)
                                for nest in summary.nests}
    return result


def nests(result: xarray.Dataset) -> dict[str, xarray.Dataset]:
    """The results of the nests at all depths, by name, of what `run` gave."""
    if "nests" not in result.encoding:
        raise _core.InputError("Only the Dataset that undular.run returned "
                               "has the nests; give that, unchanged.")
    return dict(result.encoding["nests"])


def plot(result: xarray.Dataset | str | os.PathLike[str]) -> "Figure":
    """The figure of `undular plot`, of a result or of its file."""
    try:
        from . import drawing
    except ModuleNotFoundError as error:
        raise ImportError(f"Plots need {error.name}; run: pip install "
                          "'undular[plot]', or matplotlib.") from None
    with Turn(), tempfile.TemporaryDirectory(prefix="undular-") as folder:
        if isinstance(result, xarray.Dataset):
            for grid in *result.encoding.get("nests", {}).values(), result:
                path = Path(folder,
                            Path(grid.encoding.get("source", "case.nc")).name)
                grid.to_netcdf(path, engine="netcdf4")
        else:
            path = Path(result)
        return drawing.figure_of(drawing.Result(path))
