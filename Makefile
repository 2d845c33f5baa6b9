PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: report summaries test mutate generate bench registry lint types package

report: $(READY)
	$(BIN)/geoproof report

summaries: report
	cp geoproof-report/errata.md geoproof-report/conformance.md reports/

test: $(READY)
	$(BIN)/pytest -n auto --dist worksteal

mutate: $(READY)
	$(BIN)/geoproof verify --mutate

generate: $(READY)
	$(BIN)/geoproof generate

bench: $(READY)
	$(BIN)/python benchmarks/run.py
	$(BIN)/python benchmarks/large_grid.py

registry: $(READY)
	$(BIN)/python benchmarks/registry.py

lint: $(READY)
	$(BIN)/ruff check .

# mypy does not follow the folder mapping of pyproject.toml, so it reads a built tree.
types: $(READY)
	rm -rf build/tree build/lib
	$(BIN)/pip install --quiet --no-deps --target build/tree .
	cd build/tree && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache -p geoproof

package: $(READY)
	$(BIN)/python tools/check_package.py

$(READY): pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
