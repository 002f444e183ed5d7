"""Runs the valley at Monai in Undular, without dispersion, and in ANUGA with
as many triangles as Undular has nodes. Prints their times and errors."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RegularGridInterpolator

Values = NDArray[np.float64]
ROOT = Path(__file__).resolve().parents[1]
END, INTERVAL = 22.5, 0.05
GAUGES = [(4.521, 1.196), (4.521, 1.696), (4.521, 2.196)]
THREADS = 2


def run_undular(data: Path, precision: str) -> tuple[float, Values]:
    """The whole process's seconds, and the surface at the gauges."""
    with tempfile.TemporaryDirectory() as folder:
        case = Path(shutil.copy(ROOT / "examples/validation/monai.toml",
                                folder))
        (Path(folder) / "data").symlink_to(data)
        started = time.perf_counter()
        subprocess.run([ROOT / "build/bin/undular", "run", case, "--quiet",
                        f"--set=numerics.precision={precision}"], check=True,
                       env={**os.environ, "OMP_NUM_THREADS": str(THREADS)})
        seconds = time.perf_counter() - started
        with netCDF4.Dataset(case.with_suffix(".nc")) as result:
            return seconds, result["gauge_surface"][:].filled(np.nan)


def run_anuga(folder: Path) -> tuple[float, Values]:
    """The same, but for the time that Python takes to import ANUGA."""
    # Not earlier: its OpenMP may bind this process, and so Undular's threads,
    # to one core.
    import anuga
    started = time.perf_counter()
    x, y, depth = np.loadtxt(folder / "Benchmark_2_Bathymetry.txt", skiprows=1,
                             unpack=True)
    axes = np.unique(x), np.unique(y)
    bed = RegularGridInterpolator(
        axes, -depth[np.lexsort((y, x))].reshape(axes[0].size, -1),
        bounds_error=False, fill_value=None)
    times, heights = np.loadtxt(folder / "Benchmark_2_input.txt", skiprows=1,
                                unpack=True)
    # Each rectangle is cut into four triangles.
    domain = anuga.rectangular_cross_domain(
        axes[0].size // 2, axes[1].size // 2, len1=x.max(), len2=y.max())
    anuga.set_omp_num_threads(THREADS)
    domain.set_store(False)
    domain.set_quantity("elevation", lambda x, y: bed((x, y)))
    domain.set_quantity("friction", 0)
    domain.set_quantity("stage", lambda x, y: np.maximum(bed((x, y)), 0))
    wall = anuga.Reflective_boundary(domain)
    wave = anuga.Transmissive_n_momentum_zero_t_momentum_set_stage_boundary(
        domain, lambda t: np.interp(t, times, heights))
    domain.set_boundary({"left": wave, "right": wall, "top": wall,
                         "bottom": wall})
    cells = [np.hypot(*(domain.centroid_coordinates - gauge).T).argmin()
             for gauge in GAUGES]
    surface = [domain.quantities["stage"].centroid_values[cells]
               for _ in domain.evolve(yieldstep=INTERVAL, finaltime=END)]
    print(f"ANUGA {anuga.__version__}, {domain.get_flow_algorithm()}: "
          f"{len(domain)} triangles, against {depth.size} nodes")
    return time.perf_counter() - started, np.array(surface)


def main() -> None:
    if "UNDULAR_DATA" not in os.environ:
        sys.exit("Set UNDULAR_DATA to the folder of published data.")
    data = Path(os.environ["UNDULAR_DATA"]).resolve()
    folder = data / "coastal/monai"
    runs = {f"Undular, {precision}": run_undular(data, precision)
            for precision in ("single", "double")}
    runs["ANUGA"] = run_anuga(folder)
    measured = np.loadtxt(folder / "gauges_5_7_9.csv", delimiter=",",
                          skiprows=1)
    samples = slice(round(10 / INTERVAL), round(END / INTERVAL) + 1)
    is_wet = np.isfinite([run[1][samples] for run in runs.values()]).all(0)
    print("| solver | seconds | ANUGA's over that | RMS at the gauges, mm |")
    for name, (seconds, surface) in runs.items():
        gap = 1e3 * surface[samples] - 10 * measured[samples, 1:]
        errors = np.sqrt(np.mean(gap**2, axis=0, where=is_wet))
        print(f"| {name} | {seconds:.1f} | {runs['ANUGA'][0] / seconds:.1f} | "
              f"{', '.join(f'{error:.1f}' for error in errors)} |")


if __name__ == "__main__":
    main()
