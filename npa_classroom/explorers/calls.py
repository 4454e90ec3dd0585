"""The call that opens an explorer again as it now stands, as text to paste into a cell."""

import html
import sys

import ipywidgets as widgets
import numpy as np

from npa_core import SparseTensor
from npa_core.checks.arrays import Array
from npa_core.equations.spelling import exact_text
from npa_core.kernels.inputs import TensorLike, as_data

from ..runs import Method

MOST_ENTRIES = 3000  # of a tensor that is written out; the call is sent again with every move


def code_for(value: Method | str | float | Array | list[Method] | tuple[float, ...]) -> str:
    """Numbers get every digit that they need."""
    if isinstance(value, Method):
        return code_for(value.name) if value.step is None else _variable_for(value)
    if isinstance(value, str):
        escaped = repr(value)[1:-1]
        return repr(value) if '"' in value else f'"{escaped}"'
    if isinstance(value, list | tuple | np.ndarray):
        return f"[{', '.join(map(code_for, value))}]"
    return exact_text(value)


def code_for_tensor(A: TensorLike) -> str | None:
    """In its own kind of storage, which decides how its sums are rounded. None if it is long."""
    data = as_data(A)
    if not isinstance(data, SparseTensor):
        return code_for(data) if data.size <= MOST_ENTRIES else None
    if data.nnz > MOST_ENTRIES:
        return None
    return f"nc.SparseTensor({code_for(data.indices)}, {code_for(data.values)}, dim={data.dim})"


def _variable_for(method: Method) -> str:
    """A function that another one made, or a lambda, is known to the notebook by another name."""
    spaces = [vars(sys.modules["__main__"]), getattr(method.step, "__globals__", {})]
    names = [name for space in spaces for name, it in list(space.items()) if it is method.step]
    names = [name for name in names if name == method.name or not name.startswith("_")]
    if method.name in names or not names:
        is_a_name = method.name.isidentifier() and method.name != "lambda"
        return method.name if is_a_name else "your_function"
    return names[0]


def keeper() -> widgets.HTML:
    return widgets.HTML().add_class("npa-keeper")


def keeper_html(advice: str, call: str) -> str:
    code = f'<code class="npa-call" tabindex="0">{html.escape(call)}</code>'
    return f'<div class="tex2jax_ignore mathjax_ignore">{html.escape(advice)} {code}</div>'
