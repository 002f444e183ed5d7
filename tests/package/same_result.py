"""Fails unless two result files are the same, but for their timing."""

import sys

import netCDF4

first, second = map(netCDF4.Dataset, sys.argv[1:])
assert list(first.variables) == list(second.variables)
for name in first.variables:
    assert first[name][:].tobytes() == second[name][:].tobytes(), name
for name in set(first.ncattrs() + second.ncattrs()) - {"stepping_seconds"}:
    assert first.getncattr(name) == second.getncattr(name), name
