"""Lets the commands that tests run share one analysis of the same sources, and its Python."""

from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from unittest.mock import patch

from cspec.emit.python import PackageFiles
from cspec.tools import source_files
from cspec.tools.cli import sources
from cspec.tools.evaluation import rules

_analyses = {}
_packages = {}
_parse_once = lru_cache(maxsize=256)(source_files.parse_bytes)
_byte_compile_once = lru_cache(maxsize=512)(compile)


@contextmanager
def sharing_compiles(*folders):
    """Sources in these folders are analysed once. Any others are analysed each time."""
    analyse_paths, of_ticker = sources.analyse_paths, PackageFiles.of_ticker

    analyse, parse_bytes = sources.analyse, source_files.parse_bytes

    def parse_shared_once(path, data):
        is_shared = any(Path(path).is_relative_to(folder) for folder in folders)
        return (_parse_once if is_shared else parse_bytes)(path, data)

    def analyse_once(paths, *more, **options):
        paths = tuple(paths)
        if not all(any(path.is_relative_to(folder) for folder in folders) for path in paths):
            return analyse_paths(paths, *more, **options)
        key = tuple((path, path.read_bytes()) for path in sources.find_sources(paths))
        if key not in _analyses:
            _analyses[key] = analyse_paths(paths, *more, **options)
        return _analyses[key]

    def analyse_selection_once(parsed, left_out=()):
        files = [tree.file for tree, _ in parsed]
        if not all(any(Path(f.path).is_relative_to(each) for each in folders) for f in files):
            return analyse(parsed, left_out)
        key = (
            frozenset(left_out),
            sum(len(tree.body) for tree, _ in parsed),
            *((file.path, file.text) for file in files),
        )
        if key not in _analyses:
            _analyses[key] = analyse(parsed, left_out)
        return _analyses[key]

    def emit_once(package, ticker, **options):
        product = package.tickers[ticker][0]
        if not any(product in analysis.catalogue.products for analysis in _analyses.values()):
            return of_ticker(package, ticker, **options)
        key = (product, *options.items())
        if key not in _packages:
            _packages[key] = list(of_ticker(package, ticker, **options))
        return iter(_packages[key])

    with (
        patch.object(source_files, "parse_bytes", parse_shared_once),
        patch.object(rules, "compile", _byte_compile_once, create=True),
        patch.object(sources, "analyse_paths", analyse_once),
        patch.object(sources, "analyse", analyse_selection_once),
        patch.object(PackageFiles, "of_ticker", emit_once),
    ):
        yield
