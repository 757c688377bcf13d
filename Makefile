PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

.PHONY: run install test coverage lint types docs linked

run: $(VENV)/.runnable
	$(BIN)/frontier dashboard

install: $(VENV)/.installed

test: $(VENV)/.installed
	$(BIN)/pytest -n auto

# Coverage cannot see into compiled code, so kernels run as Python. That is slow: choose TESTS.
TESTS ?= tests/problems
coverage: $(VENV)/.installed
	NUMBA_DISABLE_JIT=1 $(BIN)/coverage run --source=frontier,problems,algorithms,app -m pytest $(TESTS)
	$(BIN)/coverage report --skip-covered --show-missing

lint: $(VENV)/.installed types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: $(VENV)/.installed linked
	cd build/typed && $(BIN)/mypy --config-file ../../pyproject.toml --strict -p frontier

# The manual as a site in build/site. A broken link fails it.
docs: $(VENV)/.installed linked
	$(BIN)/mkdocs build

# mypy and the API reference follow neither package-dir nor __path__, so they get the installed
# shape as links.
linked:
	rm -rf build/typed/frontier && mkdir -p build/typed/frontier
	ln -s $(abspath $(wildcard frontier/*) problems algorithms app) build/typed/frontier/

$(VENV)/.runnable: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[test,lint,docs]"
	touch $@ $(VENV)/.runnable
