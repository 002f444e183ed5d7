"""The water that waves carry over a 1:3 dike, against its crest's height."""

import numpy as np
from matplotlib.figure import Figure

import undular

x = np.linspace(0, 250, 501)
flume = {
    "grid": {"x": [0, 250], "nx": x.size},
    "boundary": {"east": "open"},
    "initial": {"sea": [100, 249]},
    "physics": {"equations": "coastal"},
    "wavemaker": [{"x": 135, "spectrum": "jonswap", "height": 2.0,
                   "peak_period": 7.0, "seed": 1}],
    "sponge": [{"side": "west", "width": 110}],
    "section": [{"name": "crest", "x": 236}],
    "time": {"end": 800},
    "output": {"statistics_from": 100},
}

crests = [1.0, 1.5, 2.0, 2.5, 3.0]
overtopping = []
for crest in crests:
    toe = 234 - 3 * (8 + crest)
    bed = np.interp(x, [toe, 234, 237, 246], [-8, crest, crest, -1])
    result = undular.run(flume, {"bed.elevation": bed})
    overtopping.append(1000 * result.section_mean.item())
    print(f"crest {crest} m: {overtopping[-1]:.3g} l/s/m")

figure = Figure(figsize=(5, 3.2), layout="constrained")
axes = figure.subplots()
axes.semilogy(crests, overtopping, "o-")
axes.set(xlabel="crest above still water (m)", ylabel="overtopping (l/s/m)")
figure.savefig("dike_sweep.png")
