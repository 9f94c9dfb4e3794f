PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest --quiet --numprocesses 3 --dist loadfile --no-loadscope-reorder

.PHONY: install demo test test-long lint schema bench drill fuzz mutants screenshots

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/offerbook demo $(ARGS)

test: install
	$(PYTEST) -m 'not long' $(ARGS)

test-long: install
	$(PYTEST) -m long $(ARGS)

frontend/node_modules: frontend/package.json
	cd frontend && npm install --no-audit --no-fund
	touch $@

lint: install frontend/node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd frontend && npm run lint

schema: install
	$(BIN)/offerbook print_schema > market/api/schema.graphql

bench: install
	$(BIN)/python -m benchmarks $(ARGS)

drill: install
	$(BIN)/python -m benchmarks.drill $(ARGS)

fuzz: install
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[fuzz]'
	$(BIN)/python -m tests.fuzz $(ARGS)

mutants: install
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[mutants]'
	$(BIN)/python -m tests.mutation $(ARGS)

screenshots: install
	$(BIN)/python -m benchmarks.screenshots
