# For Linux and macOS. The README gives the plain commands, which work on Windows too.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint lowest bench reproduce windows arm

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

# Other platforms, emulated on x86-64 Linux. The scripts .ci/*-python say what they need.
windows arm: export NATIVE_PYTHON = $(abspath $(BIN)/python)

# Five jobs must write the bytes that they write here, and then the tests run. TESTS picks some.
windows: $(VENV)/.has-test
	$(BIN)/python .ci/same_results.py windows
	.ci/windows-python -m pytest -q $(TESTS)

# One algorithm of each family must give the solutions that it gives here.
arm: $(VENV)/.has-test
	$(BIN)/python .ci/same_results.py arm

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter run,$*),,[$*])"
	touch $@
