"""Tabulates each kernel's registers from the log of nvcc or hipcc on standard
input, and fails if a kernel that takes a stage spills."""

import re
import sys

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
        r"Node(Kernel|Faces|Frequency)<[\w:]*?(\w+)Set<(\w+), (\d), (\w+)>"
        r"(?:, (\d|[\w:]*NoSource))?", signature)
    if kernel:
        kind, model, real, dimensions, dispersive, extra = kernel.groups()
        last = "last " if "ParallelReduce" in signature else ""
        what = {"Kernel": f"{last}stage", "Faces": f"stage, faces {extra}",
                "Frequency": "step limit"}[kind]
        return ", ".join(filter(None, [
            model, what, f"{dimensions}D", real,
            "" if dispersive == "true" else "no dispersion",
            "sources" if kind == "Kernel" and not extra else ""]))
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
    stages = [usage for name, usage in kernels.items() if "stage," in name]
    if not stages or any(spills for _, spills, _ in stages):
        sys.exit("A stage kernel spills registers, or none was found.")


if __name__ == "__main__":
    main()
