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

.PHONY: demo test lint bench soak accuracy clean

demo: $(VENV)/.ready
	@$(VENV)/bin/fter demo $(ARGS)

test: $(VENV)/.ready
	PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 $(VENV)/bin/python -m pytest $(ARGS)

lint: $(VENV)/.dev
	$(VENV)/bin/ruff check . scripts/*
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

bench: $(VENV)/.dev
	$(VENV)/bin/python benchmarks/core.py
	$(VENV)/bin/python benchmarks/node.py $(ARGS)
	$(VENV)/bin/python benchmarks/recordings.py $(ARGS)

soak: $(VENV)/.dev
	$(VENV)/bin/python benchmarks/soak.py $(ARGS)

accuracy: $(VENV)/.dev
	$(VENV)/bin/python benchmarks/accuracy.py $(ARGS)
	$(VENV)/bin/python benchmarks/auto.py
	$(VENV)/bin/python benchmarks/screening.py

clean:
	rm -rf .venv-* build dist *.egg-info

$(VENV)/.ready: setup.py
	@echo "Setting up $(VENV), once. It takes a minute or two."
	@$(PYTHON) -m venv $(VENV_FLAGS) $(VENV) || \
		{ echo "This needs Python 3.10 or later with venv (apt install python3-venv)."; exit 1; }
	@$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check -e ".[$(EXTRAS)]" $(PINS)
	@touch $@

$(VENV)/.dev: $(VENV)/.ready
	@$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check -e ".[dev]" $(PINS)
	@touch $@
