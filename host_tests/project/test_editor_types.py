"""The types in editor/, which the wheel ships, say what the driver has: no more and no less.

The driver is looked at as it runs on the virtual Pico. A member is public if the manual names it.
"""

import ast
import inspect
import re
import socket
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest

from helpers.rig import MODES, ROOT, VirtualRig
from tm18xx_host.boards import find_board
from tm18xx_host.paths import LIB
from tm18xx_host.pico.firmware import BoardError

TYPES = ROOT / "editor/tm18xx"
PUBLIC = sorted(path.stem for path in (LIB / "tm18xx").iterdir() if path.name[0] not in "_.")
MODULES = ["__init__", *PUBLIC]
MANUAL = " ".join(path.read_text(encoding="utf-8") for path in ROOT.glob("docs/*.md"))
# How to make one of each class, to see its members. Any other is called with a strip.
ARGUMENTS = {
    **dict.fromkeys([chip.name for chip in MODES], "1, 4"),
    "TM1814PixelBackground": "1, 4",
    "Neopixel": "4, None, 1, chip=TM1814",
    "Timing": "350, 800",
    "Segment": "strip, 0, 2",
    "Matrix": "strip, 2, 2",
    "Remap": "strip, [1, 0]",
    "HomeAssistant": "Lamp(strip), type('Client', (), dict.fromkeys("
    "['cb', 'keepalive', 'sock'], 0) | {'set_callback': id, 'set_last_will': id}), name='a'",
    "Node": "strip, e131_universe=None, artnet_universe=None",
}
# Words of the manual that some class also has for its own use.
INTERNAL = {"NAME", "name"}


@cache
def stub(module):
    """What a file of types defines, by name."""
    path = TYPES / f"{module}.pyi"
    return defined(ast.parse(path.read_text(encoding="utf-8"))) if path.exists() else {}


def defined(node):
    names = ((getattr(each, "target", each), each) for each in node.body)
    return {getattr(name, "id", None) or getattr(name, "name", "_"): each for name, each in names}


def members(module, name):
    """Those of a class in the types, with what it inherits."""
    node = stub(module).get(name) or stub("__init__").get(name)
    bases = [members(module, ast.unparse(base)) for base in reversed(node.bases)] if node else []
    return {
        key: each for part in (*bases, defined(node) if node else {}) for key, each in part.items()
    }


def public(names):
    return {name for name in names if not name.startswith("_")}


def exported(rig, module):
    """`__all__`, the chips, and what loads on demand, which is imported as `Name as Name`."""
    real = rig.pico.load("tm18xx" if module == "__init__" else f"tm18xx.{module}")
    with open(real.__file__, encoding="utf-8") as file:
        aliases = [node for node in ast.walk(ast.parse(file.read())) if isinstance(node, ast.alias)]
    names = {
        *getattr(real, "__all__", ()),
        *(alias.name for alias in aliases if alias.asname == alias.name),
    }
    assert names, f"give {real.__name__} an __all__"
    if module == "__init__":
        names |= {chip.name for chip in MODES}
    rig.exec(f"from {real.__name__} import {', '.join(names)}")
    return {name: rig.pico.globals[name] for name in sorted(names)}


def to_paste(name, real):
    """A start for the types of something."""
    if inspect.isclass(real):
        own = {key: each for key, each in vars(real).items() if key == "__init__" or key[0] != "_"}
        parts = [f'"""{real.__doc__}"""', *(to_paste(key, each) for key, each in own.items())]
        return "\n    ".join([f"class {name}:", *parts])
    if isinstance(real, property):
        return f"@property\n    {to_paste(name, real.fget)}"
    if inspect.isfunction(real):
        signature = str(inspect.signature(real)).replace("'", "")
        return f'def {name}{signature}:\n        """{real.__doc__ or "What it does."}"""'
    return f'{name}: {type(real).__name__}\n    """What it is."""'


def parameters(node):
    """Each one's default, as it is written: None where there is none."""
    spec = node.args
    names = [*spec.posonlyargs, *spec.args]
    defaults = [None] * (len(names) - len(spec.defaults)) + spec.defaults + spec.kw_defaults
    return {
        each.arg: default for each, default in zip(names + spec.kwonlyargs, defaults, strict=True)
    }


def options(rig, name, real):
    """What a constructor takes. A chip's class lists its options when it is given a wrong one."""
    taken = dict(inspect.signature(real.__init__).parameters)
    if name in {chip.name for chip in MODES}:
        listed = re.search(r"one of ([\w, ]+), not", rig.fails(f"{name}(1, 4, wrong=0)"))[1]
        return {"self", "pin", "n", *listed.split(", ")}
    if "options" in taken and real.__module__.startswith(
        "tm18xx.stream"
    ):  # those of every receiver
        del taken["options"]
        taken |= inspect.signature(rig.pico.globals["DDP"].__init__).parameters
    return {key for key, each in taken.items() if each.kind != each.VAR_KEYWORD}


def signature_faults(where, node, real, taken=None):
    actual, written = inspect.signature(real).parameters, parameters(node)
    if node.args.posonlyargs or node.args.vararg:
        return
    taken = taken or {key for key, each in actual.items() if each.kind != each.VAR_KEYWORD}
    for key in sorted(taken - set(written)):
        yield f"add the parameter `{key}` to {where}"
    for key in sorted(set(written) - taken):
        yield f"remove the parameter `{key}` from {where}"
    placed = [key for key, each in actual.items() if each.kind == each.POSITIONAL_OR_KEYWORD]
    if [each.arg for each in node.args.args] != placed:
        yield f"give {where} these positional parameters: {', '.join(placed)}"
    for key in set(written) & set(actual):
        value = inspect.Parameter.empty if written[key] is None else ast.literal_eval(written[key])
        if value not in (..., actual[key].default) and not node.decorator_list:
            yield f"make the default of `{key}` in {where} {actual[key].default!r}"


def class_faults(rig, module, name, real):
    written = members(module, name)
    made = written["__init__"]
    yield from signature_faults(f"{name}.__init__", made, real.__init__, options(rig, name, real))
    for option in made.args.kwonlyargs:
        if f":param {option.arg}:" not in (ast.get_docstring(made) or ""):
            yield f"add `:param {option.arg}:` to the docstring of {name}.__init__"
    try:
        rig.exec(f"one = {name}({ARGUMENTS.get(name, 'strip')})")
    except BoardError as error:
        yield f"say how to make a {name}, in ARGUMENTS of {Path(__file__).name} ({error})"
        return
    one = rig.pico.globals["one"]
    has = {key for key in public([*dir(one), *written]) if hasattr(one, key)}
    for key in sorted(has - set(written) - INTERNAL):
        if re.search(rf"`(\w+\.)?{key}[`(]", MANUAL):
            value = getattr(one, key)
            text = to_paste(key, getattr(value, "__func__", value))
            yield f"add to class {name}, or to a base:\n    {text}"
    for key in sorted(public(written) - has):
        yield f"remove `{key}` from class {name}, or move it out of its base"
    for key in has & set(written):
        if isinstance(written[key], ast.FunctionDef) and inspect.ismethod(getattr(one, key)):
            yield from signature_faults(f"{name}.{key}", written[key], getattr(real, key))
    for end in ("deinit", "close"):
        with suppress(AttributeError):
            getattr(one.strip if name == "Neopixel" else one, end)()


def faults(module):
    rig = VirtualRig("micropython", board=find_board("pico_w"))
    rig.exec("strip = TM1814(0, 4, keep_alive=False)")
    real, written = exported(rig, module), stub(module)
    for name in sorted(public(written) - set(real)):
        yield f"remove `{name}`"
    for name, value in real.items():
        if name not in written:
            yield f"add, with a docstring for each option:\n{to_paste(name, value)}"
        elif inspect.isclass(value):
            yield from class_faults(rig, module, name, value)
        else:
            yield from signature_faults(name, written[name], value)


@pytest.fixture(autouse=True)
def free_ports(monkeypatch):
    """A Node's own ports may be in use by another test."""
    bind = socket.socket.bind
    monkeypatch.setattr(socket.socket, "bind", lambda udp, address: bind(udp, ("127.0.0.1", 0)))


@pytest.mark.parametrize("module", MODULES)
def test_the_types_are_the_drivers(module):
    if found := list(faults(module)):
        pytest.fail(f"In editor/tm18xx/{module}.pyi:\n- " + "\n- ".join(found), pytrace=False)


@pytest.mark.parametrize("module", PUBLIC)
def test_an_editor_finds_each_module(module):
    line = f"from . import {module} as {module}"
    assert line in (TYPES / "__init__.pyi").read_text(), (
        f"add `{line}` to editor/tm18xx/__init__.pyi"
    )
    assert (TYPES / f"{module}.py").exists(), f"copy editor/tm18xx/effects.py to {module}.py"
