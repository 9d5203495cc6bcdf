PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint generate bench tables

demo: .venv/installed
	$(BIN)/altkit fit examples/motor_class_b.csv --dist weibull --stress temp_C:arrhenius \
		--use temp_C=130 --quantile 0.1

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

generate: .venv/installed-dev
	$(BIN)/python -m altkit_derive.compiler.generate generated/altkit_kernels

bench: .venv/installed-bench
	$(BIN)/python scripts/bench

tables: .venv/installed
	$(BIN)/python scripts/write_tables.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@ .venv/installed
