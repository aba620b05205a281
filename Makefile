PYTHON ?= python3
VENV ?= .venv
SPEECH ?= $(ASR_FACTORY_SPEECH)
BIN := $(VENV)/bin

# Modules are compiled when they are first imported, which is far fewer than are installed.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install warm demo test lint benchmark seed reference docs

install: $(VENV)/installed

$(VENV)/runnable: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --upgrade pip
	$(BIN)/pip install --quiet --no-compile --editable .
	touch $@

$(VENV)/installed: $(VENV)/runnable
	$(BIN)/pip install --quiet --no-compile --only-deps ".[dev]"
	touch $@

# It needs no tool of the tests, so it can run while those are installed. It only saves time, and may fail.
warm: $(VENV)/warm

$(VENV)/warm: $(VENV)/runnable
	-OPENBLAS_NUM_THREADS=1 PYTHONPATH="examples:$$PYTHONPATH" $(BIN)/python tests/warm_up.py
	touch $@

demo: $(VENV)/runnable
	$(BIN)/python examples/demo.py build/demo

# Three workers keep two cores busy, since some tests mostly wait.
test: install warm
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: $(VENV)/runnable
	$(BIN)/python docs/site/reference.py

docs: reference
	$(BIN)/pip install --quiet --only-deps ".[docs]"
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/site docs build/docs

benchmark: install
	$(BIN)/python benchmarks/accuracy.py

seed: $(VENV)/runnable
	$(BIN)/pip install --quiet --only-deps ".[seed]"
	$(BIN)/python -m asr_factory.seeding "$(SPEECH)" seeds
