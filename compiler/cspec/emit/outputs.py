"""All that a compile writes."""

from cspec.emit.markdown import emit_markdown
from cspec.emit.python import emit_python
from cspec.emit.rendering import Files
from cspec.emit.schema import emit_schemas
from cspec.model.product import Catalogue


def emit_all(catalogue: Catalogue) -> Files:
    emitters = {"python": emit_python, "schemas": emit_schemas, "markdown": emit_markdown}
    return {
        f"{folder}/{path}": text
        for folder, emit in emitters.items()
        for path, text in emit(catalogue).items()
    }
