"""`npa_files` under its released name."""

import npa_files
from npa_files import load_tensor, load_vector, save_tensor

from ._moved import answer_to

__all__ = ["load_tensor", "load_vector", "save_tensor"]

answer_to(__name__, npa_files)
