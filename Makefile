# Each target first builds .venv, with passagemath and every extra.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
KERNELS := $(wildcard sage_bethe_rc/solver/*/*.pyx sage_bethe_rc/solver/*/c/* sage_bethe_rc/solver/*/c/*/*)

.PHONY: run test lint doc benchmark

run: $(READY)
	$(BIN)/python doc/paper_example.py
	$(BIN)/bethe-rc check 12

# On matrices this small, threads of the linear algebra only get in each other's way.
test: export OPENBLAS_NUM_THREADS = 1
test: $(READY)
	$(BIN)/python -m pytest -q
	$(BIN)/python -m sage.doctest -p 2 --force-lib --environment=sage_bethe_rc.sage_library \
		sage_bethe_rc doc/*.rst README.rst

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

doc: $(READY)
	$(BIN)/python -m sphinx -W --keep-going -q doc doc/_build/html

benchmark: $(READY)
	$(BIN)/python benchmarks/solve.py

$(READY): pyproject.toml setup.py $(KERNELS)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check \
		--editable '.[passagemath,atlas,catalogue,cluster,xlsx,doc,test]'
	touch $@
