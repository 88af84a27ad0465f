from textwrap import dedent

import pytest


@pytest.fixture
def script(tmp_path):
    """Writes a file for `sim`, and returns its path."""

    def write(code, name="main.py"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(code if isinstance(code, bytes) else dedent(code).encode())
        return path

    return write
