"""The rules that keep the board package's parts apart."""

import ast
from graphlib import TopologicalSorter

import pytest

from helpers.rig import ROOT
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


def imports_of(path, root):
    """The files under `root` that this one imports when it runs, at its top or in a function."""
    package, found = path.parent.relative_to(root).parts, set()
    nodes = [ast.parse(path.read_text())]
    for node in nodes:
        is_for_mypy = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
        nodes += node.orelse if is_for_mypy else ast.iter_child_nodes(node)
        if isinstance(node, ast.Import):
            found |= {file_of(root, alias.name.split(".")) for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = list(package[: len(package) + 1 - node.level]) if node.level else []
            base += node.module.split(".") if node.module else []
            for alias in node.names:
                found.add(file_of(root, [*base, alias.name]) or file_of(root, base))
        elif isinstance(node, ast.Call) and ast.unparse(node.func) == "load" and root == LIB:
            found |= set(LIB.glob(f"tm18xx/_*python/{node.args[0].value}.py"))
    return found - {None, path}


def file_of(root, parts):
    paths = (root.joinpath(*parts, "__init__.py"), root.joinpath(*parts).with_suffix(".py"))
    return next((path for path in paths if path.is_file()), None)


@pytest.mark.parametrize("root", [LIB, ROOT / "host"], ids=["board", "host"])
def test_no_imports_go_round_in_a_circle(root):
    graph = {path: imports_of(path, root) for path in root.rglob("*.py")}
    assert sum(map(len, graph.values())) > 100
    TopologicalSorter(graph).prepare()  # its error names the circle


BITWISE = (ast.LShift, ast.RShift, ast.BitAnd, ast.BitOr, ast.BitXor)


def needs_brackets(outer, inner):
    if not isinstance(inner, ast.BinOp):
        return False
    if isinstance(outer, ast.Compare):
        return isinstance(inner.op, (*BITWISE, ast.Add, ast.Sub))
    is_a_row = type(inner.op) is type(outer.op) and not isinstance(outer.op, BITWISE[:2])
    return isinstance(outer.op, BITWISE) and not is_a_row


@every_file
def test_brackets_stand_wherever_shifts_masks_sums_and_comparisons_meet(path):
    text, bare = path.read_text(), []
    lines = text.splitlines()
    for outer in ast.walk(ast.parse(text)):
        for inner in ast.iter_child_nodes(outer):
            if isinstance(outer, ast.BinOp | ast.Compare) and needs_brackets(outer, inner):
                before = "".join(
                    [*lines[: inner.lineno - 1], lines[inner.lineno - 1][: inner.col_offset]]
                )
                after = "".join(
                    [
                        lines[inner.end_lineno - 1][inner.end_col_offset :],
                        *lines[inner.end_lineno :],
                    ]
                )
                if not (before.rstrip().endswith("(") and after.lstrip().startswith(")")):
                    bare.append(f"{inner.lineno}: {ast.unparse(inner)}")
    assert bare == []
