name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  host:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        python: ["3.10", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: sudo apt-get update && sudo apt-get install -y sigrok-cli
      - run: bash .ci/run

  # The way of a new user, from a wheel and outside the checkout, and the tests of the board tools.
  desk:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, windows-11-arm, macos-latest]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python -m pip install . hypothesis pytest
      - working-directory: ${{ runner.temp }}
        run: |
          tm18xx example tm1809
          tm18xx sim tm1809.py --seconds 0.2 --vcd pins.vcd --gif lights.gif
          tm18xx check pins.vcd --chip TM1809 --plot pins.png
          tm18xx example wifi_output
          tm18xx sim wifi_output.py --seconds 0.2 --board pico_w --runtime circuitpython
          mkdir CIRCUITPY
          echo "Adafruit CircuitPython 10.2.1 on 2026-01-01; Pico with rp2040" > CIRCUITPY/boot_out.txt
          tm18xx install --drive CIRCUITPY
          tm18xx install --drive CIRCUITPY
      - run: pytest host_tests/host_tools/test_{identify,install,ports}.py

  smoke:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    # The newest build changes with no commit here, so it warns and does not block.
    continue-on-error: ${{ matrix.image == 'newest' }}
    strategy:
      fail-fast: false
      matrix:
        image:
          - RPI_PICO-20240222-v1.22.2
          - RPI_PICO-20240602-v1.23.0
          - RPI_PICO-20241129-v1.24.1
          - RPI_PICO-20250415-v1.25.0
          - RPI_PICO-20250911-v1.26.1
          - RPI_PICO-20251209-v1.27.0
          - RPI_PICO-20260406-v1.28.0
          - RPI_PICO2-20260406-v1.28.0
          - WEACTSTUDIO_RP2350B_CORE-20260406-v1.28.0
          - newest
          - adafruit-circuitpython-raspberry_pi_pico-en_US-9.2.9
          - adafruit-circuitpython-raspberry_pi_pico-en_US-10.0.3
          - adafruit-circuitpython-raspberry_pi_pico-en_US-10.2.1
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Download the official image
        shell: bash
        env:
          IMAGE: ${{ matrix.image }}
        run: |
          from=https://micropython.org/resources/firmware
          case $IMAGE in
            adafruit-*) from=https://downloads.circuitpython.org/bin/raspberry_pi_pico/en_US ;;
            newest) # Preview builds have no lasting address: take the last one that is listed.
              IMAGE=$(curl -fsSL https://micropython.org/download/RPI_PICO/ |
                grep -oP 'RPI_PICO-\d{8}-v[\w.-]+(?=\.uf2)' | sort -V | tail -n 1) ;;
          esac
          curl -fsSL --create-dirs -o "images/$IMAGE.uf2" "$from/$IMAGE.uf2"
      - run: make smoke IMAGES=images JOBS=0

  firmware:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    env:
      MICROPYTHON_UF2: micropython.uf2
      MICROPYTHON_OLDEST_UF2: micropython-oldest.uf2
      CIRCUITPYTHON_UF2: circuitpython.uf2
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Download the official images
        run: |
          curl -fsSL -o "$MICROPYTHON_UF2" https://micropython.org/resources/firmware/RPI_PICO-20260406-v1.28.0.uf2
          curl -fsSL -o "$MICROPYTHON_OLDEST_UF2" https://micropython.org/resources/firmware/RPI_PICO-20240222-v1.22.2.uf2
          curl -fsSL -o "$CIRCUITPYTHON_UF2" https://adafruit-circuit-python.s3.amazonaws.com/bin/raspberry_pi_pico/en_US/adafruit-circuitpython-raspberry_pi_pico-en_US-10.2.1.uf2
      - run: make test PYTEST_ADDOPTS="-m firmware"
