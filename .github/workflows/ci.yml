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
