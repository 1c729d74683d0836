# make run             serve the example collection
# make run URL=...     serve an OAI-PMH repository (or a file)
# make test            run the tests
# make lint            check style, types and layers; installs the extras too
# make bench           measure beside the peers; ARGS=seeded runs the first part only
# PORT=8080 chooses a port, and PYTHON=python3.12 a Python.

PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

# Through the environment and unexpanded, so that no character of it means anything to the shell.
export OAI2LOD_URL := $(value URL)

.PHONY: run test lint bench

run: .venv/for-running
	@$(BIN)/oai2lod serve $(if $(OAI2LOD_URL),"$$OAI2LOD_URL",-c config.example.toml) $(if $(PORT),-p $(PORT))

test: .venv/for-testing
	PYTHONUTF8=1 $(BIN)/python -m pytest -n auto --dist worksteal $(ARGS)

lint: .venv/for-developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/for-measuring
	$(BIN)/python -m benchmarks $(ARGS)

.venv/pyvenv.cfg:
	@test -n "$(PYTHON)" || { echo "oai2lod needs Python 3.11 or newer." >&2; exit 1; }
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/for-running: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	@echo "Installing into .venv, which takes a minute the first time."
	$(INSTALL) -e .
	@touch $@

.venv/for-testing: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) -e ".[test]"
	@touch $@ .venv/for-running

.venv/for-developing: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) -e ".[test,dev,geo,postgres,mysql,xslt3,cluster]"
	@touch $@ .venv/for-running .venv/for-testing

.venv/for-measuring: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) -e ".[test,bench]"
	@touch $@ .venv/for-running .venv/for-testing
