"""Turns Python's values into a case's. The library does all the checking."""

import datetime
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import xarray
from numpy.typing import NDArray

from . import _core

Keys = Mapping[str, Any]
CaseLike = str | os.PathLike[str] | Keys

NAME = "<dict>"  # stands for the file's name in the library's messages
FIELD_KEYS = tuple(f".{key}" for key in _core.field_keys())


def last_name(key: str) -> str:
    return key.rpartition(".")[2].lower()


def is_field(key: str) -> bool:
    kind = re.sub(r"\[\d+\]|\.\d+", "", f".{key.lower()}")
    return kind.endswith(FIELD_KEYS)


def key_for(key: str, value: object) -> str:
    """A map or a record reaches the library as a file, under a file's key."""
    name = last_name(key)
    if name.endswith("file"):
        return key
    if isinstance(value, pandas.Series) and name in ("elevation", "level",
                                                     "discharge"):
        return key[:-len(name)] + "series"
    if isinstance(value, xarray.DataArray) and value.ndim > 0:
        if name in ("elevation", "thickness"):
            return key[:-len(name)] + "file"
        if name in ("manning", "surface", "displacement", "u", "v"):
            return f"{key}_file"
    return key


def quoted(words: str) -> str:
    return json.dumps(words, ensure_ascii=False)


class Writer:
    """Writes values as TOML, and those that need a file into a folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.arrays: list[NDArray[np.float64]] = []
        self.files: dict[str, str] = {}  # what each stands for
        self.keys: set[str] = set()

    def pairs(self, table: Keys, above: str = "") -> list[str]:
        pairs = []
        for given, value in table.items():
            if value is not None:
                key = key_for(str(given), value)
                pairs.append(".".join(map(quoted, key.split(".")))
                             + f" = {self.value(above + key, value)}")
        return pairs

    def value(self, key: str, value: Any) -> str:
        self.keys.add(key.lower())
        names_file = re.search(r"(file|series|marks)$", key, re.IGNORECASE)
        if isinstance(value, Mapping):
            return "{" + ", ".join(self.pairs(value, f"{key}.")) + "}"
        if isinstance(value, (list, tuple)):
            return f"[{', '.join(self.value(key, one) for one in value)}]"
        if isinstance(value, (str, os.PathLike)):
            return quoted(os.fspath(value))
        if isinstance(value, np.datetime64):
            return str(pandas.Timestamp(value).isoformat())
        if isinstance(value, datetime.date):
            return value.isoformat()
        if isinstance(value, (bool, int, float)):
            return str(value).lower()
        if names_file and isinstance(value, (xarray.DataArray, pandas.Series,
                                             pandas.DataFrame)):
            return self.file(key, value)
        if not names_file and hasattr(value, "__array__"):
            if np.ndim(value) > 0 and is_field(key):
                return self.array(key, value)
            if np.asarray(value).dtype.kind in "biufU":
                return self.value(key, np.asarray(value).tolist())
        raise _core.InputError(
            f"{key}: it cannot be a {type(value).__name__}. Give what a case "
            "file takes, an array on the grid in place of a formula, a "
            "DataArray for a map, or a Series for a record.")

    def array(self, key: str, value: Any) -> str:
        if np.ndim(value) > 2 or np.asarray(value).dtype.kind not in "biuf":
            raise _core.InputError(f"{key}: give an array of real numbers, "
                                   "of shape (ny, nx), or in 1D (nx,).")
        if isinstance(value, np.ma.MaskedArray):
            value = np.where(value.mask, np.nan, value.data)
        self.arrays.append(np.ascontiguousarray(value, float))
        return quoted(f"{_core.mark}{len(self.arrays) - 1}")

    def file(self, key: str, value: Any) -> str:
        path = self.folder / f"input-{len(self.files)}.dat"
        self.files[str(path)] = f"the {type(value).__name__}"
        if isinstance(value, pandas.DataFrame):
            value.to_csv(path, index=value.index.name is not None)
        elif isinstance(value, pandas.Series):
            write_series(value, path, last_name(key) == "spectrum_file")
        else:
            write_map(value, path)
        return quoted(str(path))


def write_series(series: pandas.Series, path: Path, is_spectrum: bool) -> None:
    if isinstance(series.index, pandas.TimedeltaIndex):
        series = series.set_axis(series.index.total_seconds().rename(None))
    names = ("frequency", "density") if is_spectrum else ("time", "value")
    series.rename(series.name or names[1]).to_csv(
        path, index_label=series.index.name or names[0], na_rep="NaN")


def write_map(values: xarray.DataArray, path: Path) -> None:
    # The packing of the file that it came from may no longer suit its values.
    plain = values.copy(deep=False)
    plain.encoding = {key: value for key, value in values.encoding.items()
                      if key == "grid_mapping"}
    if "grid_mapping" not in {**plain.attrs, **plain.encoding}:
        for name in {"crs", "spatial_ref"} & set(plain.coords):
            plain.attrs["grid_mapping"] = name
    plain.to_dataset(name=values.name or "z").to_netcdf(path, engine="netcdf4")


class Case:
    """A case and its overrides, with a folder for what is not to be kept."""

    def __init__(self, case: CaseLike, overrides: Keys | None, folder: Path
                 ) -> None:
        self.writer = Writer(folder)
        self.path = Path(NAME if isinstance(case, Mapping) else case)
        self.text = ("\n".join(self.writer.pairs(case))
                     if isinstance(case, Mapping) else None)
        self.changes = [
            f"{key_for(key, value)}="
            + self.writer.value(key_for(key, value), value)
            for key, value in (overrides or {}).items()]
        self.is_kept = self.text is None or "output.file" in self.writer.keys
        if not self.is_kept:
            output = quoted(str(folder / "case.nc"))
            self.changes.append(f"output.file={output}")

    def study(self) -> _core.Study:
        case = (_core.read_case(self.path) if self.text is None
                else _core.Case(self.path, self.text))
        for array in self.writer.arrays:
            case.keep(array)
        for change in self.changes:
            case.override(change)
        return _core.Study(case)

    def reworded(self, message: str) -> str:
        """The command's message, without what a Python user never saw."""
        message = re.sub(rf"{NAME}(:\d+)*: ", "", message)
        for path, meaning in self.writer.files.items():
            message = message.replace(path, meaning)
        message = re.sub(r"--(overwrite|resume|nests)\b", r"\1=True", message)
        return message.replace("--set ", "the override ")
