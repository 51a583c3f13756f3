.DEFAULT_GOAL := help

VENV := .venv
PY := $(VENV)/bin/python
JAGSWRAP := $(VENV)/bin/jagswrap
PIP := $(PY) -m pip install --quiet --disable-pip-version-check
RESULTS ?= results
SOURCES := $(shell find jagswrap -name '*.py' -o -name '*.html' -o -name '*.toml' -o -name '*.jinja')
DURATION := duration-sampling duration-censoring duration-interruption
PARTNERS := partners-new partners-regular partners-nonpaying

# A name on the PATH may be a shim that fails, so each candidate is run before it is trusted.
PYTHON ?= python3.13 python3.12 python3.14 python3 \
	"$${PYENV_ROOT:-$$HOME/.pyenv}"/versions/3.1[2-9]*/bin/python \
	"$$(pyenv root 2>/dev/null)"/versions/3.1[2-9]*/bin/python \
	"$$(uv python find '>=3.12' 2>/dev/null)"

.PHONY: help setup setup-dev setup-r setup-chromium app crosscheck bench replicate concurrency survival calibration
.PHONY: study models test test-reworded test-long test-models test-lowest test-windows lint clean $(DURATION) $(PARTNERS)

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
	@$(PIP) --editable '.[dev,app,cluster,stisim]'
	@touch $@

setup-dev: $(VENV)/.installed-dev

$(VENV)/.installed-app: $(VENV)/.installed
	@echo "Installing the web page"
	@$(PIP) --editable '.[app]'
	@touch $@

app: $(VENV)/.installed-app ## Open the web page in your browser; takes PORT=N
	@$(JAGSWRAP) app $(if $(PORT),--port $(PORT))

# Installs Debian's packages, if this user may do so without a password.
define apt_install
{ [ "$$(id -u)" = 0 ] || admin="sudo -n"; \
  if command -v apt-get >/dev/null && $$admin true 2>/dev/null; then \
    echo "Installing $(1)"; \
    $$admin apt-get -qq update; \
    $$admin env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends \
      $(1) >/dev/null; \
  fi; }
endef

setup-chromium:
	@command -v chromium >/dev/null || $(call apt_install,chromium)
	@command -v chromium >/dev/null || echo "Without chromium, the tests of the page are skipped."

R_PACKAGES := jags r-cran-rjags r-cran-survival r-cran-survey
HAS_R := Rscript -e 'library(rjags); library(survival); library(survey)' >/dev/null 2>&1
FROM_CRAN := Rscript -e 'install.packages(c(\"rjags\", \"survival\", \"survey\"))'

# rpy2 3.6 installs against R older than 4.5 and then fails on import. ABI mode needs no compiler.
setup-r: setup ## Install R, rjags and rpy2, for crosscheck and --engine rjags
	@$(HAS_R) || $(call apt_install,$(R_PACKAGES))
	@$(HAS_R) || { \
	  echo "This needs R with rjags, survival and survey. Install them, then run make again:"; \
	  if command -v apt-get >/dev/null; then echo "  sudo apt-get install $(R_PACKAGES)"; \
	  elif [ "$$(uname)" = Darwin ]; then echo "  brew install r jags && $(FROM_CRAN)"; \
	  else echo "  R and JAGS 4.3 from your package manager, then $(FROM_CRAN)"; fi; \
	  exit 2; }
	@$(PY) -c 'import rpy2.rinterface as r; r.initr()' >/dev/null 2>&1 || { \
	  echo "Installing rpy2"; \
	  RPY2_CFFI_MODE=ABI $(PIP) \
	    "rpy2$$(Rscript -e 'cat(if (getRversion() < "4.5") "==3.5.17" else ">=3.6")')"; }

crosscheck: setup-r ## Compare pyjags with rjags on every model, draw by draw
	@$(JAGSWRAP) crosscheck --out $(RESULTS)/crosscheck

bench: setup-dev setup-r setup-chromium ## Measure speed; ONLY=name runs one benchmark
	@$(PY) -m benchmarks $(ONLY)

study: setup ## Run the sample study, which gives a parameter table for Eswatini
	@$(JAGSWRAP) study data/examples/study.toml --out $(RESULTS)/study

replicate: setup ## Reproduce the tables and figures of Knight et al. (2023)
	@$(JAGSWRAP) replicate --out $(RESULTS)/replicate

concurrency: setup ## Repeat the simulation of Morris & O'Gorman (1998)
	@$(JAGSWRAP) replicate concurrency --out $(RESULTS)/replicate-concurrency

survival: setup ## Draw the results of Burington et al. (2010) from simulated records
	@$(JAGSWRAP) replicate survival --out $(RESULTS)/replicate-survival

calibration: $(if $(SCHEDULER),setup-dev,setup) ## Measure bias and coverage; resumes; takes REPLICATES=N, ONLY=duration or part of a label, and SCHEDULER=address
	@$(PY) -m benchmarks.calibration --out $(RESULTS)/calibration \
	  $(if $(REPLICATES),--replicates $(REPLICATES)) $(if $(SCHEDULER),--scheduler $(SCHEDULER)) \
	  $(if $(ONLY),--only $(ONLY))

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

models: setup ## Rewrite the plain files in models/calibrated from models/parts
	@$(PY) -m jagswrap.methods.calibrated.model_files

# Software that only the tests need.
ENVIRONMENTS := $(abspath .environments)
CONDA_CREATE := micromamba create --yes --quiet --override-channels --channel conda-forge --prefix
NEEDS_MICROMAMBA := command -v micromamba >/dev/null || \
	{ echo "This needs micromamba. Install it, then run make again."; exit 2; }

# Debian 12's reticulate cannot load Python 3.12, so the tests from R take conda-forge's.
$(ENVIRONMENTS)/reticulate/.installed:
	@if command -v micromamba >/dev/null; then \
	  echo "Installing reticulate"; $(CONDA_CREATE) $(@D) r-reticulate r-rjags && touch $@; \
	else echo "Without micromamba, the tests through reticulate are skipped."; fi

# Where Python is told to write no bytecode, each of a thousand workers would compile the package.
test: setup-dev setup-r setup-chromium $(ENVIRONMENTS)/reticulate/.installed ## Run the tests
	@$(PY) -m compileall -q jagswrap
	OPENBLAS_NUM_THREADS=1 $(PY) -m pytest -q -n 2 --dist loadgroup

test-reworded: setup-dev setup-r setup-chromium ## Run the tests with the words of every message scrambled
	OPENBLAS_NUM_THREADS=1 $(PY) -m pytest -q -n 2 --dist loadgroup --reworded

test-long: setup-dev setup-r ## Run the comparisons that take minutes
	$(PY) -m pytest -q -m 'long and not models'

$(ENVIRONMENTS)/lowest/.installed: pyproject.toml | setup-r
	$(PY) -m venv --clear $(@D)
	$(PY) tests/requirements.py lowest > $(@D)/lowest.txt
	$(PY) -m pip freeze | grep '^rpy2==' >> $(@D)/lowest.txt
	RPY2_CFFI_MODE=ABI $(@D)/bin/python -m pip install --quiet --editable '.[dev,app]' \
	  --requirement $(@D)/lowest.txt
	@touch $@

test-lowest: $(ENVIRONMENTS)/lowest/.installed ## Run the tests with the lowest version allowed of each library
	OPENBLAS_NUM_THREADS=1 $(ENVIRONMENTS)/lowest/bin/python -m pytest -q -n 2 --dist loadgroup --without-extras

$(ENVIRONMENTS)/windows/.installed: pyproject.toml | $(VENV)/.installed
	@$(NEEDS_MICROMAMBA)
	rm -rf $(@D)
	tests/windows-python $(@D) $(VENV)/bin/pip $$($(PY) tests/requirements.py windows)
	@touch $@

WINDOWS_TESTS ?= tests/inputs tests/storage tests/report tests/analyses/survival \
	tests/analyses/concurrency tests/portable

# Wine's Python cannot start with a plain file as its output, so it gets a pipe. Wine's own
# processes can hold that open, so they are stopped at the end.
test-windows: SHELL := bash
test-windows: $(ENVIRONMENTS)/windows/.installed ## Run the tests that need no JAGS in Windows's Python, under Wine (Debian, as root)
	set -o pipefail; ( trap 'WINEPREFIX=$(ENVIRONMENTS)/windows/wine wineserver -k' EXIT; \
	  $(ENVIRONMENTS)/windows/python -m pytest -q -n 2 --dist loadgroup --without-extras \
	  $(WINDOWS_TESTS) ) </dev/null 2>&1 | cat

MODELS ?= .models

$(MODELS)/.installed:
	@$(NEEDS_MICROMAMBA)
	$(CONDA_CREATE) $(abspath $(MODELS))/ergm r-ergm r-tergm
	$(CONDA_CREATE) $(abspath $(MODELS))/emod python=3.13 pip mpich
	$(MODELS)/emod/bin/python -m pip install --quiet emodpy-hiv
	ln -sf libmpi.so.12 $(MODELS)/emod/lib/libmpich.so.12
	@touch $@

test-models: setup-dev $(MODELS)/.installed ## Run the hand-over in STIsim, ergm, tergm and EMOD (Linux)
	MODELS=$(MODELS) $(PY) -m pytest -q -m models -s

lint: setup-dev ## Run ruff, mypy and the check on the direction of imports
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

clean: ## Remove all that was installed in this folder; results stay
	rm -rf $(VENV) .models $(ENVIRONMENTS)
