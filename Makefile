PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: demo test lint generate captures bench pictures dist

demo: $(READY)  ## Play an example on the virtual Pico
	$(BIN)/tm18xx sim examples/tm1804.py --seconds 4

test: $(READY)  ## Every tier of tests; the firmware tier only if images are named
	$(BIN)/pytest -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

generate: $(READY)  ## Assemble pio/, and list lib/ in package.json
	$(BIN)/python tools/generate.py

captures: $(READY)  ## Record host_tests/captures/ again; needs both images
	PYTHONPATH=host_tests $(BIN)/python -m captures.record

bench: $(READY)  ## The tables in docs/performance.md; needs both images
	PYTHONPATH=host_tests $(BIN)/python -m bench

pictures: $(READY)  ## The pictures in the README
	$(BIN)/tm18xx sim examples/strands.py --seconds 1.28 --gif docs/strands.gif
	$(BIN)/tm18xx check host_tests/captures/micropython-tm1809-800.vcd --chip TM1809 --plot docs/check.png

dist: $(READY)  ## .mpy archives for MicroPython, in dist/
	$(BIN)/python tools/dist.py

$(READY): pyproject.toml lib/tm18xx/__init__.py
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
