PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
# pip would compile on one core, and the libraries' own tests too. A file that does not compile is never imported.
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib || true
RUNNABLE := .venv/.runnable
READY := .venv/.installed
RIVAL := .venv/rival/.installed

.PHONY: setup demo test lint bench translations pictures pins

setup: $(READY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Teambuilder needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import platform as p, sys; sys.exit((p.system(), p.machine()) == ("Darwin", "x86_64") and "The pinned llvmlite has no wheel for Intel Macs. See docs/deployment.md." or None)'
	$(PYTHON) -m venv .venv

# The package's own dependencies, at the pinned versions.
$(RUNNABLE): requirements.txt pyproject.toml | $(BIN)/python
	@echo 'Installing what Teambuilder needs into .venv. This takes about a minute, once.'
	@$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")' > $@.txt
	$(INSTALL) --constraint requirements.txt --requirement $@.txt
	@$(COMPILE)
	@touch $@

$(READY): requirements.txt | $(BIN)/python
	@echo 'Installing the dependencies and development tools into .venv. This takes about a minute, once.'
	$(INSTALL) --requirement requirements.txt
	@$(COMPILE)
	@touch $@ $(RUNNABLE)

demo: $(RUNNABLE)
	@$(BIN)/python manage.py demo $(if $(PORT),--port $(PORT))

# One more process than two cores, since many tests wait for a server or a time-out.
test: setup
	@echo 'Compiling the searches and migrating a database, once, so that no two tests do.'
	@$(BIN)/python -m tests.prepare
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile $(TESTS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

translations: setup
	$(BIN)/python -m teambuilder.locale

pictures: setup
	$(BIN)/python -m docs.take_pictures

# The newest versions that pyproject.toml allows, from a new environment so that nothing unused stays pinned.
pins:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/python -m pip install --quiet --disable-pip-version-check --no-compile '.[dev]'
	{ head -n 1 requirements.txt; build/pins/bin/python -m pip freeze --exclude teambuilder; } > build/requirements.txt
	mv build/requirements.txt requirements.txt

$(RIVAL): benchmarks/groups/requirements.txt | $(READY)
	$(BIN)/python -m venv .venv/rival
	.venv/rival/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

bench: setup $(RIVAL)
	$(BIN)/python -m benchmarks.competition
	$(BIN)/python -m benchmarks.skills
	$(BIN)/python -m benchmarks.squad
	$(BIN)/python -m benchmarks.groups
	$(BIN)/python -m benchmarks.compiling
	$(BIN)/python -m benchmarks.imports
	$(BIN)/python -m benchmarks.memory
	$(BIN)/python -m benchmarks.load_class
	$(BIN)/python -m benchmarks.load $(if $(TEST_DATABASE_URL),,--database sqlite)
