"""Finds the folder in which the parser's tables and compiled templates are kept between runs."""

import os
import stat
from functools import cache
from pathlib import Path


@cache
def cache_folder() -> Path | None:
    """Return the user's cache folder for cspec, or None if there is no safe one.

    What is kept there runs as code, so a folder that others can write to is not used.
    """
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "cspec")
        if not folder.is_absolute():
            return None
        folder.mkdir(0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):
        return None
    is_shared = os.name == "posix" and (
        status.st_uid != os.geteuid() or status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    )
    return None if is_shared else folder
