"""Where the parser's tables and the compiled templates are kept between runs."""

import os
from contextlib import suppress
from importlib import import_module
from pathlib import Path


def cache_folder(package: str) -> Path | None:
    """Beside the package's byte code, so no one can plant a file who could not plant code."""
    folder = Path(import_module(package).__path__[0], "__pycache__")
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
    return folder if os.access(folder, os.W_OK) else None
