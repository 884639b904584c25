"""Lets the commands that tests run share one analysis of the same sources, and its Python."""

from contextlib import contextmanager
from unittest.mock import patch

from cspec.tools.cli import sources
from cspec.tools.evaluation import rules

_analyses = {}
_packages = {}


@contextmanager
def sharing_compiles(*folders):
    """Sources in these folders are analysed once. Any others are analysed each time."""
    analyse_paths, emit_package = sources.analyse_paths, rules.emit_package

    def analyse_once(paths, *more, **options):
        paths = tuple(paths)
        if not all(any(path.is_relative_to(folder) for folder in folders) for path in paths):
            return analyse_paths(paths, *more, **options)
        key = tuple((path, path.read_bytes()) for path in sources.find_sources(paths))
        if key not in _analyses:
            _analyses[key] = analyse_paths(paths, *more, **options)
        return _analyses[key]

    def emit_once(catalogue, *more, **options):
        if not any(catalogue is analysis.catalogue for analysis in _analyses.values()):
            return emit_package(catalogue, *more, **options)
        key = (id(catalogue), *more, *options.items())
        if key not in _packages:
            _packages[key] = dict(emit_package(catalogue, *more, **options))
        return _packages[key]

    with (
        patch.object(sources, "analyse_paths", analyse_once),
        patch.object(rules, "emit_package", emit_once),
    ):
        yield
