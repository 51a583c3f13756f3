.DEFAULT_GOAL := help

VENV := .venv
PY := $(VENV)/bin/python
JAGSWRAP := $(VENV)/bin/jagswrap
PIP := $(PY) -m pip install --quiet --disable-pip-version-check
RESULTS ?= results
SOURCES := $(shell find jagswrap -name '*.py' -o -name '*.html')
DURATION := duration-sampling duration-censoring duration-interruption
PARTNERS := partners-new partners-regular partners-nonpaying

# A name on the PATH may be a shim that fails, so each candidate is run before it is trusted.
PYTHON ?= python3.13 python3.12 python3.14 python3 \
	"$${PYENV_ROOT:-$$HOME/.pyenv}"/versions/3.1[2-9]*/bin/python \
	"$$(pyenv root 2>/dev/null)"/versions/3.1[2-9]*/bin/python \
	"$$(uv python find '>=3.12' 2>/dev/null)"

.PHONY: help setup setup-dev replicate test test-long lint clean $(DURATION) $(PARTNERS)

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1|\2/p' Makefile | awk -F'|' '{printf "  %-23s %s\n", $$1, $$2}'

setup: $(VENV)/.installed ## Build .venv, with the command .venv/bin/jagswrap

$(PY):
	@for python in $(PYTHON); do \
	  if "$$python" -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 12))' 2>/dev/null; then \
	    echo "Building $(VENV) with $$("$$python" --version)"; exec "$$python" -m venv $(VENV); \
	  fi; \
	done; \
	echo "jagswrap needs Python 3.12 or newer with its venv module, and none was found. Get one with"; \
	echo "  uv python install 3.13    (or: pyenv install 3.13, or: conda create -n py313 python=3.13)"; \
	echo "and run make again. To name one yourself: make setup PYTHON=/path/to/python"; \
	exit 2

$(VENV)/.installed: pyproject.toml | $(PY)
	@echo "Installing jagswrap and its libraries"
	@$(PIP) --editable .
	@touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	@echo "Installing the test tools"
	@$(PIP) --editable '.[dev,cluster]'
	@touch $@

setup-dev: $(VENV)/.installed-dev

replicate: setup ## Reproduce the tables and figures of Knight & Mishra (2023)
	@$(JAGSWRAP) replicate --out $(RESULTS)/replicate

duration-sampling: $(RESULTS)/duration-sampling/result.nc ## Years selling sex, adjusted for sampling
duration-censoring: $(RESULTS)/duration-censoring/result.nc ## ... and for censoring
duration-interruption: $(RESULTS)/duration-interruption/result.nc ## ... and for interruptions
partners-new: $(RESULTS)/partners-new/result.nc ## New clients
partners-regular: $(RESULTS)/partners-regular/result.nc ## Regular clients
partners-nonpaying: $(RESULTS)/partners-nonpaying/result.nc ## Non-paying partners

FIT_INPUTS := $(wildcard data/knight-mishra-*.csv) $(SOURCES) $(VENV)/.installed
# A fit that misses the published numbers must not look up to date.
.DELETE_ON_ERROR:

$(RESULTS)/duration-%/result.nc: models/duration-%-counts.jags $(FIT_INPUTS)
	$(JAGSWRAP) replicate duration-$* --out $(@D)

$(RESULTS)/partners-%/result.nc: models/partners-counts.jags $(FIT_INPUTS)
	$(JAGSWRAP) replicate partners-$* --out $(@D)

test: setup-dev ## Run the tests
	$(PY) -m pytest -q -n 2 --dist worksteal

test-long: setup-dev ## Run the comparisons that take minutes
	$(PY) -m pytest -q -m long

lint: setup-dev ## Run ruff and mypy
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

clean: ## Remove .venv; results stay
	rm -rf $(VENV)
