from importlib import import_module

import pytest


@pytest.fixture
def one_by_one(monkeypatch):
    """Gives, for a package, the list of the rows that its scalar rule had to judge."""

    def watch(package):
        call, seen = import_module(f"{package.__name__}._runtime.tables.call").TableCall, []
        judge = call._row
        monkeypatch.setattr(call, "_row", lambda self, row: seen.append(row) or judge(self, row))
        return seen

    return watch
