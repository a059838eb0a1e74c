# `make` lists the targets. Name another interpreter with `make book PYTHON=python3.13`.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
PIP := $(BIN)/python -m pip install --quiet --constraint requirements.txt
BUILD := $(BIN)/jupyter-book build . --warningiserror --nitpick --keep-going

.PHONY: help book lecture lab pdf numbers test test-book test-course test-install test-lowest \
	test-mutations test-portable test-release lint bench lock clean

help:
	@grep -E '^[a-z-]+:.*## ' Makefile | sed -E 's/:.*## /\t/' | expand -t 16

$(INSTALLED): requirements.txt pyproject.toml
	@test -x $(BIN)/pip || $(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or later is needed. Name one with: make PYTHON=python3.13 ..."; exit 1; }
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@echo "Installing the pinned packages into .venv. The first time takes a few minutes."
	$(PIP) --editable '.[book,lab,course,dev]'
	@touch $@

book: $(INSTALLED) ## Build the book into _build/html
	$(BUILD)

numbers: $(INSTALLED) ## Build the book, and record the numbers in its prose in chapters/numbers.json
	LABORMACRO_RECORD=1 $(BUILD)

lecture: $(INSTALLED) ## Preview one page and run no other: make lecture NAME=ar_processes
	@test -f "chapters/$$NAME.md" || \
		{ echo "Set NAME to one of:" $(basename $(notdir $(wildcard chapters/*.md))); exit 1; }
	LABORMACRO_PREVIEW="chapters/$$NAME" $(BUILD) --path-output _build/preview
	@echo "Open _build/preview/_build/html/chapters/$$NAME.html"

lab: $(INSTALLED) ## Write the lectures into notebooks/ and open them in JupyterLab
	$(BIN)/labormacro notebooks notebooks
	$(BIN)/jupyter-lab notebooks

pdf: $(INSTALLED) ## Typeset the book as _build/latex/book.pdf; needs TeX
	@PYTHONPATH=tools $(BIN)/python -m book_build.tex check
	$(BUILD) --builder latex
	@PYTHONPATH=tools $(BIN)/python -m book_build.tex typeset

test: $(INSTALLED) ## Test the package and the tools
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

test-book: book ## Test the built book and the build's own guards
	$(BIN)/pytest -m book tests/book

test-course: $(INSTALLED) ## Grade every problem set's solution, blank and typical mistakes
	$(BIN)/pytest -m course tests/coursework

test-install: $(INSTALLED) ## Install as Binder and pip do, and run every notebook; slow
	$(BIN)/pytest -m install tests/book

test-portable: $(INSTALLED) ## Run the tests and the lectures as another machine would; or one: ONLY=rbc_model
	PYTHONPATH=tools $(BIN)/python -m portability $$ONLY

test-lowest: $(INSTALLED) ## Run the tests at the lowest versions that pyproject.toml allows; slow
	PYTHONPATH=tools $(BIN)/python -m portability.lowest

test-release: $(INSTALLED) ## Run the release's lectures, calls and autograders on today's package
	$(BIN)/pytest -m "not book" tests/release

test-mutations: $(INSTALLED) ## Break each part of the library in turn, and see that a test fails
	$(BIN)/python tools/break_library.py

lint: $(INSTALLED) ## Run ruff, mypy and the check that imports run one way
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python tools/lint_lectures.py
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: $(INSTALLED) ## Time the library beside its baselines, and each lecture; or one: ONLY=bands
	$(PIP) --editable '.[bench]'
	PYTHONPATH=tools $(BIN)/python -m benchmarks $$ONLY

lock: $(INSTALLED) ## Pin the dependencies of pyproject.toml in requirements.txt; UPGRADE=yes takes the newest
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.txt $(if $(UPGRADE),--upgrade)

clean: ## Remove the built book
	rm -rf _build
