PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
RIVAL := .venv/rival/.installed

.PHONY: setup demo test lint bench

setup: $(READY)

$(READY): requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Teambuilder needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	@echo 'Installing the dependencies into .venv. This takes a minute or two, once.'
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement requirements.txt
	@touch $@

demo: setup
	@$(BIN)/python manage.py demo $(if $(PORT),--port $(PORT))

test: setup
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(TESTS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(RIVAL): benchmarks/groups/requirements.txt | $(READY)
	$(BIN)/python -m venv .venv/rival
	.venv/rival/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

bench: setup $(RIVAL)
	$(BIN)/python -m benchmarks.competition
	$(BIN)/python -m benchmarks.skills
	$(BIN)/python -m benchmarks.squad
	$(BIN)/python -m benchmarks.groups
	$(BIN)/python -m benchmarks.imports
	$(BIN)/python -m benchmarks.load $(if $(TEST_DATABASE_URL),,--database sqlite)
