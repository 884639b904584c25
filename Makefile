PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: all test lint docs bench

all: $(READY)
	$(BIN)/cspec compile contracts -o generated

test: $(READY)
	$(BIN)/pytest -q -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	$(BIN)/python tools/update_docs.py

bench: $(READY)
	$(BIN)/python benchmarks/million_lots.py

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
