"""The members of one version's class, and the words that cite their source."""

from typing import Any

from cspec.emit.python import literals
from cspec.emit.rendering import environment
from cspec.model.clauses import SAME_AS_FUTURES, Clause
from cspec.model.version import Version
from cspec.model.wording import Wording

JINJA = environment("cspec.emit.python", literals.FILTERS)


class Members:
    """Code by member name. An amendment's class keeps only what differs from its parent's."""

    def __init__(self, version: Version) -> None:
        self.version = version
        self.clauses = version.clauses
        self.wording = Wording(version)
        self.code: dict[str, str] = {}
        self._gap = False

    def start_group(self) -> None:
        self._gap = True

    def _add(self, name: str, code: str) -> None:
        self.code[name] = "\n" * self._gap + code
        self._gap = False

    def cite(self, *clauses: Clause, depth: int = 1) -> str:
        """Comment lines that give each clause in words, with our readings of it."""
        lines = []
        for clause in clauses:
            heading, text = self.wording.heading(clause), self.wording.text(clause)
            is_copied = clause.follows_futures and text.lower() != SAME_AS_FUTURES
            followed = " (same as futures)" if is_copied else ""
            lines.append(f"{heading}{followed}: {text}" if text else heading + followed)
            lines += [f"Assuming {text}" for text in clause.assumptions]
            lines += [f"Printed as {text}" for text in clause.misprints]
        return "\n".join(literals.comment(line, depth) for line in lines)

    def constant(self, name: str, value: str, *clauses: Clause) -> None:
        self._add(name, "\n".join(filter(None, [self.cite(*clauses), f"{name} = {value}"])))

    def several(self, name: str, item_type: str, items: list[str], *clauses: Clause) -> None:
        """A tuple, annotated so that an amendment can change its length."""
        code = literals.bracketed(f"{name}: tuple[{item_type}, ...] = (", items, ")")
        self._add(name, "\n".join(filter(None, [self.cite(*clauses), code])))

    def call(self, name: str, function: str, arguments: list[str], *clauses: Clause) -> None:
        code = literals.bracketed(f"{name} = {function}(", arguments, ")")
        self._add(name, "\n".join(filter(None, [self.cite(*clauses), code])))

    def method(self, name: str, macro: str, /, **arguments: Any) -> None:
        template = JINJA.get_template("methods.py.j2").module
        self.start_group()
        self._add(name, getattr(template, macro)(**arguments).strip())
        self.start_group()
