"""Limits on size. Each is checked before the memory is asked for."""

import math
from collections.abc import Sequence

MAX_ORDER = 32
MAX_DIM = 20_000_000  # unknowns in a computation: several vectors of this length are kept
MAX_DENSE_ENTRIES = 2**28  # 2 GiB, for an array that we build; the caller's own may be larger
MAX_UNASKED_ENTRIES = 2**22  # 32 MiB, for a sparse object that NumPy is handed as if it were dense
MAX_SYMMETRIZE_ORDER = 10
MAX_SPARSE_INDICES = 2**27  # entries × order, for a sparse tensor that we build
MAX_BINARY_FILE_BYTES = 2**31 + 2**20
MAX_TEXT_FILE_BYTES = 2**28
MAX_TYPED_CHARACTERS = 20_000
MAX_TYPED_EQUATIONS = 200
MAX_BRACKET_DEPTH = 30
MAX_EXPANSION = 200_000  # products of two terms, in multiplying out a typed system


def require_order(order: int) -> None:
    if not 2 <= order <= MAX_ORDER:
        raise ValueError(f"The order m must be between 2 and {MAX_ORDER}, but it is {order}.")


def require_dense_fits(shape: Sequence[int]) -> None:
    if math.prod(map(int, shape)) > MAX_DENSE_ENTRIES:  # Python integers cannot overflow
        raise ValueError(
            f"A dense array of shape {tuple(shape)} is too large: the limit is "
            f"{MAX_DENSE_ENTRIES:,} entries. Use a sparse tensor."
        )


def is_small(shape: Sequence[int]) -> bool:
    return math.prod(map(int, shape)) <= MAX_UNASKED_ENTRIES


def require_small(shape: Sequence[int], remedy: str) -> None:
    if not is_small(shape):
        raise ValueError(
            f"NumPy needs a dense array, and one of shape {tuple(shape)} is too large to make "
            f"unasked. {remedy}"
        )


def require_terms_fit(count: int, order: int) -> None:
    require_order(order)
    if count * order > MAX_SPARSE_INDICES:
        raise ValueError(
            f"A sparse tensor of order {order} with {count:,} entries is too large: "
            f"the limit at this order is {MAX_SPARSE_INDICES // order:,} entries."
        )
