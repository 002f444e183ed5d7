"""The library's public declarations, with their comments and without their
bodies. It relies on clang-format's layout."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

TYPE = re.compile(r"(?:class|struct|concept|using|enum class) (\w+)")
FUNCTION = re.compile(r"[^=({]*?(operator\(\)|operator\S+|~?\w+)\(")
CONSTANT = re.compile(r"[^(=]*?(\w+)(?: =|\{|;|,)")
NOISE = re.compile(r"\b(inline|KOKKOS_\w*FUNCTION|UNDULAR_[EO]\w+)\s+"
                   r"|\[\[.*?]] | *// NOLINT.*")


@dataclass
class Declaration:
    name: str
    is_function: bool
    comment: list[str]  # the lines above it
    text: str
    body: str
    starts_paragraph: bool
    members: list["Declaration"] = field(default_factory=list)
    is_class: bool = False


def code_of(line: str) -> str:
    return re.sub(r'"(\\.|[^"\\])*"|\'(\\.|[^\'\\])\'|//.*', "", line).rstrip()


def body_start(text: str) -> int:
    """Where a function's initialisers or body begin."""
    depth, has_closed = 0, False
    for at, letter in enumerate(text):
        depth += (letter == "(") - (letter == ")")
        has_closed |= letter == ")"
        if has_closed and depth == 0 and (
                letter in "{;" or text.startswith(" : ", at)):
            return at
    return len(text)


def parsed(lines: list[str], comment: list[str], is_first: bool
           ) -> Declaration:
    whole = "\n".join(lines)
    heading = re.match(r"(\s*template <.*?>\n)?", whole, re.DOTALL)
    assert heading
    code = NOISE.sub("", whole[heading.end():]).strip()
    if found := TYPE.match(code):
        opening = next((n for n, line in enumerate(lines)
                        if code_of(line).endswith("{")), None)
        if opening is None or not code.startswith(("class", "struct")):
            return Declaration(found[1], False, comment, whole, "", is_first)
        return Declaration(
            found[1], False, comment, "\n".join(lines[:opening + 1]), "",
            is_first, list(declared(lines[opening + 1:-1],
                                    code.startswith("struct"))), True)
    code = re.sub(r"^requires.*?>\)?\s+(?=\w+\()", "", code, flags=re.DOTALL)
    found = FUNCTION.match(code)
    if found and "std::function<" not in found[0]:
        cut = whole.index(found[1] + "(", heading.end()) + len(found[1])
        cut += body_start(whole[cut:])
        return Declaration(found[1], True, comment, whole[:cut].rstrip() + ";",
                           whole[cut:], is_first)
    found = CONSTANT.match(code)
    return Declaration(found[1] if found else "", False, comment, whole, "",
                       is_first)


def declared(lines: list[str], is_open: bool = True) -> Iterator[Declaration]:
    """Those of one scope, which must not hold a namespace's braces."""
    comment: list[str] = []
    pending: list[str] = []
    depth, is_first = 0, True
    for line in lines:
        word = line.strip()
        if pending or not (word.startswith(("//", "#")) or word in (
                "", "public:", "private:", "protected:")):
            pending.append(line)
            code = code_of(line)
            depth += sum(map(code.count, "{(")) - sum(map(code.count, "})"))
            if depth == 0 and code.endswith((";", "}")):
                if is_open:
                    yield parsed(pending, comment, is_first)
                comment, pending, is_first = [], [], False
        elif word.startswith("//"):
            comment += [line] * ("NOLINT" not in line)
        elif not word.startswith("#"):
            is_open = word == "public:" if word else is_open
            comment, is_first = [], True


def public_in(path: Path) -> list[Declaration]:
    lines: list[str] = []
    spaces: list[str] = []
    for line in path.read_text(encoding="utf-8").splitlines():
        if found := re.match(r"namespace (\S*) ?\{", line):
            spaces.append(found[1])
        elif line.startswith("}  // namespace"):
            spaces.pop()
        elif spaces and "detail" not in "".join(spaces):
            lines.append(line)
    # Macros instantiate, or define what is declared elsewhere; so does a
    # function whose name follows its class's.
    return [each for each in declared(lines)
            if (each.comment or not each.text.startswith("UNDULAR_"))
            and f"::{each.name}(" not in each.text]
