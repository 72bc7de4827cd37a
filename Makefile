# Each target sets up what it needs in a hidden virtual environment: on top of the sourced ROS if
# there is one, and else on the Jazzy wheels. Plain .venv is left to the user.

ifdef ROS_DISTRO
PYTHON ?= /usr/bin/python3
VENV ?= .venv-$(ROS_DISTRO)
VENV_FLAGS ?= --system-site-packages
EXTRAS ?= tools,test
# ROS's compiled packages need the numpy that they were built against.
PINS ?= numpy==$(shell $(PYTHON) -c "import numpy; print(numpy.__version__)")
else
PYTHON ?= python3
VENV ?= .venv-jazzy-wheels
EXTRAS ?= ros,tools,test
endif
# More than there are cores, since the node's tests mostly wait. 0 runs them in one process.
JOBS ?= 3
PIP = $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check

.PHONY: compiled demo test lint bench soak accuracy clean

demo: compiled
	@$(VENV)/bin/fter demo $(ARGS)

test: compiled
	PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 OMP_NUM_THREADS=1 \
		$(VENV)/bin/python -m pytest -p xdist.plugin -n $(JOBS) --dist worksteal $(ARGS)

lint: $(VENV)/.dev
	$(VENV)/bin/ruff check . scripts/*
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

bench: $(VENV)/.bench compiled
	$(VENV)/bin/python benchmarks/core.py
	$(VENV)/bin/python benchmarks/node.py $(ARGS)
	$(VENV)/bin/python benchmarks/recordings.py $(ARGS)

soak: $(VENV)/.bench compiled
	$(VENV)/bin/python benchmarks/soak.py $(ARGS)

accuracy: $(VENV)/.bench compiled
	$(VENV)/bin/python benchmarks/accuracy.py $(ARGS)
	$(VENV)/bin/python benchmarks/auto.py
	$(VENV)/bin/python benchmarks/screening.py

clean:
	rm -rf .venv-* build dist *.egg-info
	find fter_ros -name '*.so' -delete

# A stale module would hide an edit of its source. Only what has changed is compiled.
compiled: $(VENV)/.ready
	@$(VENV)/bin/python setup.py --quiet build_ext --inplace

$(VENV)/.ready: setup.py
	@echo "Setting up $(VENV) and compiling, once. It takes about two minutes."
	@$(PYTHON) -m venv $(VENV_FLAGS) $(VENV) || \
		{ echo "This needs Python 3.10 or later with venv (apt install python3-venv)."; exit 1; }
	@$(PIP) Cython setuptools -e ".[$(EXTRAS)]" $(PINS)
	@touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: $(VENV)/.ready
	@$(PIP) -e ".[$*]" $(PINS)
	@touch $@
