"""What the workbench has read, from typed text or from uploads, in words that can be checked."""

import io
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from npa_core import SparseTensor
from npa_core.checks.arrays import Array
from npa_core.equations.parse import read_typed
from npa_files.load import as_requested, chosen
from npa_files.recognise import variables_in
from npa_files.request import Request
from npa_files.stored import Variables

from ..notation import equations_text, indexed, listing
from .browser import Message

MAX_UNPACKED_BYTES = 2**25  # a small upload may unpack to more than Binder has
EQUATIONS_SHOWN = 4


@dataclass
class Reading:
    A: Any = None
    b: Any = None
    remarks: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    trouble: str = ""

    def summary(self) -> str:
        A = self.A
        n = self.A.shape[0]
        equations = equations_text(A, self.b[: min(n, EQUATIONS_SHOWN)])
        if n > EQUATIONS_SHOWN:
            equations += ",   …"
        return f"Read with order m = {len(A.shape)} and dimension n = {n}:   {equations}"


def from_text(text: str) -> Reading:
    typed = read_typed(text)
    doubts = [it for it in typed.doubts if "unknowns=" not in it]  # a remark shows their order
    reading = Reading(*typed.system, doubts=doubts, trouble=typed.trouble)
    renamed = [
        f"{indexed('x', i)} is your {name}"
        for i, name in enumerate(typed.unknowns)
        if "".join(filter(str.isalnum, name)).lower() not in (f"x{i + 1}", indexed("x", i))
    ]
    order = [str(place.equation + 1) for place in typed.places]
    negated = sorted(place.equation + 1 for place in typed.places if place.sign < 0)
    if len(renamed) > 4:
        renamed = [*renamed[:4], "so on"]
    if renamed:
        reading.remarks.append(f"Here {listing(renamed)}.")
    if order != sorted(order, key=int):
        reading.remarks.append(f"Your equations were put in the order {', '.join(order)}.")
    if negated:
        noun = "equation" if len(negated) == 1 else "equations"
        which = f"{noun} {listing(map(str, negated))}"
        reading.remarks.append(f"The signs were changed in your {which}.")
    return reading


def from_upload(
    reading: Reading, upload: Message, variable: str, request: Request, *, optional: bool = False
) -> Array | SparseTensor | None:
    """A or b. An `optional` b is looked for beside A, and is None if it is not there."""
    request = replace(request, max_bytes=MAX_UNPACKED_BYTES, doubts=[])
    name = upload["name"]
    part = "b" if request.is_vector else "A"
    try:
        with variables_in(io.BytesIO(upload["content"]), name, request) as variables:
            has_choice = "" not in variables and len(variables) > 1
            if variable and request.is_vector and "" in variables:
                request.columns = [variable]
            variable = (variable or _likeliest(variables, part, request)) if has_choice else ""
            if optional and not variable:
                return None
            found = as_requested(chosen(variables, variable or None), request)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from error
    where = f"the variable {variable} in" if variable else "from"
    reading.remarks.append(f"{part} is {where} {name}.")
    reading.doubts += [f"{name}: {doubt}" for doubt in request.doubts]
    return found


def _likeliest(variables: Variables, part: str, request: Request) -> str:
    """The variable called A or b, or else the only one of the right shape."""
    if part in variables:
        return part
    fitting = []
    for name in list(variables)[:50]:
        with suppress(ValueError):
            size = as_requested(variables[name](), request).shape[0]
            fits = size == request.dim if request.dim else size > 1
            if fits:
                fitting.append(name)
    if len(fitting) > 1:
        raise ValueError(f"{listing(fitting)} could each be {part}. Type the name of the one.")
    return fitting[0] if fitting else ""
