"""Runs a call on Spark's workers. The package goes with it, so they have the driver's rules."""

import hashlib
import io
import sys
import zipfile
from collections.abc import Iterator, Mapping
from importlib import import_module, resources
from importlib.resources.abc import Traversable
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import polars as pl

from ..columns.answers import DECIMAL
from .call import Job, Package, TableCall

# By name, so that a type checker need not find it.
types: Any = import_module("pyspark.sql.types")
_TYPES = {
    pl.Boolean: types.BooleanType(),
    pl.Date: types.DateType(),
    pl.String: types.StringType(),
    DECIMAL: types.DecimalType(DECIMAL.precision, DECIMAL.scale),
}


def _sources(folder: Traversable, path: str = "") -> Iterator[tuple[str, bytes]]:
    for entry in sorted(folder.iterdir(), key=lambda each: each.name):
        if entry.is_dir():
            yield from _sources(entry, f"{path}/{entry.name}")
        elif entry.name.endswith(".py"):
            yield f"{path}/{entry.name}", entry.read_bytes()


def _zipped(package: str) -> tuple[str, bytes]:
    """Zip the package. Its name follows its content, as a worker outlives a call."""
    sources, archive = list(_sources(resources.files(package))), io.BytesIO()
    name = f"_rules_{hashlib.sha256(repr(sources).encode()).hexdigest()[:16]}"
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        for path, text in sources:
            file.writestr(name + path, text)
    return name, archive.getvalue()


def on_workers(
    package: Package, call: TableCall, job: Job, frame: Any, once: Mapping[str, object]
) -> Any:
    name, archive = _zipped(package.register._package)
    module, keywords = package.module, dict(once)

    # Spark sends a nested function by value, so this one must name nothing of the package.
    def judge(batches: Iterator[Any]) -> Iterator[Any]:
        if name not in sys.modules:
            scratch = import_module("pyspark").SparkFiles.getRootDirectory()
            path = Path(mkdtemp(dir=scratch), "rules.zip")
            path.write_bytes(archive)
            sys.path.append(str(path))
        tables = import_module(f"{name}.{module}")
        for batch in batches:
            yield tables._judged(tables._PACKAGE, job, batch, keywords)

    passed = [
        types.StructField(call.renamed.get(f.name, f.name), f.dataType, f.nullable, f.metadata)
        for f in frame.schema
    ]
    own = [types.StructField(heading, _TYPES[dtype]) for heading, dtype in call.types.items()]
    return frame.mapInArrow(judge, types.StructType([*passed, *own]))
