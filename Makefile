# Each target sets up what it needs in .venv, given Python 3.10 or later and Rust.

PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
RUST_SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')

export PATH := $(BIN):$(PATH)
# The tests start Python hundreds of times, and should not compile the package each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help build demo test lint format bench packages pictures clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "  make %-9s %s\n", $$1, $$2 }' Makefile

build: $(VENV)/.built ## Compile the extension and install the package into .venv

demo: build ## Decompose a built-in graph and check the result
	$(BIN)/tightknit decompose --example karate --verify

test: build $(VENV)/.test ## Run cargo's tests and pytest
	cargo test --locked
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: build $(VENV)/.test $(VENV)/.lint ## Run rustfmt, clippy, ruff, import-linter, mypy and stubtest
	cargo fmt --check
	cargo clippy --locked --all-targets --features python -- -D warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml --allowlist .ci/stubtest-allowlist tightknit._core

format: $(VENV)/.lint ## Format the Rust and the Python
	cargo fmt
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

bench: build $(VENV)/.bench ## Time tightknit beside its peers; ARGS goes to benches/run.py
	$(BIN)/python benches/run.py $(ARGS)

packages: build ## Build the wheel and the sdist into dist/, and try each way to install
	bash .ci/check-packages

pictures: build $(VENV)/.test ## Redraw the pictures in docs/
	$(BIN)/python docs/pictures/draw.py

clean: ## Remove .venv and everything built
	rm -rf $(VENV) target dist python/tightknit/_core.*.so

$(VENV)/.created: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) 'pip>=25.1'
	$(PIP) --group build
	@touch $@

# Without build isolation the interpreter's path stays the same, so cargo reuses its work.
$(VENV)/.built: $(VENV)/.created $(RUST_SOURCES)
	@echo 'Compiling tightknit. The first time takes a few minutes.'
	$(PIP) --no-build-isolation --editable .
	@touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.bench: $(VENV)/.%: $(VENV)/.created
	$(PIP) --group $*
	@touch $@
