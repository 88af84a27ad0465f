"""The rules that keep the board package's parts apart."""

import ast

import pytest

from tm18xx_host.paths import LIB

every_file = pytest.mark.parametrize(
    "path", sorted(LIB.rglob("*.py")), ids=lambda path: str(path.relative_to(LIB))
)


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


@every_file
def test_no_module_reads_anothers_underscore_names(path):
    nodes = list(ast.walk(ast.parse(path.read_text())))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
    own |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    foreign = [
        ast.unparse(node)
        for node in attributes
        if is_private(node.attr)
        and node.attr not in own
        and ast.unparse(node.value) not in ("self", "super()")
    ]
    imports = (node for node in nodes if isinstance(node, ast.ImportFrom))
    foreign += [alias.name for node in imports for alias in node.names if is_private(alias.name)]
    assert foreign == []


@every_file
def test_any_is_only_for_the_firmwares_own_objects(path):
    names = {
        node.id for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Name)
    }
    uses_any = "Any" in names or '"Any"' in path.read_text()
    assert not uses_any or path.stem in ("bus_errors", "claims", "ports", "transport")
