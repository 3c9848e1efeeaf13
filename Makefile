# Each target first builds .venv, with a whole Sage and every extra.
# SAGE=passagemath takes only the parts of Sage that the package needs.
PYTHON ?= python3
VENV ?= .venv
SAGE := sage
BIN := $(VENV)/bin
READY := $(VENV)/.ready-$(SAGE)
COMPILED := $(shell find sage_bethe_rc -name '*.pyx' -o -name '*.pxd' -o -name '*.[ch]')
SHELL := bash
.SHELLFLAGS := -o pipefail -c

.PHONY: run test lint doc benchmark

run: $(READY)
	$(BIN)/python doc/paper_example.py
	$(BIN)/bethe-rc check 12
	@echo "Start Sage with $(BIN)/sage"

# On matrices this small, threads of the linear algebra only get in each other's way.
test: export OPENBLAS_NUM_THREADS = 1
test: $(READY)
	$(BIN)/python -m pytest -q -n 2 --dist loadfile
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

ci-%:
	bash .ci/$*

$(READY): pyproject.toml setup.py sage_bethe_rc/_support/flint_loader.py $(COMPILED)
	@test -e $@ || echo "Installing Sage into $(VENV). This takes some minutes, and up to 5 GB."
	@$(PYTHON) -m venv $(VENV)
	@echo "Looking for the packages that are needed"
	@$(BIN)/python -u -m pip install --disable-pip-version-check \
		--editable '.[$(SAGE),atlas,catalogue,cluster,xlsx,doc,test]' | \
		while read -r verb name rest; do case "$$verb $$name" in \
			"Collecting passagemath"*) echo "  fetching $${name%%[^a-z0-9_-]*}" ;; \
			"Building wheels") echo "Compiling the package" ;; \
			"Installing collected") echo "Unpacking; for a new Sage this is the longest step" ;; \
		esac; done
	@touch $@
