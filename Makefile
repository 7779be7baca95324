# Each target installs what it needs into .venv or node_modules.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench figures demo reproduction computation-gap browser

run: .venv/.app
	$(BIN)/acb $(ARGS)

test: browser
	$(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

lint: .venv/.dev node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	npm run --silent check

bench: browser
	$(BIN)/python -m benchmarks $(ARGS)

figures: .venv/.dev
	$(BIN)/python -m benchmarks.figures $(ARGS)

reproduction: .venv/.app
	$(BIN)/acb reproduce --json --jobs -1 > assets/reproduction.new
	mv assets/reproduction.new assets/reproduction.json
	$(BIN)/python -m acb_core.learn.savings

computation-gap: .venv/.app
	$(BIN)/acb computation-gap --json > assets/computation-gap.new
	mv assets/computation-gap.new assets/computation-gap.json

demo: browser
	$(BIN)/python -m scripts.demo

browser: .venv/.dev
	$(BIN)/python -m scripts.get_chromium

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch .venv/.app $@

node_modules: package-lock.json
	npm ci --silent
	touch $@
