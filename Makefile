PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: report test mutate generate bench registry lint types

report: $(READY)
	$(BIN)/geoproof report

test: $(READY)
	$(BIN)/pytest -n auto

mutate: $(READY)
	$(BIN)/geoproof verify --mutate

generate: $(READY)
	$(BIN)/geoproof generate

bench: $(READY)
	$(BIN)/python benchmarks/run.py

registry: $(READY)
	$(BIN)/python benchmarks/registry.py

lint: $(READY)
	$(BIN)/ruff check .

# mypy does not follow the folder mapping of pyproject.toml, so it reads a built tree.
types: $(READY)
	rm -rf build/tree build/lib
	$(BIN)/pip install --quiet --no-deps --target build/tree .
	cd build/tree && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache -p geoproof

$(READY): pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
