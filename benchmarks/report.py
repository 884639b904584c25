"""Prints the table of docs/performance.md. Name some parts to run only those."""

import sys
from importlib import import_module

_PARTS = ("engines", "whole_tables", "million_lots", "processes")

if __name__ == "__main__":
    print("| Work | Measured | Goal | |\n| --- | --- | --- | --- |")
    for part in sys.argv[1:] or _PARTS:
        for row in import_module(part).rows():
            print(row, flush=True)
