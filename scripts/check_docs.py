"""Checks that the docs' C++ and Python stand in a tested example, line for
line, and that their links lead somewhere."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def stripped(code: str) -> str:
    return "\n".join(line.strip() for line in code.strip().splitlines())


def main() -> None:
    examples = [stripped(path.read_text(encoding="utf-8"))
                for folder in ("examples", "benchmarks")
                for pattern in ("*.[ch]pp", "*.py")
                for path in (ROOT / folder).rglob(pattern)]
    faults = []
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        text = page.read_text(encoding="utf-8")
        for code in re.findall(r"```(?:cpp|python)\n(.*?)```", text, re.S):
            if not any(stripped(code) in example for example in examples):
                faults.append(f"{page.name}: no example has this:\n{code}")
        prose = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
        for link in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
            if not (page.parent / link).exists():
                faults.append(f"{page.name}: {link} does not exist")
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
