"""The text that Octave's `save` writes by default. SciPy has no reader for it."""

import math
import re
from functools import partial

import numpy as np

from ..request import Request
from ..stored import Stored, Variables, as_shape, from_arrays
from ..tables.lines import Text
from ..tables.table import read_table

NAME = re.compile(r"^[#%] name: (.+)\n(?=[#%] type: )", re.M)
KEYWORD = re.compile(r"^[#%] (\w+): *(.*?) *$", re.M)
NUMERIC = re.compile(r"(global )?(float |bool |u?int\d+ )?(matrix|scalar|bool)")


def variables(text: Text, request: Request) -> Variables | None:
    if not NAME.search(text.start):
        return None
    pieces = NAME.split(text.open().read())[1:]
    found: Variables = {}
    nested = 0  # the fields of a struct and the items of a cell follow it, written like variables
    for name, body in zip(pieces[::2], pieces[1::2], strict=True):
        about = dict(KEYWORD.findall(body[:500]))
        if nested:
            nested -= 1
        else:
            found[name.strip()] = partial(_read, name.strip(), about, body, request)
        nested += _count_parts(about, body)
    return found


def _count_parts(about: dict[str, str], body: str) -> int:
    if "cell" in about["type"]:
        sizes = re.search(r"ndims: \d+\n(.*)|rows: (\d+)\n. columns: (\d+)|$", body)
        return math.prod(map(int, re.findall(r"\d+", " ".join(sizes.groups("") if sizes else ""))))
    has_fields = re.search("struct|class|function handle", about["type"])
    return int(about.get("length", 0)) if has_fields else 0


def _read(name: str, about: dict[str, str], body: str, request: Request) -> Stored:
    kind = about["type"]
    is_sparse = kind.endswith(("sparse matrix", "sparse bool matrix"))
    is_diagonal = kind.endswith("diagonal matrix") and "complex" not in kind
    is_range = kind.endswith("range") and "base, limit, increment" in body
    if not (is_sparse or is_diagonal or is_range or NUMERIC.fullmatch(kind)):
        raise ValueError(
            f"{name} is of Octave's type {kind!r}. Save a real array, or save again with -v7."
        )
    try:
        is_empty = about.get("nnz") == "0"
        points = Request(decimal=".")
        numbers = np.zeros(0) if is_empty else read_table(Text(body.encode()), points).numbers
    except ValueError as error:
        raise ValueError(f"{name}: {str(error).partition(': ')[2] or error}") from None

    if is_range and len(numbers) == 3 and numbers[2]:
        first, limit, step = numbers.tolist()
        count = math.floor(np.clip((limit - first) / step * (1 + 1e-15), -1, 2**53)) + 1
        request.require_array_fits([count])
        return np.clip(first + step * np.arange(count), min(first, limit), max(first, limit))
    if "ndims" in about:  # the sizes, and then the values with the first index fastest
        order = int(about["ndims"])
        shape = as_shape(numbers[:order], name)
        numbers = numbers[order:]
    else:
        sizes = [float(about.get(key, 1)) for key in ("rows", "columns")]
        shape = as_shape(sizes, name)
    count = min(shape) if is_diagonal else math.prod(shape)
    count = 3 * int(about.get("nnz", 0)) if is_sparse else count
    if len(numbers) != count:
        raise ValueError(f"{name} should have {count} numbers, but {len(numbers)} follow.")
    if is_sparse:
        rows = numbers.reshape(-1, 3)
        return from_arrays(rows[:, :2], rows[:, 2], shape, base=1)
    if is_diagonal:
        return from_arrays(np.tile(np.arange(count), (2, 1)).T, numbers, shape, base=0)
    return numbers.reshape(shape, order="F" if "ndims" in about else "C")
