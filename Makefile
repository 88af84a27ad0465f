PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
JOBS ?= auto
RP2350JS := host_tests/smoke/rp2350/node_modules
ADAFRUIT := build/circuitpython

.PHONY: demo test smoke lint generate captures answers bench bench-network pictures dist

demo: $(READY)  ## Play an example on the virtual Pico
	$(BIN)/tm18xx sim examples/tm1804.py --seconds 4

test: $(READY)  ## Every tier of tests; the firmware tier only if images are named
	$(BIN)/pytest -n auto

smoke: $(READY)  ## The short run on every UF2 in the folder IMAGES: see docs/firmwares.md
	@test -d "$(IMAGES)" || { echo "Name a folder of UF2 images: make smoke IMAGES=folder"; exit 2; }
	@traits=$$(PYTHONPATH=host_tests $(BIN)/python -m smoke.uf2 "$(IMAGES)") || exit 2; \
	case $$traits in *rp2350*) $(MAKE) -s $(RP2350JS) || exit 2;; esac; \
	case $$traits in *circuitpython*) $(MAKE) -s $(ADAFRUIT) || exit 2;; esac
	SMOKE_IMAGES="$(IMAGES)" $(BIN)/pytest -n $(JOBS) --dist loadgroup host_tests/smoke/test_images.py

$(RP2350JS): $(dir $(RP2350JS))package-lock.json
	cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund

$(ADAFRUIT):
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --no-compile --target $@ \
		adafruit-circuitpython-asyncio==3.1.1 adafruit-circuitpython-ticks==1.1.7

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

generate: $(READY)  ## Assemble pio/, and list lib/ in package.json
	$(BIN)/python tools/generate.py

captures: $(READY)  ## Record host_tests/captures/ again; needs both images
	PYTHONPATH=host_tests $(BIN)/python -m captures.record

answers: $(READY)  ## Record host_tests/differential/answers/ again; needs both images
	PYTHONPATH=host_tests $(BIN)/python -m differential.record

bench: $(READY)  ## The figures in docs/performance.md, with their targets; needs both images
	PYTHONPATH=host_tests $(BIN)/python -m bench

bench-network: $(READY)  ## The table in docs/show-software.md; needs both Pico W images
	PYTHONPATH=host_tests $(BIN)/python -m bench.network $(if $(PICTURES),--pictures $(PICTURES))

pictures: $(READY)  ## The pictures in the manual
	$(BIN)/tm18xx sim examples/strands.py --seconds 1.28 --gif docs/strands.gif
	$(BIN)/tm18xx check host_tests/captures/micropython-tm1809-800.vcd --chip TM1809 --plot docs/check.png
	mkdir -p build/wall && sed -n '/^from tm18xx import TM1804, Matrix, Remap/,/^wall.show/p' docs/views.md > build/wall/main.py
	$(BIN)/tm18xx sim build/wall/main.py --seconds 0.1 --gif docs/wall.gif
	$(BIN)/python tools/dim_fade.py
	$(BIN)/python tools/dawn_light.py

dist: $(READY)  ## .mpy archives for MicroPython, in dist/
	$(BIN)/python tools/dist.py

$(READY): pyproject.toml lib/tm18xx/__init__.py
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
