PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint bench reproduce

run: $(VENV)/.has-run
	$(BIN)/gridbench run configs/dgg_uf.yaml

test: $(VENV)/.has-test
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# One part only: make bench ONLY=peers
bench: $(VENV)/.has-bench
	$(BIN)/python -m tests.speed $(ONLY)

# Resumes where it stopped.
reproduce: $(VENV)/.has-run
	$(BIN)/gridbench run configs/*.yaml
	$(BIN)/gridbench compare --summary

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter run,$*),,[$*])"
	touch $@
