PYTHON ?= python3
PORT ?= 8001
BIN := .venv/bin

.PHONY: serve test lint bench pywb

serve: .venv/runtime
	$(BIN)/tracker load
	$(BIN)/tracker serve --port $(PORT)

test: .venv/dev
	$(BIN)/pytest -n auto --maxprocesses 4

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/bench
	$(BIN)/python -m benchmarks $(ARGS)

# A real web archive for the tests of `fetch --archive`. It pins old libraries, so it lives apart.
pywb: .venv-pywb/bin/wayback

.venv-pywb/bin/wayback:
	$(PYTHON) -m venv .venv-pywb
	.venv-pywb/bin/python -m pip install --quiet 'pywb>=2.10,<3'

.venv/runtime: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q tracker
	touch $@

.venv/dev .venv/bench: .venv/runtime
	$(BIN)/python -m pip install --quiet --editable '.[$(@F)]'
	touch $@
