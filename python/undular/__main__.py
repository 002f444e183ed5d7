"""Starts the `undular` command that came with the package."""

import os
import sys
from pathlib import Path


def main() -> None:
    os.environ.setdefault("UNDULAR_PYTHON", sys.executable)
    command = Path(__file__).parent / "bin/undular"
    os.execv(command, ["undular", *sys.argv[1:]])


if __name__ == "__main__":
    main()
