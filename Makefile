# Needs only Python 3.11 or later. Each target sets up its own environment from the pinned requirements.
PYTHON ?= $(firstword $(shell command -v python3.11 2>/dev/null) python3)
PORT ?= 8000
BIN := .venv/bin
INSTALL := -m pip install --quiet --disable-pip-version-check
PIN := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make pins"

# Each lab that a test starts is six processes, which would all compile the source anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint bench pins messages

run: .venv/.run
	exec $(BIN)/python manage.py serve --demo --port $(PORT)

test: .venv/.test
	env -u DATABASE_URL -u REDIS_URL $(BIN)/python -m pytest -q -n 2 --dist loadfile --no-loadscope-reorder -m "not (browser or packaging or fuzzing or faults or own_lab)" $(ARGS)

# The settings of the tests keep these checks away from a real lab's data.
lint: export DJANGO_SETTINGS_MODULE = tests.settings
lint: export DATABASE_URL =
lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint --rules-include=eqeqeq --rules-exclude=no-window,no-window-prefix,require-await \
		budgets/static instruments/static labsite/core/static
	$(BIN)/lint-imports --no-logo
	$(BIN)/python manage.py makemigrations --check --dry-run
	$(BIN)/python manage.py spectacular --validate --fail-on-warn --file /dev/null
	$(BIN)/mypy

# Apart from .venv, since some of the peers are under the GPL.
bench: .venv-bench/.bench
	.venv-bench/bin/python -m tests.benchmarks $(ARGS)

# After a change to a message or its translation. Needs GNU gettext; see docs/languages.md.
messages: export DJANGO_SETTINGS_MODULE = tests.settings
messages: .venv/.run
	$(BIN)/python manage.py makemessages --all --no-location --no-wrap --no-obsolete --ignore tests --ignore build
	for po in labsite/locale/*/LC_MESSAGES/django.po; do msgfmt --statistics -o $${po%.po}.mo $$po; done

# After a change to the dependencies in pyproject.toml. `make pins ARGS=--upgrade` moves all to their newest versions.
pins: | .venv/bin/python
	$(BIN)/python $(INSTALL) uv
	$(PIN) $(ARGS) -o requirements.txt
	$(PIN) $(ARGS) --extra test -c requirements.txt -o tests/requirements.txt
	$(PIN) $(ARGS) --extra test --extra bench -c tests/requirements.txt -o tests/benchmarks/requirements.txt

.venv/bin/python .venv-bench/bin/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Calchain needs Python 3.11 or later. Name it with PYTHON=...")'
	$(PYTHON) -m venv $(@:/bin/python=) || { rm -f $@; exit 1; }

.venv/.run: requirements.txt | .venv/bin/python
	@echo "Installing the dependencies. This takes a minute or two, once."
	$(BIN)/python $(INSTALL) -r $<
	@touch $@

.venv/.test: tests/requirements.txt .venv/.run
	$(BIN)/python $(INSTALL) -r $<
	@touch $@

.venv-bench/.bench: tests/benchmarks/requirements.txt | .venv-bench/bin/python
	.venv-bench/bin/python $(INSTALL) -r $<
	@touch $@
