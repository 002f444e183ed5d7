"""Writes docs/reference from the headers' declarations and comments, and from
examples/reference. With --check it only says what is missing or out of date.
"""

import functools
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

from declarations import NOISE, Declaration, public_in

ROOT = Path(__file__).resolve().parents[1]
HEADERS = ROOT / "include/undular"
# Each page's title and headers. A header belongs to the first that names it.
PAGES = {
    "grids": ("Grids and operators", "grid/* sbp/* backend/mpi.hpp"),
    "time": ("Stepping in time", "model/integrate.hpp time/*"),
    "sources": ("Sources and moving beds", "model/point.hpp model/source.hpp "
                "model/bed_motion.hpp sources/[!w]* support/dual.hpp "
                "waves/okada.hpp waves/earthquake.hpp waves/slide.hpp "
                "waves/structure.hpp waves/reflection.hpp"),
    "waves": ("Waves and wavemakers", "waves/* sources/wavemaker.hpp"),
    "analysis": ("Analysis", "support/curve.hpp analysis/*"),
    "models": ("Models and states",
               "model/**/*.hpp backend/*.hpp support/* version.hpp"),
    "files": ("Reading and writing files", "io/**/*.hpp output/*"),
    "studies": ("Studies", "study/*.hpp")}
# Only the library calls these, as it does all that is virtual.
HOOKS = {"regions", "prepare", "finish_preparing", "drag_rate", "decay_rate",
         "relaxation_rate", "rest_level", "for_each_outside", "is_on_line",
         "resume", "stage_time", "wants_rates", "operator()"}
INTRODUCTION = """\
<!-- scripts/reference.py writes this page from the headers. -->

The [overview](../api.md) gives the conventions. Each comment names the
parameters, and the errors if there are any. The examples are from
[a program](../../examples/reference/{page}.cpp) that the tests run, in which
`expect` checks a condition, and `near` compares within a share.
"""


def is_for_users(declaration: Declaration) -> bool:
    signature = re.sub(r"=[^,;)]*|: public .*|requires.*?\)\)|template <.*",
                       "", declaration.text)
    return not (re.search(r"\boverride\b|= delete|= default|^\s*(friend|"
                          r"static_assert|using detail)", declaration.text
                          + declaration.body[:12])
                or re.search(r"detail::(?!Observer|NoSource)|MediumPointer",
                             signature))


def members_of(declaration: Declaration) -> list[Declaration]:
    """Those after a plain comment, or one that says so, are the library's."""
    members = []
    is_shown = True
    for member in declaration.members:
        if member.comment:
            first = member.comment[0].strip()
            is_own = not first.startswith("///") or "library's own" in first
            if is_own and "library's own" in first:
                break
            is_shown = not is_own
        if is_shown and is_for_users(member):
            members.append(member)
    return members


def without_noise(text: str) -> str:
    """Parameters that stood under the first one stay there."""
    def column(code: str) -> int:
        before = code.partition("(")[0]
        return len(before) - before.rfind("\n")

    plain = NOISE.sub("", text)
    return plain.replace("\n" + " " * column(text), "\n" + " " * column(plain))


def synopsis(declaration: Declaration) -> str:
    lines = [*declaration.comment, without_noise(declaration.text)]
    if declaration.is_class:
        lines += [" public:"] * bool(re.search(r"^\s*class ", lines[-1], re.M))
        for n, member in enumerate(members_of(declaration)):
            lines += [""] * (n > 0 and member.starts_paragraph)
            lines.append(synopsis(member))
        lines.append(" " * re.split(r"\S", declaration.text)[0].count(" ")
                     + "};")
    return "\n".join(lines)


def calls_of(declaration: Declaration) -> Iterator[tuple[str, str]]:
    """Each function that needs an example, and how a call of it looks."""
    if declaration.is_function:
        yield declaration.name, rf"(?<![.\w]){declaration.name}[(<]"
    for member in members_of(declaration):
        if (member.is_function and member.name not in HOOKS
                and "virtual" not in member.text
                and not member.name.startswith(("operator", "~"))):
            yield (f"{declaration.name}::{member.name}",
                   rf"\b{member.name}\b" if member.name == declaration.name
                   else rf"(\.|::){member.name}\(")


@functools.cache
def examples_in(page: str) -> dict[str, str]:
    code = (ROOT / f"examples/reference/{page}.cpp").read_text("utf-8")
    return {name.replace("_", " ").capitalize(): textwrap.dedent(body)
            for name, body in re.findall(
                r"^const Example (\w+)\(\[\] \{\n(.*?)^\}\);", code,
                re.DOTALL | re.MULTILINE)}


def faults_of(declaration: Declaration, comment: str = "") -> Iterator[str]:
    comment += " ".join(declaration.comment)
    if (declaration.is_function and "hrow" not in comment and re.search(
            r"\brequire\w*\(|\bthrow ", declaration.body)):
        yield f"{declaration.name} throws, and its comment does not say so"
    paragraph = ""
    for member in members_of(declaration):
        paragraph = " ".join(member.comment) or paragraph
        yield from faults_of(member, comment + paragraph)


def entry(declaration: Declaration, page: str, faults: list[str]) -> str:
    examples = {(other, title): code for other in dict.fromkeys([page, *PAGES])
                for title, code in examples_in(other).items()}
    own = [key for key, code in examples.items()
           if re.search(rf"\b{declaration.name}\b", code)]
    used = own[:1]
    for name, call in calls_of(declaration):
        found = [key for key in [*used, *own, *examples]
                 if re.search(call, examples[key])]
        faults += [f"{name} has no example"] * (not found)
        used += found[:1]
    faults += faults_of(declaration)
    links = ", ".join(
        f"[{title.lower()}]({f'{other}.md' * (other != page)}"
        f"#{title.lower().replace(' ', '-')})"
        for other, title in dict.fromkeys(used))
    return (f"\n### {declaration.name}\n\n```cpp\n{synopsis(declaration)}\n```"
            + (f"\n\nExample: {links}.\n" if links else "\n"))


def pages(faults: list[str]) -> Iterator[tuple[Path, str]]:
    left = {path: [each for each in public_in(path) if is_for_users(each)
                   and not re.match(r"(class|struct) \w+;", each.text.split(
                       "\n")[-1])] for path in HEADERS.rglob("*.hpp")}
    for page, (title, patterns) in PAGES.items():
        text = f"# {title}\n\n{INTRODUCTION.format(page=page)}"
        for path in [path for pattern in patterns.split()
                     for path in sorted(HEADERS.glob(pattern))]:
            if declarations := left.pop(path, []):
                text += f"\n## `undular/{path.relative_to(HEADERS)}`\n"
                text += "".join(entry(d, page, faults) for d in declarations)
        text += "\n## Examples\n" + "".join(
            f"\n### {name}\n\n```cpp\n{code}```\n"
            for name, code in examples_in(page).items())
        yield ROOT / f"docs/reference/{page}.md", text


def main() -> None:
    faults: list[str] = []
    for path, text in pages(faults):
        if "--check" not in sys.argv:
            path.write_text(text, encoding="utf-8")
        elif path.read_text(encoding="utf-8") != text:
            faults.append(f"{path.name} is out of date; run {sys.argv[0]}")
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
