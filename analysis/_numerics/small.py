"""Stacks of 1×1 or 2×2 matrices with the matrix axes first, on which numpy is quickest."""

import numpy as np

from analysis._common import Array


def times(left: Array, right: Array) -> Array:
    product = left[:, :1] * right[:1]
    if len(left) == 2:
        product += left[:, 1:] * right[1:]
    return np.asarray(product)


def inverse(matrix: Array) -> tuple[Array, Array]:
    """The inverse and the determinant."""
    if len(matrix) == 1:
        return 1 / matrix, matrix[0, 0]
    (a, b), (c, d) = matrix
    determinant = a * d - b * c
    return np.array([[d, -b], [-c, a]]) / determinant, determinant
