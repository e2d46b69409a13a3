PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench generate

demo: .venv/.runs
	$(BIN)/meter-exporter demo

test: .venv/.develops
	$(BIN)/pytest -n auto --maxprocesses 4

lint: .venv/.develops
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.develops
	$(BIN)/python -m benchmarks

# The committed files that are made from the code.
generate: .venv/.develops
	$(BIN)/python -m dashboards.generator
	$(BIN)/python docs/generate_meters.py
	$(BIN)/python docs/generate_metrics.py
	$(BIN)/python docs/generate_schemas.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runs: pyproject.toml setup.py constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.develops: pyproject.toml setup.py constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ .venv/.runs
