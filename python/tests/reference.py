"""Makes docs/python-reference.md from the package's source."""
# ruff: noqa: E501

import ast
import inspect
import re
import typing

import segpanel
import segpanel.aio
import segpanel.testing
from segpanel import _options

INTRODUCTION = """\
# Python reference

[Python](python.md) is the guide. This page is made from the package's docstrings, and a test keeps it so.

The signatures are those of the blocking interface. In `segpanel.aio` the same members are awaited, but for `layer`, `field`,
`post`, `events` and the three that begin with `on_`. Any call can also raise `AccessDenied`.

| Type | What it is |
| --- | --- |
| `Number`, `Time` | A number, or a string [as the command line reads it](command-line.md#what-you-can-type). A `Time` is seconds, or a `timedelta`. |
| `Keys` | `True` for every key, `False` for none, one name, or several |
| `Rows` | Strings such as `"#..#"`, or lists of numbers |
| `Kind` | `"pressed"`, `"released"`, `"click"`, `"double-click"`, `"long-press"` or `"repeat"` |
| `IndicatorState` | `True`, `False`, `"on"`, `"off"`, `"blink"` or `"toggle"` |
| `Item` | The type of a menu's items, which are strings |
| `Event` | Any of the [values](#values) from `KeyEvent` on |
| `Unsubscribe` | A function without arguments |
| `Config` | A path, or lines of TOML |
| `Expected` | Attributes of [`Status`](#status), as keywords |
"""
VALUES = [
    "Status",
    "LayerStatus",
    "HistoryEntry",
    "KeyEvent",
    "SwitchEvent",
    "Finished",
    "PreferenceChanged",
    "Posted",
    "Answered",
    "StatusChanged",
]


def definition(thing):
    return ast.parse(inspect.getsource(thing)).body[0]


def written(node):
    text = ast.unparse(node).replace("'", '"')
    text = re.sub(r"(?<=[\w\]])=", " = ", text)
    return re.sub(r"\b_input\.|Unpack\[(\w+)\]", lambda match: match[1] or "", text)


def prose(docstring):
    return "\n\n".join(" ".join(paragraph.split()) for paragraph in docstring.split("\n\n"))


def functions(nodes):
    """A function with overloads has their signatures."""
    nodes = [node for node in nodes if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)]
    for node in nodes:
        if not node.name.startswith("_") and not node.decorator_list:
            overloads = [other for other in nodes if other.name == node.name and other.decorator_list]
            signatures = (
                f"{node.name}({re.sub('^self(, )?(/, )?', '', written(each.args))}) -> {written(each.returns)}"
                for each in overloads or [node]
            )
            code = (
                "\n".join(signatures)
                .replace("_Connecting", "Panel")
                .replace("-> Events", "-> Iterator[Event]")
            )
            if isinstance(getattr(segpanel.Layer, node.name, None), property):
                code = code.replace("() ->", ":")
            yield f"### {node.name}\n\n```\n{code}\n```\n\n{prose(ast.get_docstring(node))}\n"


def attributes(kind):
    body = definition(kind).body
    yield f"### {kind.__name__}\n\n{prose(kind.__doc__)}\n\n| Attribute | Type | Meaning |\n| --- | --- | --- |"
    for node, following in zip(body, [*body[1:], None], strict=True):
        if isinstance(node, ast.AnnAssign):
            meaning = following.value.value if isinstance(following, ast.Expr) else ""
            annotation = written(node.annotation).replace("|", "\\|")
            yield f"| `{node.target.id}` | `{annotation}` | {meaning} |"
    yield ""


def lines():
    yield INTRODUCTION
    yield "## Connecting\n"
    yield from functions([definition(segpanel.aio.connect), definition(segpanel.aio.panels)])
    panel, panel_or_layer, asking, display, _ = segpanel.aio.Panel.__mro__
    for heading, kind in [
        ("On a panel, a layer or a field", display),
        ("On a panel or a layer", panel_or_layer),
        ("Questions, on a panel or a layer", asking),
        ("On a panel", panel),
        ("On a layer", segpanel.aio.Layer),
    ]:
        yield f"## {heading}\n"
        yield from functions(definition(kind).body)
    yield f"## On a question\n\n### Question\n\n{segpanel.Question.__doc__}\n"
    yield from functions(definition(segpanel.Question).body)
    yield "## The test kit\n\nIn `segpanel.testing`. A `SimulatedPanel` also has every member of a panel.\n"
    yield from functions(
        [definition(segpanel.testing.simulate), *definition(segpanel.testing.SimulatedPanel).body]
    )

    yield "## Options\n\nThe API's page explains those of [content](dbus-api.md#options) and of [questions](dbus-api.md#questions).\n"
    yield "| Options | Keywords |\n| --- | --- |"
    for name, kind in vars(_options).items():
        if typing.is_typeddict(kind) and name[0] != "_" and name not in ("ContentOptions", "QuestionOptions"):
            yield f"| `{name}` | {', '.join(f'`{keyword}`' for keyword in kind.__annotations__)} |"
    yield "\n## Values\n"
    for name in VALUES:
        yield from attributes(getattr(segpanel, name))
    yield "## Exceptions\n\n| Exception | Meaning |\n| --- | --- |"
    for name in segpanel.__all__:
        if inspect.isclass(kind := getattr(segpanel, name)) and issubclass(kind, Exception):
            yield f"| `{name}` | {kind.__doc__} |"


def page():
    return "\n".join(lines()) + "\n"
