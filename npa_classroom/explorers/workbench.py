"""Type or upload a system; get its diagnosis, its solutions and the explorer."""

from __future__ import annotations

import html
import inspect
import re
from collections.abc import Callable, Iterator
from typing import Any

import ipywidgets as widgets
import numpy as np
from traitlets.utils.bunch import Bunch

from npa_core import apply, classify
from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike
from npa_files.request import CHOICES, Request

from ..figures.output import FileName, Output
from ..notation import indexed, solution_kinds, vector_text
from ..runs import MAX_LISTED, listed_solutions
from ..verdicts import count_text
from . import calls
from .browser import MAX_UPLOAD_BYTES, Lifeline, Message, Upload
from .controls import chooser, close, row
from .frame import live_output
from .main import MainExplorer, explore
from .reading import Reading, from_text, from_upload

MAX_UNKNOWNS = 10**6  # one line of a file can declare any size
WHERE_TO_PASS = (
    "To pass an argument, choose it in the menu beside the upload, or type the name of a column "
    "in the box for b. For any other, call nc.load_tensor in a cell."
)
NOT_SAVED = (
    "What you type or upload here is lost when the notebook is reopened. To keep it, paste the "
    "call at the bottom of the workbench into a cell."
)
INTERRUPTED = "An interrupt stopped the work. Solve again, or upload again, to go on."
KEEP = "To keep your equations, paste into a cell:"
# The menus offer the arguments that a warning or an error may ask for.
OPTIONS = {
    "A": CHOICES,
    "b": {name: CHOICES[name] for name in ("decimal", "header")} | {"column": (0, 1)},
}


class Workbench:
    """Type or upload a system, and get its diagnosis, its solutions and the main explorer.

    As the last line of a cell, it shows itself.

    Parameters
    ----------
    equations : str, optional
        The text to begin with, as for `parse_system`. The default is the paper's example.
    **settings : dict
        Keywords for the explorer, as for `explore`. New equations keep only `methods` and `basins`.

    Notes
    -----
    A notebook keeps its cells, and not what is typed into their output. So the workbench shows the
    `call` that opens it again as it now stands. ``save(path)`` writes its picture to a file.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> bench = cr.Workbench("x^2 - 3 x y = 0; y^2 = 4")
    >>> print(bench.explorer.verdict)
    There are 2 nonnegative solutions. ...
    """

    def __init__(self, equations: str = "x1^3 - 2 x1^2 x2 = 0\nx2^3 = 8", **settings: Any) -> None:
        inspect.signature(explore).bind("", **settings)  # a misspelt keyword is an error at once
        kept = [name for name in ("methods", "basins") if name in settings]
        self._methods: dict[str, Any] = {name: settings[name] for name in kept}
        # Sent whole on leaving the box. Sent key by key, the button's click would overtake it.
        self.text = widgets.Textarea(
            equations, rows=4, continuous_update=False, layout={"width": "32em"}
        )
        self.button = widgets.Button(description="Solve what I typed", layout={"width": "auto"})
        self.tensor_file, self.b_file = Upload("Upload A"), Upload("Upload b")
        self.variables = [
            widgets.Text(
                placeholder=f"variable for {name}",
                layout={"width": "9em"},
                continuous_update=False,
            )
            for name in "Ab"
        ]
        self.options = [_menu(name) for name in "Ab"]
        self.text.tooltip = "Your equations"  # a screen reader takes a tooltip as the name
        self.report = widgets.HTML().add_class("npa-report")
        self.explorer: MainExplorer | None = None
        self.keeper = calls.keeper()
        self._solved_text: str | None = None  # unless the system was uploaded
        self._stage = widgets.VBox()
        self._files = [self.tensor_file, self.b_file]
        self._b_is_newer = False
        uploads = map(row, self._files, self.variables, self.options)
        inputs = row(self.text, widgets.VBox([row(self.button), *uploads])).add_class("npa-inputs")
        warning = widgets.HTML(NOT_SAVED).add_class("npa-keeper")
        self._lifeline = Lifeline()
        self._lifeline.watch(inputs)
        self._lifeline.on_msg(self._on_message)
        self.box = widgets.VBox(
            [inputs, warning, self._lifeline, self.report, self._stage, self.keeper]
        )
        self.box.add_class("npa-workbench")

        self.button.on_click(lambda _: self._examine(self._typed))
        for control in self._files:
            control.observe(self._on_upload, "value")
        for control in [*self.variables, *self.options]:
            control.observe(lambda _: self._examine(self._uploaded), "value")
        self.text.observe(self._show_call, "value")
        self._examine(self._typed, **settings)

    @property
    def call(self) -> str:
        """The code that opens the workbench again as it now stands, or an upload's explorer."""
        if self.explorer and self._solved_text is None:
            return self.explorer.call
        arguments = calls.code_for(self.text.value)
        if self.explorer and self._solved_text == self.text.value:
            arguments += f", {self.explorer.arguments()}"
        return f"cr.Workbench({arguments})"

    def _show_call(self, _: object = None) -> None:
        if self.explorer and self._solved_text is None:
            self.keeper.value = self.explorer.keeper.value
        else:
            self.keeper.value = calls.keeper_html(KEEP, self.call)

    def save(self, path: FileName) -> None:
        """Write the explorer's present picture to a .svg, .pdf or .png file."""
        if self.explorer is None:
            raise ValueError("There is no picture to save. The workbench's report says why.")
        self.explorer.save(path)

    def _on_message(self, _: object, message: Message, buffers: object = None) -> None:
        with self._lifeline.answering(message, self.box):
            pass

    def _on_upload(self, change: Bunch) -> None:
        if change.new:
            self._b_is_newer = change.owner is self.b_file
            menu = self.options[self._files.index(change.owner)]
            menu.disabled = False
            if menu.index:  # what settled the last file says nothing of this one
                menu.index = 0
            else:
                self._examine(self._uploaded)

    def _typed(self) -> Reading:
        return from_text(self.text.value)

    def _uploaded(self) -> Reading:
        for control in self._files:
            _refuse_if_missing(control)
        if not self.tensor_file.value:
            raise ValueError("Upload the tensor A too.")
        reading = Reading()
        (file,) = self.tensor_file.value
        A_name, b_name = (box.value.strip() for box in self.variables)
        for_A, for_b = (dict(menu.value) for menu in self.options)
        reading.A = from_upload(reading, file, A_name, Request(**for_A))
        n = reading.A.shape[0]
        if n > MAX_UNKNOWNS:
            raise ValueError(f"A has {n:,} unknowns. Solve it with nc.solve in a cell.")
        request = Request(is_vector=True, dim=n, **for_b)
        if not (self.b_file.value and self._b_is_newer):
            reading.b = from_upload(reading, file, b_name, request, optional=True)
        if reading.b is None and self.b_file.value:
            reading.b = from_upload(reading, self.b_file.value[0], b_name, request)
        if reading.b is None:
            reading.b = np.ones(n)
            reading.remarks.append("No b has been uploaded, so every bᵢ is 1.")
        if len(reading.b) != n:
            reading.trouble = f"A has dimension {n}, but b has {len(reading.b)} entries."
        return reading

    def _examine(self, read: Callable[[], Reading], **settings: Any) -> None:
        """Read a system, report on it, and put its explorer in the place of the last one."""
        old = self.explorer
        self._solved_text = self.text.value if read == self._typed else None
        self.explorer = None
        lines = []
        interrupt = None
        try:
            reading = read()
            for line in _findings(reading):  # one by one, to keep those that come before an error
                lines.append(line)
            self.explorer = explore(reading.A, **{"b": reading.b} | self._methods | settings)
            self.explorer.box.children = self.explorer.box.children[:-1]  # we show its call
            self.explorer.keeper.observe(self._show_call, "value")
        except KeyboardInterrupt as error:
            interrupt = error
            lines.append(f'<b role="alert">{INTERRUPTED}</b>')
        except Exception as error:  # Jupyter would hide it, and leave the last report standing
            is_foreseen = isinstance(error, ValueError)
            sentence = str(error) if is_foreseen else f"Something went wrong: {error!r}"
            lines.append(f'<b role="alert">{html.escape(sentence)}</b>')
        if re.search(r"[Pp]ass \w+=", "".join(lines)):
            lines.append(WHERE_TO_PASS)
        self.report.value = f'<div class="tex2jax_ignore mathjax_ignore">{"<br>".join(lines)}</div>'
        self._stage.children = [self.explorer.box] if self.explorer else []
        self._show_call()
        if old:
            close(old.keeper)
            close(old.box)
        if interrupt:
            raise interrupt

    def _repr_mimebundle_(self, **_: object) -> Output:
        still = self.explorer.still() if self.explorer else ({"text/html": self.report.value}, {})
        return live_output(self.box, self.tensor_file, still)


def _refuse_if_missing(control: Upload) -> None:
    """Say why the browser sent no content, and forget the file so that it blocks no other."""
    for upload in control.value:
        if max(upload["size"], len(upload["content"])) > MAX_UPLOAD_BYTES:
            cause = f"is over {MAX_UPLOAD_BYTES // 2**20} MB. Read it with nc.load_tensor in a cell"
        elif upload.get("unreadable"):
            cause = "could not be read by the browser"
        else:
            continue
        control.value = ()
        raise ValueError(f"{upload['name']} {cause}.")


def _menu(part: str) -> widgets.Dropdown:
    options = {
        f"{name}={value!r}": [("columns", [value]) if name == "column" else (name, value)]
        for name, values in OPTIONS[part].items()
        for value in values
    }
    menu = chooser(f"read {part}", [("as it seems", []), *options.items()])
    menu.disabled = True  # until there is a file
    return menu


def _findings(reading: Reading) -> Iterator[str]:
    """The report's lines, in HTML. A ValueError ends them if the system cannot be solved."""
    yield f'<span class="npa-read">{html.escape(reading.summary())}</span>'
    if reading.remarks:
        yield html.escape(" ".join(reading.remarks))
    for doubt in reading.doubts:
        yield f'<b class="npa-doubt">⚠ {html.escape(doubt)}</b>'
    if reading.trouble:
        raise ValueError(reading.trouble)
    A, b = reading.A, reading.b
    yield html.escape(_diagnosis(A))
    if b.min() < 0:
        lowest = indexed("b", int(b.argmin()))
        raise ValueError(f"{lowest} = {b.min():g} is negative, but b must be ≥ 0.")
    yield html.escape(_solutions_text(A, b))


def _diagnosis(A: TensorLike) -> str:
    """The evidence that A is a nonsingular M-tensor, or a ValueError with the evidence against."""
    found = classify(A)
    if found.entry:
        i, *tail = found.entry
        term = "".join(indexed("x", j) for j in tail)
        raise ValueError(
            f"A is not a Z-tensor: in equation {i + 1} the term {term} has a positive coefficient."
        )
    # The message counts from 0, as code does. The screen counts from 1.
    words = re.sub(
        r"A\[(\d+)[\d, ]*\]", lambda match: f"of equation {int(match[1]) + 1}", found.message
    )
    if (x := found.certificate) is not None:
        name = "Certificate" if found.kind == "nonsingular M" else "Evidence"
        words += f" {name}: x = {vector_text(x)} gives A xᵐ⁻¹ = {vector_text(apply(A, x))}."
    if found.kind != "nonsingular M":
        raise ValueError(f"{words} The solvers need a nonsingular M-tensor.")
    return words


def _solutions_text(A: TensorLike, b: Array) -> str:
    solutions, complete = listed_solutions(A, b)
    for found in solutions:
        if not found.success:
            raise ValueError(found.message)
    kinds = solution_kinds(len(solutions))
    listed = "; ".join(
        f"{kind} {vector_text(found.x)}" for found, kind in zip(solutions, kinds, strict=True)
    )
    many = (
        f"The solutions are too many to list here (the limit is {MAX_LISTED}); "
        "try nc.all_solutions."
    )
    count = count_text(len(solutions)) if complete else many
    # The explorer's controls may change b, and its verdict follows them.
    return f"For b = {vector_text(b)}, as read: {count} {listed[0].upper()}{listed[1:]}."
