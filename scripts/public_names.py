"""Checks that docs/api.md lists every public name of the library, and that
every public function has a comment. It relies on clang-format's layout."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TYPE = re.compile(r"(?:class|struct|concept|using|enum class) (\w+)(?:$|[ ;])")
CONSTANT = re.compile(r"inline constexpr [^(=]*?(\w+)(?: =|\{)")
EXPORT = re.compile(r"detail::(\w+)")
FUNCTION = re.compile(r"(?!static_assert|return|requires|friend|: )"
                      r"[^=({]*?(operator\(\)|operator\S+|~?\w+)\(")


@dataclass
class Name:
    name: str
    place: str
    is_member: bool
    needs_comment: bool


def has_comment(lines: list[str], number: int) -> bool:
    """A comment serves its paragraph: all up to the next blank line."""
    for line in reversed(lines[:number + 1]):
        if "//" in line:
            return True
        if not line.strip():
            break
    return False


def names_in(path: Path) -> Iterator[Name]:
    lines = path.read_text(encoding="utf-8").splitlines()
    spaces: list[str] = []
    is_open = False  # within the public part of a class
    for number, line in enumerate(lines):
        if found := re.match(r"namespace (\S*) ?\{", line):
            spaces.append(found[1])
        elif line.startswith("}  // namespace"):
            spaces.pop()
        if not spaces or "detail" in "".join(spaces):
            continue
        if line.startswith(("struct ", " public:", " private:", "}")):
            is_open = line.startswith(" public:") or (
                line.startswith("struct ") and not line.endswith(";"))
        is_member = is_open and re.match(r"  [\w\[]", line) is not None
        if not is_member and not re.match(r"\w", line):
            continue
        place = f"{path.relative_to(ROOT)}:{number + 1}"
        code = line.split("//")[0].strip()
        if code.startswith("using detail::"):
            yield from (Name(name, place, False, False)
                        for name in EXPORT.findall(code))
        elif found := TYPE.match(code) or CONSTANT.match(code):
            yield Name(found[1], place, is_member, False)
        elif (found := FUNCTION.match(code)) and not re.search(
                r"^(template|std::function)|= (delete|default)|override"
                r"|friend ", code):
            yield Name(found[1], place, is_member,
                       not has_comment(lines, number))


def main() -> None:
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`]*`", page))))
    faults = []
    for path in sorted((ROOT / "include").rglob("*.hpp")):
        for found in names_in(path):
            if not found.is_member and found.name not in listed:
                faults.append(f"{found.place}: api.md lacks {found.name}")
            if found.needs_comment:
                faults.append(f"{found.place}: {found.name} has no comment")
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
