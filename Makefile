PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint lowest bench reproduce

run: $(VENV)/.has-run
	$(BIN)/gridbench run configs/dgg_uf.yaml

test: $(VENV)/.has-test
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The main job's smoke run and its report, on the lowest version of each dependency that we declare.
LOWEST := $(VENV)/lowest
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest.py > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile --requirement $(LOWEST)/pins.txt .
	$(LOWEST)/bin/gridbench run dgg_uf --smoke --out $(LOWEST)/results
	$(LOWEST)/bin/gridbench report $(LOWEST)/results/*

# One part only: make bench ONLY=peers
bench: $(VENV)/.has-bench
	$(BIN)/python -m benchmarks $(ONLY)

# Resumes where it stopped.
reproduce: $(VENV)/.has-run
	$(BIN)/gridbench run configs/*.yaml
	$(BIN)/gridbench compare --summary

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter run,$*),,[$*])"
	touch $@
