"""The peak memory of a large compile, and how much each further ticker adds to it."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import CSPEC, Row, process
from processes import many_circulars, under_directives

_FEW, _MANY, _DIRECTIVES = 20, 200, 20
_MOST_MEGABYTES, _MOST_FOR_A_TICKER = 400, 1.5


def peak_megabytes(tickers: int) -> float:
    """Compile copies of the RMSEED circular under the directives, into a new folder."""
    with TemporaryDirectory() as name:
        sources = under_directives(many_circulars(Path(name, "sources"), tickers), _DIRECTIVES)
        return process(*CSPEC, "compile", sources, "-o", Path(name, "output")).megabytes


def _row(work: str, megabytes: float, goal: float) -> Row:
    return Row(work, f"{megabytes:.3g} MB", f"at most {goal} MB" if megabytes > goal else "")


def rows() -> Iterator[Row]:
    few, many = peak_megabytes(_FEW), peak_megabytes(_MANY)
    work = f"Memory to compile {_MANY} tickers under {_DIRECTIVES} directives"
    yield _row(work, many, _MOST_MEGABYTES)
    each = (many - few) / (_MANY - _FEW)
    yield _row(f"For each ticker from {_FEW} to {_MANY}", each, _MOST_FOR_A_TICKER)
