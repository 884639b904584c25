"""Runs a call on Spark's workers. The package goes with it, so they have the driver's rules."""

import hashlib
import io
import sys
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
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
functions: Any = import_module("pyspark.sql.functions")
_TIMED, _ANSWER = "timed", "answer"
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


def _loader(package: Package) -> Callable[[], tuple[Any, Package]]:
    """Return a function that gives a worker the module `worker`, and the package for its steps."""
    name, archive = _zipped(package.register._package)
    module = package.module

    # Spark sends a nested function by value, so none here may name anything of the package.
    def load() -> tuple[Any, Any]:
        if name not in sys.modules:
            scratch = import_module("pyspark").SparkFiles.getRootDirectory()
            path = Path(mkdtemp(dir=scratch), "rules.zip")
            path.write_bytes(archive)
            sys.path.append(str(path))
        worker = import_module(f"{name}._runtime.tables.worker")
        return worker, import_module(f"{name}.{module}")._PACKAGE

    return load


def _with_timed(frame: Any, stamps: Mapping[str, str], load: Callable[[], Any]) -> Any:
    """Add a column that lists the headings of the timestamps that are not all midnights.

    It takes a pass of its own, or a row's answer would hang on which rows share its batch.
    `stamps` has the name in the frame of each heading.
    """
    if not stamps or frame.isStreaming:
        every = functions.array(*map(functions.lit, stamps)).cast("array<string>")
        return frame.withColumn(_TIMED, every)

    def look(batches: Iterator[Any]) -> Iterator[Any]:
        pa, (worker, package) = import_module("pyarrow"), load()
        for batch in batches:
            found = pa.array(worker.timed_headings(package, batch), pa.string())
            yield pa.record_batch([found], ["heading"])

    found = frame.select(*stamps.values()).toDF(*stamps).mapInArrow(look, "heading string")
    timed = found.agg(functions.collect_set("heading").alias(_TIMED))
    return frame.crossJoin(functions.broadcast(timed))


def _with_answers(frame: Any, read: Sequence[str], answer: Callable[..., Any], kind: Any) -> Any:
    """Add the column of structs that `answer` makes of the columns that are read."""
    if hasattr(functions, "arrow_udf"):
        # Spark would run a deterministic function again for a filter on its result.
        function = functions.arrow_udf(answer, kind).asNondeterministic()
        return frame.withColumn(_ANSWER, function(*read))

    # Before Spark 4.1, every column has to pass through Arrow.
    def judge(batches: Iterator[Any]) -> Iterator[Any]:
        for batch in batches:
            yield batch.append_column(_ANSWER, answer(*(batch[name] for name in read)))

    schema = types.StructType([*frame.schema, types.StructField(_ANSWER, kind)])
    return frame.mapInArrow(judge, schema)


def on_workers(package: Package, job: Job, frame: Any, once: Mapping[str, object]) -> Any:
    """Return a lazy frame with the job's answers after its own columns."""
    headings, load, keywords = frame.columns, _loader(package), dict(once)
    ignores_case = frame.sparkSession.conf.get("spark.sql.caseSensitive").lower() != "true"
    call = TableCall(package, job, headings, once, ignores_case=ignores_case)
    # Spark parses a name, and cannot tell two alike apart, so the columns go by their places.
    places = [f"_{place}" for place in range(len(headings))]
    frame, read = frame.toDF(*places), call.read
    names = {heading: places[headings.index(heading)] for heading in read}
    stamps = {
        heading: names[heading]
        for heading in call.times
        if frame.schema[names[heading]].dataType.typeName().startswith("timestamp")
    }

    def answer(*columns):  # type: ignore[no-untyped-def]  # Spark would interpret type hints.
        worker, package = load()
        return worker.answers(package, job, keywords, read, *columns)

    kind = types.StructType([types.StructField(h, _TYPES[t]) for h, t in call.types.items()])
    frame = _with_answers(_with_timed(frame, stamps, load), [*names.values(), _TIMED], answer, kind)
    passed = (call.renamed.get(heading, heading) for heading in headings)
    return frame.select(*places, f"{_ANSWER}.*").toDF(*passed, *call.types)
