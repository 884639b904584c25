"""Keeps rows that were slow to read in a temporary file, to go through them again."""

import pickle
import weakref
from itertools import islice
from tempfile import TemporaryFile

from cspec.tools.desk.readers.table import Rows

_BATCH_ROWS = 500


class Spool:
    def __init__(self, rows: Rows) -> None:
        self._file = TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._starts = []
        self.width = self.last_row = 0
        while batch := list(islice(rows, _BATCH_ROWS)):
            self._starts.append(self._file.tell())
            pickle.dump(batch, self._file)
            self.width = max(self.width, *(len(cells) for _, cells in batch))
            self.last_row = batch[-1][0]

    def rows(self) -> Rows:
        for start in self._starts:
            self._file.seek(start)
            yield from pickle.load(self._file)
