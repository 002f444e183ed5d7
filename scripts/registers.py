"""Tabulates each kernel's registers from the log of nvcc or hipcc on standard
input, and fails if a kernel that takes a stage spills."""

import re
import sys

PARTS = ["", "kick", "guess", "drift"]
ENTRY = r"Compiling entry function|Function Name:"
REGISTERS = r"Used (\d+) registers| VGPRs: (\d+)"
SPILLS = r"(\d+) bytes spill stores|VGPRs Spill: (\d+)"
STACK = r"(\d+) bytes stack frame|ScratchSize \[bytes/\w+\]: (\d+)"


def number(pattern: str, report: str) -> int:
    found = re.search(pattern, report)
    if found is None:
        sys.exit(f"The compiler's report has no match for {pattern}")
    return int(found[1] or found[2])


def name_of(signature: str) -> str | None:
    kernel = re.search(
        r"Node(Kernel|SplitKernel|Faces|Frequency)<[\w:]*?(\w+)Set<(\w+), "
        r"(\d), (\w+)(?:, \([\w:]+\)(\d))?>(?:, (\d|[\w:]*NoSource))?",
        signature)
    if kernel:
        kind, model, real, dimensions, dispersive, part, extra = (
            kernel.groups())
        last = "last " if "ParallelReduce" in signature else ""
        what = {"Faces": f"stage, faces {extra}",
                "Frequency": "step limit"}.get(kind, f"{last}stage")
        return ", ".join(filter(None, [
            model, PARTS[int(part or 0)], what, f"{dimensions}D", real,
            "" if dispersive == "true" else "no dispersion",
            "sources" if "Kernel" in kind and not extra else ""]))
    names = re.findall(r"undular::(?:detail::)?(\w+)<", signature)
    helpers = {"AtNode", "Totals", "Snapshot", "Model", "Reader", "SgnSet"}
    return next((name for name in names if name not in helpers), None)


def main() -> None:
    kernels: dict[str, tuple[int, ...]] = {}
    for report in re.split(ENTRY, sys.stdin.read())[1:]:
        name = name_of(report.splitlines()[0])
        if name is not None:
            # Kokkos compiles each kernel for several ways of launching it.
            usage = (number(p, report) for p in (REGISTERS, SPILLS, STACK))
            kernels[name] = tuple(
                map(max, usage, kernels.get(name, (0, 0, 0))))
    print(f"  {'kernel':60} registers  spills  stack bytes")
    for name, (registers, spills, stack) in sorted(kernels.items()):
        print(f"  {name:60} {registers:9} {spills:7} {stack:12}")
    for stage in "Sgn, stage, 2D", "Coastal, stage, 2D", "drift, stage, 2D":
        if not any(stage in name for name in kernels):
            sys.exit(f"No kernel was found for: {stage}")
    if any(usage[1] for name, usage in kernels.items() if "stage," in name):
        sys.exit("A stage kernel spills registers.")


if __name__ == "__main__":
    main()
