"""Fails on import, with the remedy, if the `classroom` extra is not installed."""

from importlib import import_module

LIBRARIES = ["matplotlib", "contourpy", "ipywidgets", "anywidget", "networkx", "mpmath", "psutil"]

for library in LIBRARIES:
    try:
        import_module(library)
    except ImportError as error:
        raise ModuleNotFoundError(
            f"npa_classroom needs the classroom extra, but {library} cannot be imported. "
            'In a notebook, run  %pip install "npa-core[classroom]"  and then this cell again. '
            'In a clone of the course, run  pip install ".[classroom]"',
            name=library,
        ) from error
