PYTHON ?= python3
BIN := .venv/bin
# The tests of a file share their solves, so one worker takes the whole file.
PYTEST := $(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-slow lowest newest lint docs examples validate bench

run: .venv/installed
	$(BIN)/hydro run examples/pontoon.toml -o results

test: .venv/installed-dev
	$(PYTEST) -m "not slow"

test-slow: .venv/installed-dev
	$(PYTEST) -m slow

lowest:
	PYTHON=$(PYTHON) bash .ci/lowest

newest:
	bash .ci/newest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/installed-dev
	rm -rf build/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . build/docs
	cp build/docs/README.html build/docs/index.html

examples: .venv/installed
	rm -rf build/examples && mkdir -p build/examples
	cd build/examples && for script in ../../examples/scripts/*.py; do ../../$(BIN)/python $$script || exit 1; done
	cp build/examples/*.png docs/figures/examples/

validate: examples .venv/installed-dev
	$(BIN)/python -m validation
	$(BIN)/python -m validation.pictures

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ .venv/installed
