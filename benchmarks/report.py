"""Prints the table of docs/performance.md, and any missed target. Name parts to run only those."""

import sys
from importlib import import_module

_PARTS = ("engines", "whole_tables", "million_lots", "processes")

if __name__ == "__main__":
    print("| Work | Measured |\n| --- | --- |")
    misses = []
    for part in sys.argv[1:] or _PARTS:
        for row in import_module(part).rows():
            print(row, flush=True)
            misses += [f"Missed: {row.work}: {row.missed}"] * bool(row.missed)
    print("", *misses or ["Every target is reached."], sep="\n")
