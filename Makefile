PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: setup serve test test-slow lint benchmarks derived reference validation images constraints

setup: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	$(BIN)/python -c "import amazon_planner; amazon_planner.solve(cache=False)"  # compiles the solver
	touch $@

serve: setup
	$(BIN)/amazon-planner serve --show $(FLAGS)

test: setup
	$(BIN)/pytest -m "not slow" --numprocesses 2 --dist loadfile $(FLAGS)

test-slow: setup
	$(BIN)/pytest -m slow --numprocesses 2 --dist loadfile $(FLAGS)

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: setup
	$(BIN)/python -m benchmarks $(FLAGS)

derived: setup
	$(BIN)/python -m model.derived

reference: setup
	$(BIN)/python -m scripts.make_reference

validation: setup
	$(BIN)/python -m scripts.make_validation

images: setup
	$(BIN)/python -m scripts.make_images

# Pins what is installed now.
constraints:
	$(BIN)/pip list --format freeze --exclude-editable --exclude pip --exclude setuptools >constraints.txt
