"""Tensors and vectors in files.

`recognise` tells a file's format from its content. `formats/` reads those that announce themselves,
and `tables/` reads plain tables of numbers, whose meaning has to be worked out.
"""

from .load import load_tensor, load_vector
from .save import save_tensor

__all__ = ["load_tensor", "load_vector", "save_tensor"]
