"""Prints the table of docs/performance.md, and any target that was missed."""

from argparse import ArgumentParser
from importlib import import_module

_BENCHMARKS = (
    "engines",
    "trades",
    "serve",
    "whole_tables",
    "million_lots",
    "processes",
    "catalogue",
    "memory",
)


def main() -> None:
    parser, known = ArgumentParser(description=__doc__), ", ".join(_BENCHMARKS)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"run only these, of {known}")
    names = parser.parse_args().names or _BENCHMARKS
    if unknown := [name for name in names if name not in _BENCHMARKS]:
        parser.error(f"unknown benchmark {', '.join(unknown)}; known: {known}")
    print("| Work | Measured |\n| --- | --- |")
    misses = []
    for name in names:
        for row in import_module(name).rows():
            print(row, flush=True)
            if row.missed:
                misses.append(f"Missed: {row.work}: {row.missed}")
    print("", *misses or ["Every target is reached."], sep="\n")


if __name__ == "__main__":
    main()
