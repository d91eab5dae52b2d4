# Each target installs what it needs into .venv. `make run ARGS="--method greedy"` passes options on.
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$python -c '$(IS_SUITABLE)' 2>/dev/null && echo $$python && break; done)
IS_SUITABLE := import platform, sys; \
	intel_mac = (sys.platform, platform.machine()) == ("darwin", "x86_64"); \
	sys.exit(sys.version_info < (3, 11) or intel_mac and sys.version_info >= (3, 14))
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run dashboard test test-all test-lowest lint docs bench browser

run: .venv/has-reliefsim
	@$(BIN)/reliefsim run $(ARGS)

dashboard: .venv/has-reliefsim
	@$(BIN)/reliefsim dashboard $(ARGS)

test: .venv/has-test browser
	$(BIN)/python tools/compile_kernels.py
	$(BIN)/pytest --quiet -rs --numprocesses auto --maxprocesses 4 $(ARGS)

test-all:
	$(MAKE) test ARGS="-m '' $(ARGS)"

test-lowest: .venv/has-pip
	$(BIN)/python tools/try_lowest_versions.py $(ARGS)

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python tools/check_layout.py

docs: .venv/has-docs
	$(BIN)/zensical build --strict --clean

bench: .venv/has-bench browser
	$(BIN)/python benchmarks/all.py $(ARGS)

browser: .venv/has-test
	@command -v chromium >/dev/null || command -v google-chrome >/dev/null \
		|| $(BIN)/playwright install --only-shell chromium \
		|| echo "Chromium could not be installed, so the browser tests will be skipped."

.venv/has-pip:
	$(if $(PYTHON),,$(error reliefsim needs Python 3.11 or later (up to 3.13 on an Intel Mac); install it, or set PYTHON))
	$(PYTHON) -m venv .venv
	@touch $@

.venv/has-reliefsim: .venv/has-pip pyproject.toml constraints.txt
	@echo "Installing reliefsim into .venv (once only)"
	@$(INSTALL) .
	@touch $@

.venv/has-test .venv/has-lint .venv/has-docs .venv/has-bench: .venv/has-%: .venv/has-reliefsim
	$(INSTALL) '.[$*]'
	@touch $@
