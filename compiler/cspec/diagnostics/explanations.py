"""Reads the explanation of each finding's code from `explanations.md`."""

import pkgutil
import re
from functools import cache
from typing import NamedTuple

from cspec.diagnostics.codes import Code

_SECTION = r"(?ms)^## (\S+)\n\n(.*?)\n\n```\n(.*?)\n```\n\n```\n(.*?)\n```$"


class CodeExplanation(NamedTuple):
    """What a code means, with a wrong example and a right one."""

    text: str
    wrong: str
    right: str

    @property
    def summary(self) -> str:
        return " ".join(self.text.split()).split(". ")[0].removesuffix(".") + "."


@cache
def explanations() -> dict[Code, CodeExplanation]:
    data = pkgutil.get_data("cspec.diagnostics", "explanations.md")
    assert data is not None
    sections = re.findall(_SECTION, data.decode("utf-8").replace("\r\n", "\n"))
    return {Code(code): CodeExplanation(*parts) for code, *parts in sections}
