"""`npa_classroom` under its released name."""

import sys

import npa_classroom
from npa_classroom import *  # noqa: F403  for editors, which read this file and do not run it
from npa_classroom.exercises import checking
from npa_classroom.experiments import trials

from ._moved import answer_to

answer_to(__name__, npa_classroom)
# The oldest pickles of trials and of feedback look for their classes under these names.
sys.modules[f"{__name__}.trials"] = trials
sys.modules[f"{__name__}.checking"] = checking
