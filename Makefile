PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: figures test lint lab notebooks site bench

figures: $(READY) ## regenerate all twelve figures
	$(BIN)/uav-corridor figures

test: $(READY) ## run the tests
	$(BIN)/pytest --numprocesses auto

lint: $(READY) ## ruff on everything, mypy on the package
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY) ## open JupyterLab on the notebooks
	-$(BIN)/uav-corridor sync --no-run
	JUPYTER_PREFER_ENV_PATH=1 $(BIN)/jupyter lab notebooks $(LAB_FLAGS)

notebooks: $(READY) ## carry edits to the other half of each pair, and execute what changed
	$(BIN)/uav-corridor sync

site: $(READY) ## build the static site in site/
	$(BIN)/uav-corridor site

bench: $(READY) ## measure the speed targets
	$(BIN)/python benchmarks/run.py

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; name one with PYTHON=")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --constraint constraints.txt --editable '.[test]'
	touch $@
