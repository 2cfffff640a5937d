PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/pytest -n auto

# Without byte code, each process that a test starts would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-integration test-databases lint generate

demo: .venv/.installed
	$(BIN)/lcigraph convert examples/bakery -o build/bakery.ttl
	$(BIN)/lcigraph validate examples/bakery
	@echo; echo "One data set with faults, to show what findings look like:"
	$(BIN)/lcigraph validate examples/faulty --reference examples/bakery || test $$? -eq 1
	$(BIN)/lcigraph query processes build/bakery.ttl
	$(BIN)/lcigraph query exchanges build/bakery.ttl
	@echo; echo "A footprint with its supply chain:"
	$(BIN)/lcigraph calculate examples/bakery --process "Bread baking; gas oven"

test: .venv/.test-installed
	$(PYTEST) --dist worksteal -m 'not database and not integration'

test-integration: .venv/.dev-installed
	$(PYTEST) --dist loadgroup -m 'not database and integration'

test-databases: .venv/.dev-installed
	$(PYTEST) --dist loadfile -m database

lint: .venv/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

generate: .venv/.installed
	$(BIN)/python -m lcigraph.generate

# The newest pip needs a third less time than the one that comes with Python 3.11.
# ensurepip installs the latter, and is used only where the system has no pip to fetch the newest.
$(BIN)/python:
	$(PYTHON) -m venv --without-pip .venv
	$(PYTHON) -m pip --python .venv install --quiet --no-compile pip || $(BIN)/python -m ensurepip

.venv/.installed: pyproject.toml | $(BIN)/python
	$(INSTALL) -e .
	touch $@

# The source is compiled while pip runs, or else each of pytest's workers would compile it.
.venv/.test-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m compileall -qq src &
	$(INSTALL) --no-compile -e '.[test]'
	touch .venv/.installed $@

.venv/.dev-installed: pyproject.toml | $(BIN)/python
	$(INSTALL) --no-compile -e '.[dev]'
	touch .venv/.installed .venv/.test-installed $@
