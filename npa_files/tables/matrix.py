"""A dense matrix, and telling one from a list of entries where no header does."""

from os.path import commonprefix

import numpy as np

from npa_core.checks.arrays import Array

from ..request import Request
from ..stored import Stored, unfolded_order
from .columns import Columns, is_count
from .entries import read_entries
from .header import places_of, plain
from .lines import NUMBER

AS_LIST = "a list of entries (indices and a value on each line)"


def read_either(columns: Columns, used: list[int], request: Request) -> Stored:
    shape = len(columns.rows), len(used)
    order = unfolded_order(shape)
    is_square = order == 2 and request.dim in (None, shape[0])
    dense = "a dense matrix" if is_square else f"a {shape[0]} × {shape[1]} unfolding"
    settle = f"Pass layout='entries' or layout={'matrix' if is_square else 'unfolding'!r}."
    try:
        listed = read_entries(columns, used, request)
    except ValueError as error:
        if not is_square:
            raise ValueError(f"{error}{_advice(columns, order)}") from None
        matrix = read_matrix(columns, used, request)
        if _is_z(matrix) or not _is_nearly_a_list(matrix):
            return matrix
        if matrix.min() < 0:
            raise ValueError(f"{error} If this is {dense}, pass layout='matrix'.") from None
        request.doubt(f"it was read as {dense}", f"{AS_LIST} with a slip", settle)
        return matrix
    if is_square:
        # A list with a Z-tensor's signs is meant as one, if as a matrix it would have no use here.
        matrix = columns.rows[:, used]
        tails = listed.indices
        is_z_list = (listed.values[tails.min(axis=1) < tails.max(axis=1)] <= 0).all()
        is_doubtful = _is_z(matrix) or matrix.min() >= 0 or not is_z_list
    else:
        is_doubtful = (order or 0) > 2 and not listed.values.all()  # a list has no need of zeros
    if is_doubtful:
        request.doubt(f"it was read as {AS_LIST}", dense, settle)
    return listed


def _advice(columns: Columns, order: int | None) -> str:
    height, width = columns.rows.shape
    if order and order > 2:
        return " If this is an n × n^(m-1) unfolding, pass layout='unfolding'."
    may_number_rows = is_count(columns.rows[:, 0]) and not columns.labels_rows(0)
    if may_number_rows and height > 1 and width > 3:
        layout = ", layout='matrix'" if width == height + 1 else ""
        return f" If the first column numbers the rows, pass columns=range(1, {width}){layout}."
    return f" Nor is it a square matrix: it has {height:,} rows and {width} columns."


def _is_z(matrix: Array) -> bool:
    return bool((matrix[~np.eye(len(matrix), dtype=bool)] <= 0).all())


def _is_nearly_a_list(matrix: Array) -> bool:
    """Whether all but one of the numbers before the last column could be indices."""
    indices = matrix[:, :-1]
    return len(matrix) > 2 and int(np.sum(~np.isin(indices, np.arange(len(matrix) + 1)))) <= 1


def matched_columns(columns: Columns) -> list[int]:
    """Where the first column holds the names of the others, their positions in the rows' order."""
    if len(columns.names) != len(columns.rows) + 1 or NUMBER.fullmatch(columns.names[0]):
        return []
    return places_of([row[0] for row in columns.table.written(len(columns.rows))], columns.names)


def read_matrix(columns: Columns, used: list[int], request: Request) -> Array:
    used = [k for k in used if not columns.holds_words(k)]
    if request.columns is None and (matched := matched_columns(columns)):
        return columns.rows[:, matched]
    if request.columns is None and columns.names:
        names = [plain(columns.names[k]) for k in used]
        for k in set(range(len(columns.names))) - set(used):
            written = columns.table.written(len(columns.rows))
            labels = [plain("".join(row[k : k + 1])) for row in written]
            share_some = set(labels) & set(names) and not is_count(columns.rows[:, k])
            down, across = _stems(labels), _stems(names)
            if down != across and (share_some or sorted(down) == sorted(across)):
                reading = "the matrix had its rows and columns paired by position"
                advice = "Pass columns=[…], in the order of the rows, and layout='matrix'."
                request.doubt(reading, "labelled in another order", advice)
    return columns.rows[:, used]


def _stems(labels: list[str]) -> list[str]:
    """The labels without what they all begin with, such as R's X before a number."""
    start = len(commonprefix(labels))
    return [label[start:] for label in labels]
