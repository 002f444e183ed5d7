"""Dispersive water waves, from the open sea on to dry land."""

try:
    from ._core import Error, InputError, OutputError, RunError
    from ._core import version as __version__
except ImportError as error:
    if "cannot open shared object file" not in str(error):
        raise
    raise ImportError(
        f"Undular lacks a system library: {error}. On Debian, run: sudo "
        "apt-get install libgomp1 libfftw3-dev libnetcdf-dev libgdal-dev "
        "libtomlplusplus-dev libmuparser-dev. If this wheel was built on "
        "another system, install from the source instead.") from None

from .results import nests, plot
from .study import CaseWarning, Report, check, run

__all__ = ["CaseWarning", "Error", "InputError", "OutputError", "Report",
           "RunError", "__version__", "check", "nests", "plot", "run"]
