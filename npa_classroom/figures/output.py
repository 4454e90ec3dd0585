"""From a figure to a notebook's output, or to a file."""

import base64
import html
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeAlias

from IPython.display import publish_display_data
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox
from PIL import Image

from npa_course.save_hook import PICTURE
from npa_files.save import replacing

from .sheet import WIDTH, Sheet
from .style import PAPER

DPI = 130
SAVED_DPI = 300
SUFFIXES = (".svg", ".pdf", ".png")

FileName: TypeAlias = str | os.PathLike[str]
Output: TypeAlias = tuple[dict[str, Any], dict[str, Any]]  # a mime bundle, and its metadata


@contextmanager
def picture(alt: str, height: float = 3.2, save: FileName | None = None) -> Iterator[Figure]:
    """Draw inside the block; the figure is shown, with its alt text, when the block ends."""
    check_file_name(save)
    figure = Sheet(height, DPI, "constrained")
    yield figure
    publish_display_data(*image_output(figure, alt or _words_in(figure)))
    if save is not None:
        save_figure(figure, save)


def _words_in(figure: Figure) -> str:
    """Alt text for a figure that was given none: its titles, the names of its axes, its keys."""
    words = [it for ax in figure.axes for it in (ax.get_title(), ax.get_xlabel(), ax.get_ylabel())]
    words += [text.get_text() for legend in figure.findobj(Legend) for text in legend.get_texts()]
    return f"A figure: {'; '.join(filter(None, dict.fromkeys(words)))}."


@contextmanager
def one_panel(ax: Axes | None, alt: str, save: FileName | None) -> Iterator[Axes]:
    """Draw inside the block, on the reader's axes or on a `picture`. A legend is added."""
    if ax is None:
        with picture(alt, save=save) as figure:
            yield figure.subplots()
            figure.legend(loc="outside right upper")
    else:
        check_axes(ax, save)
        yield ax
        ax.legend()


def check_axes(ax: object, save: FileName | None) -> None:
    if not isinstance(ax, Axes):
        raise ValueError(f"ax must be one Axes of Matplotlib's, but it is {ax!r:.60}.")
    if save is not None:
        raise ValueError("With ax, the figure is yours. Leave out save, and call its savefig.")


def check_file_name(name: FileName | None) -> None:
    """Refuse a name that cannot be saved to. Call this first, or a slip would waste long work."""
    if name is None:
        return
    if not isinstance(name, str | os.PathLike) or Path(name).suffix.lower() not in SUFFIXES:
        raise ValueError(
            f"A picture's file name must end in .svg, .pdf or .png, but it is {name!r:.80}."
        )
    if not Path(name).expanduser().parent.is_dir():
        raise FileNotFoundError(f"There is no folder {str(Path(name).parent)!r}.")


def save_figure(figure: Figure, name: FileName, below: float = 0) -> None:
    kind = Path(name).suffix.lower().removeprefix(".")
    # Many publishers refuse Type 3 fonts, and only this global setting avoids them.
    theirs, rcParams["pdf.fonttype"] = rcParams["pdf.fonttype"], 42
    try:
        with replacing(Path(name).expanduser()) as file:
            _write(figure, file, kind, SAVED_DPI, below)
    finally:
        rcParams["pdf.fonttype"] = theirs


def _write(figure: Figure, file: IO[bytes], kind: str, dpi: float, below: float) -> None:
    """Write the figure, with room for what stands up to `below` inches under it."""
    box = Bbox.from_extents(0, -below, figure.get_figwidth(), figure.get_figheight())
    figure.canvas.print_figure(file, dpi, PAPER, PAPER, format=kind, bbox_inches=box)


def image_output(figure: Figure, alt: str, below: float = 0) -> Output:
    """The data and the metadata of a notebook output. JupyterLab shows alt text only in HTML."""
    file = io.BytesIO()
    _write(figure, file, "png", DPI, below)
    opaque = io.BytesIO()  # a tenth smaller, and a notebook holds each picture twice
    Image.open(file).convert("RGB").save(opaque, "png", dpi=(DPI, DPI))
    png = base64.b64encode(opaque.getvalue()).decode()
    width = round(100 * WIDTH)
    source = f'src="data:image/png;base64,{png}" width="{width}" style="max-width:100%"'
    data = {
        "image/png": png,
        "text/html": f'<img alt="{html.escape(alt)}" {source}>',
        "text/plain": alt,
    }
    return data, {"image/png": {"width": width, "alt": alt}, PICTURE: True}
