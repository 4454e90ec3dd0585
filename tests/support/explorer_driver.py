"""Driving an explorer without a browser, and looking at what it draws."""

from itertools import combinations

from matplotlib.text import Text

from npa_classroom.figures.column import WIDTH, Column
from npa_classroom.figures.sheet import Sheet


def shown(explorer):
    return (*explorer.picture.backdrop, explorer.picture.source)


def tell(explorer, event, at=None, **more):
    """A message as the browser sends it."""
    explorer.picture._handle_custom_msg({"event": event, "at": at, **more}, [])


def click(explorer, x, y, event="press", panel=0):
    axes = explorer._pads[panel]
    tell(explorer, event, axes.transData.transform((x, y)) / axes.figure.bbox.size)


def drawn(explorer):
    explorer.draw(figure := Sheet(explorer.height, 100))
    figure.canvas.draw()
    return figure


def assert_nothing_is_cut_off(explorer):
    figure = drawn(explorer)
    box, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
    assert min(box.x0, box.y0) > -0.02 and box.x1 < width + 0.02 and box.y1 < height + 0.02, box


def assert_the_stack_is_readable(explorer):
    """No part leaves the picture or meets another, and text has 11 pixels on a picture of 274."""
    explorer.draw(figure := Column(explorer.stack(), 274 / WIDTH))
    figure.canvas.draw()
    texts = [text for text in figure.findobj(Text) if text.get_text() and text.get_visible()]
    assert min(text.get_fontsize() for text in texts) * figure.dpi / 72 >= 11
    parts = [*figure.texts, *figure.legends, *figure.axes[:3]]
    boxes = [part.get_tightbbox().padded(-2) for part in parts]
    for box in boxes:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def finish(explorer):
    for _ in range(5000):
        if explorer.picture.wake_in is None:
            return
        tell(explorer, "wake")


def upload(control, name, text, size=None):
    about = {"name": name, "size": size or len(text)}
    control._handle_custom_msg(
        about, [] if size else [memoryview(text if isinstance(text, bytes) else text.encode())]
    )
