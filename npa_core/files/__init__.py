"""Tensors and vectors in files. The extension picks the reader, and text is the fallback."""

from .load import load_tensor, load_vector
from .save import save_tensor

__all__ = ["load_tensor", "load_vector", "save_tensor"]
