PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

.PHONY: run test lint types

run: $(VENV)/.installed
	$(BIN)/frontier dashboard

test: $(VENV)/.installed
	$(BIN)/pytest -n auto

lint: $(VENV)/.installed types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy follows neither package-dir nor __path__, so it gets the installed shape as links.
types: $(VENV)/.installed
	rm -rf build/typed/frontier && mkdir -p build/typed/frontier
	ln -s $(abspath $(wildcard frontier/*) problems algorithms app) build/typed/frontier/
	cd build/typed && $(BIN)/mypy --config-file ../../pyproject.toml --strict -p frontier

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@
