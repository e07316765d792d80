PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
PYTEST := $(BIN)/pytest -q -rfEs -n auto --dist loadfile

EXAMPLE := examples/la-haute-borne

.PHONY: demo example install test test-all mutants lint types docs bench constraints pango

demo: install
	$(BIN)/windyield demo demo

example: install
	$(BIN)/python $(EXAMPLE)/get_data.py
	$(BIN)/windyield -C $(EXAMPLE) run
	$(BIN)/windyield -C $(EXAMPLE) scada --pdf $(EXAMPLE)/reports/scada.pdf
	$(BIN)/windyield -C $(EXAMPLE) view R80711
	@echo && echo "La Haute Borne's data is ENGIE's, under the Etalab Open Licence 2.0. Now open:"
	@ls -1 $(EXAMPLE)/reports/*

# pip compiles nothing of an editable install, and many containers keep Python from doing it later.
install: $(INSTALLED) pango
	@$(BIN)/python -m compileall -q app analysis common etl reports sql templates

$(INSTALLED): pyproject.toml setup.py constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dask,dev]'
	touch $@

pango: $(INSTALLED)
	@sh scripts/install-pango $(BIN)/python

test: install
	$(PYTEST) -m "not slow"

test-all: install
	$(PYTEST)

mutants: $(INSTALLED)
	@for folder in site operating preconstruction portfolio wakes; do \
		$(BIN)/python scripts/mutate.py analysis/$$folder || exit; done

lint: types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow the folder mapping, so it checks a tree of links laid out as installed.
types: $(INSTALLED)
	@tree=$$(mktemp -d) && trap 'rm -rf "$$tree"' EXIT && mkdir "$$tree/windyield" && \
	for part in app/* analysis common etl reports sql templates; do \
		ln -s "$(CURDIR)/$$part" "$$tree/windyield/"; done && \
	MYPYPATH="$$tree" $(BIN)/mypy -p windyield

docs: $(INSTALLED)
	$(BIN)/python scripts/reference_docs.py

bench: install
	$(BIN)/python -m benchmarks $(ARGS)

constraints: $(INSTALLED)
	$(BIN)/pip freeze --exclude-editable > constraints.txt
