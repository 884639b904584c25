"""A line in the terminal that says what a long command is doing."""

import sys
import threading
import time
from contextlib import suppress
from typing import Self

QUIET_SECONDS = 1.5
_SECONDS_BETWEEN_DRAWS = 0.2


class StatusLine:
    """Shows `text` and the time spent while a `with` block runs, and wipes the line afterwards.

    It shows nothing if the block is short, or if standard error is not a terminal. A thread draws
    it, so the clock runs even while the work has nothing to report.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self._is_over = threading.Event()
        self._drawer = threading.Thread(target=self._draw, daemon=True)

    def __enter__(self) -> Self:
        if sys.stderr and sys.stderr.isatty():
            self._drawer.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._is_over.set()
        if self._drawer.is_alive():
            self._drawer.join()

    def _draw(self) -> None:
        start, width, pause = time.monotonic(), 0, QUIET_SECONDS
        # A terminal that has gone away must not stop the work.
        with suppress(OSError):
            while not self._is_over.wait(pause):
                line = f"{self.text} ({time.monotonic() - start:.0f} s)"
                width, pause = max(width, len(line)), _SECONDS_BETWEEN_DRAWS
                print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)
            if width:
                print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
