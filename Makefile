PYTHON ?= python3
VENV ?= .venv
SPEECH ?= $(ASR_FACTORY_SPEECH)
BIN := $(VENV)/bin

# Modules are compiled when they are first imported, which is far fewer than are installed.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install demo test lint benchmark seed

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --upgrade pip
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	touch $@

demo: install
	$(BIN)/python examples/demo.py build/demo

test: install
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: install
	$(BIN)/python benchmarks/accuracy.py

seed: install
	$(BIN)/python -m asr_factory.seeding "$(SPEECH)" seeds
