PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := $(VENV)/lowest

# The tests start many processes, which would each compile every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint faults lowest bench

# On a terminal the UI opens at once, and solves behind it unless the database has a finished run.
run: $(VENV)/installed
	@if [ -t 0 ] && [ -t 1 ] && [ "$$TERM" != dumb ]; then $(BIN)/mcpen --solve; else $(BIN)/mcpen solve; fi

test: $(VENV)/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

faults: $(VENV)/installed-dev
	$(BIN)/pytest -m slow --kills 20
	$(BIN)/pytest tests/services/test_kills.py --kills 20
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest tests/solver tests/query/search
	$(BIN)/pytest tests/store/test_damage.py --flips 300
	$(BIN)/pytest tests/formats/test_any_bytes.py tests/formats/test_fuzz_maps.py --fuzz 3000
	$(BIN)/pytest tests/formats/test_fuzz_tables.py tests/formats/test_huge_tables.py --fuzz 1500
	$(BIN)/pytest tests/query/proof/test_against_brute_force.py tests/services/test_solve_kept.py --maps 500
	$(BIN)/pytest tests/solver/exact/test_split_bounds.py --maps 1500

# The tests on the lowest declared version of each library. `make test` has the highest.
lowest: | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --editable '.[geo,cluster]'
	$(BIN)/uv pip install --quiet --python $(LOWEST) hypothesis pexpect pyte pytest pytest-asyncio pytest-xdist
	$(LOWEST)/bin/pytest --numprocesses 2 --dist worksteal $(TESTS)

bench: $(VENV)/installed-dev
	$(BIN)/pip install --quiet --editable '.[bench]'
	$(BIN)/python -m benchmarks

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "mcpen needs Python 3.11 or later. Name one: make PYTHON=python3.11 $(MAKECMDGOALS)")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing mcpen and its libraries into $(VENV); this takes about a minute."
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ $(VENV)/installed
