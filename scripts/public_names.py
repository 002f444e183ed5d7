"""Checks that docs/api.md lists every public name of the library, and that
every public function has a comment."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from declarations import Declaration, public_in

ROOT = Path(__file__).resolve().parents[1]
NEEDS_NONE = re.compile(
    r"= (delete|default)|\boverride\b|friend |static_assert")


def uncommented(declarations: list[Declaration], has_comment: bool = False
                ) -> Iterator[str]:
    """A comment serves its paragraph: all up to the next blank line."""
    for n, each in enumerate(declarations):
        has_comment = bool(each.comment) or "//" in each.text + each.body[
            :80] or (has_comment and not (n and each.starts_paragraph))
        if (each.is_function and not has_comment
                and not NEEDS_NONE.search(each.text)):
            yield each.name
        yield from uncommented(each.members, has_comment)


def main() -> None:
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`]*`", page))))
    faults = []
    for path in sorted((ROOT / "include").rglob("*.hpp")):
        found = public_in(path)
        for each in found:
            names = (re.findall(r"detail::(\w+)", each.text)
                     if each.name == "detail" else [each.name])
            faults += [f"{path.name}: api.md lacks {name}" for name in names
                       if name not in listed]
        faults += [f"{path.name}: {name} has no comment"
                   for name in uncommented(found)]
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
