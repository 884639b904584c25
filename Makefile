PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
LOWEST := .venv/lowest

.PHONY: all test test-slow test-clients test-lowest lint docs bench fuzz

# Many tests start the compiler in a process of its own, which is slow without cached byte code.
unexport PYTHONDONTWRITEBYTECODE

all: $(READY)
	$(BIN)/cspec compile contracts -o generated

test: $(READY)
	$(BIN)/pytest -q -n auto --dist worksteal -m "not clients and not slow"

test-slow: $(READY)
	$(BIN)/pytest -q -n auto --dist worksteal -m slow

test-clients: $(READY)
	$(BIN)/pytest -q -n auto -m clients

test-lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/pytest -q --noconftest -W ignore::pytest.PytestConfigWarning tests/smoke

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	$(BIN)/python tools/update_docs.py
	cp contracts/ncdex/exchange.cspec compiler/cspec/tools/starter/
	cp contracts/mcx/exchange.cspec compiler/cspec/tools/starter/mcx-exchange.cspec

bench: all
	$(BIN)/pip install --quiet --editable ".[bench]"
	PYTHONPATH=generated/python $(BIN)/python benchmarks/report.py

fuzz: $(READY)
	$(BIN)/pytest -q -n auto --hypothesis-profile long -m hypothesis

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q compiler
	touch $@

$(LOWEST)/.installed: pyproject.toml tools/lowest_versions.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python tools/lowest_versions.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/pip install --quiet --no-compile --constraint $(LOWEST)/constraints.txt \
		--editable ".[holidays,lsp,pdf,serve,tables]" pytest reportlab xlwt
	touch $@
