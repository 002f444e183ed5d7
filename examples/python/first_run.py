"""Floods the shipped town, whose case file lies in the current folder."""

import undular

result = undular.run("town.toml", {"time.end": 200}, overwrite=True)
print(result.attrs["flooded_area"], result.attrs["max_runup"])
undular.plot(result).savefig("town.png")
