"""Holds Python code as a small tree, and lays it out in lines. Imports come from the tree."""

import re
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

WIDTH = 100
INDENT = "    "
# An import that is split at this width stays sorted under any line length that a user lints with.
_NARROWEST_LINE_LIMIT = 88


class Imported(NamedTuple):
    """A name that the module must import wherever this is printed."""

    module: str
    """The module's name. A leading dot means a module of the generated package."""
    name: str
    alias: str = ""


class StringLiteral(NamedTuple):
    """A string literal. Users' text reaches generated code only as this, or as a comment."""

    text: str
    prefix: str = ""


class CodeRow(NamedTuple):
    """Pieces of code that follow each other with nothing between them."""

    parts: tuple["Code", ...]


class Brackets(NamedTuple):
    """Items between brackets, with commas: arguments, a list, a tuple or a dict."""

    opening: str
    items: tuple["Code", ...]
    closing: str
    is_tuple: bool = False
    is_tall: bool = False
    """Whether each item gets a line even if all would fit on one."""
    is_group: bool = False
    """Whether it holds one operand, which a comma would make a tuple."""


class Infix(NamedTuple):
    """Operands with one operator between each pair."""

    operator: str
    operands: tuple["Code", ...]


Code: TypeAlias = str | Imported | StringLiteral | CodeRow | Brackets | Infix


def row(*parts: Code) -> CodeRow:
    return CodeRow(parts)


def call(function: Code, *arguments: Code) -> CodeRow:
    return row(function, Brackets("(", arguments, ")"))


def _escape(character: str) -> str:
    return character if character.isprintable() else character.encode("unicode_escape").decode()


def string(text: str) -> str:
    """Write any text as a Python string in double quotes."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped if escaped.isprintable() else "".join(map(_escape, escaped))}"'


def _enclosed(opening: str, lines: Iterable[str], closing: str, depth: int) -> str:
    """Put lines between brackets, indented one level more than `depth`."""
    inner = "".join(f"{INDENT * (depth + 1)}{line}\n" for line in lines)
    return f"{opening}\n{inner}{INDENT * depth}{closing}"


def _isort_order(name: str) -> tuple[bool, bool, str]:
    """Sort imported names as isort does: constants, then classes, then the rest."""
    return not name.isupper(), not name[0].isupper(), name.lower()


class Printer:
    """Lays out the code of one module, and keeps the names that it must import."""

    def __init__(self) -> None:
        self._imported: set[Imported] = set()
        self._lines: dict[int, str] = {}

    def __call__(self, depth: int, *parts: Code) -> str:
        """Lay out one statement at a depth of indent, breaking it if it is too wide."""
        self._lines.clear()
        return INDENT * depth + self._fitted(CodeRow(parts), depth, 0)

    def _flat(self, code: Code) -> str:
        """Write code as if lines had no limit, and remember that for the current statement."""
        if isinstance(code, str):
            return code
        if (line := self._lines.get(id(code))) is None:
            line = self._lines[id(code)] = self._on_one_line(code)
        return line

    def _on_one_line(self, code: Imported | StringLiteral | CodeRow | Brackets | Infix) -> str:
        if isinstance(code, CodeRow):
            return "".join(map(self._flat, code.parts))
        if isinstance(code, StringLiteral):
            return code.prefix + string(code.text)
        if isinstance(code, Imported):
            self._imported.add(code)
            return code.alias or code.name
        if isinstance(code, Infix):
            return f" {code.operator} ".join(map(self._flat, code.operands))
        items = (",\n" if code.is_tall else ", ").join(map(self._flat, code.items))
        if code.is_tuple and len(code.items) == 1:
            items += ","
        return code.opening + items + code.closing

    def _fitted(self, code: Code, depth: int, beside: int, *, is_enclosed: bool = False) -> str:
        """Write code within the width, breaking its widest part first.

        `beside` is the width of what else stands on its line.
        """
        line = self._flat(code)
        room = WIDTH - len(INDENT) * depth
        if (len(line) + beside <= room and "\n" not in line) or isinstance(code, str | Imported):
            return line
        room -= len(INDENT)
        if isinstance(code, CodeRow):
            texts = [self._flat(part) for part in code.parts]
            can_break = [n for n, p in enumerate(code.parts) if not isinstance(p, str | Imported)]
            if can_break:
                widest = max(can_break, key=lambda n: len(texts[n]))
                rest = beside + len(line) - len(texts[widest])
                texts[widest] = self._fitted(code.parts[widest], depth, rest)
            return "".join(texts)
        if isinstance(code, StringLiteral):
            size = max(room - 12, 20)
            # An f-string is cut only at spaces, so that no field is.
            unbroken = r"\S+ ?" if code.prefix else f".{{1,{size}}}"
            pieces = re.findall(rf"(?s).{{1,{size}}}(?: |\Z)|{unbroken}", code.text) or [""]
            return _enclosed("(", (code.prefix + string(each) for each in pieces), ")", depth)
        if isinstance(code, Infix):
            if not is_enclosed:
                return _enclosed(
                    "(", [self._fitted(code, depth + 1, 0, is_enclosed=True)], ")", depth
                )
            lead = f"{code.operator} "
            # Only a conditional expression is an operand with no brackets of its own.
            lines = (
                self._fitted(each, depth, len(lead), is_enclosed=True) for each in code.operands
            )
            return f"\n{INDENT * depth}{lead}".join(lines)
        inside = line[len(code.opening) : len(line) - len(code.closing)]
        if len(inside) <= room and "\n" not in inside:
            return _enclosed(code.opening, [inside], code.closing, depth)
        if code.is_group:
            operand = self._fitted(code.items[0], depth + 1, 0, is_enclosed=True)
            return _enclosed(code.opening, [operand], code.closing, depth)
        items = (f"{self._fitted(item, depth + 1, 1)}," for item in code.items)
        return _enclosed(code.opening, items, code.closing, depth)

    def imports(self, dots: str = ".") -> str:
        """Write the imports of all that was printed. `dots` lead from the module to its package."""
        statements: dict[tuple[bool, str, str], list[str]] = {}
        for module, name, alias in self._imported:
            names = statements.setdefault((module.startswith("."), module, alias), [])
            names.append(f"{name} as {alias}" if alias else name)
        groups: dict[bool, list[str]] = {}
        for (is_own, module, _), names in sorted(statements.items()):
            start = f"from {dots + module.removeprefix('.') if is_own else module} import "
            names.sort(key=_isort_order)
            line = start + ", ".join(names)
            if len(line) > _NARROWEST_LINE_LIMIT:
                line = _enclosed(f"{start}(", (f"{name}," for name in names), ")", 0)
            groups.setdefault(is_own, []).append(line)
        return "\n\n".join("\n".join(lines) for lines in groups.values())
