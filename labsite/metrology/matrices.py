"""Factors of covariance matrices, singular ones too (r = ±1 is valid)."""

import numpy as np

from labsite.metrology.arrays import Array

_SPENT = 1e-14  # of a unit variance


def factorise(covariance: Array, tolerance: float = 1e-7) -> tuple[Array, list[int]] | None:
    """L with L·Lᵀ = covariance, and the row that leads each column; None if no such variables can exist.

    Cholesky with pivoting, on the correlation matrix, so that inputs of very different sizes fare alike.
    """
    deviations = np.sqrt(np.maximum(covariance.diagonal(), 0))
    if covariance[deviations == 0].any():
        return None
    scales = np.where(deviations > 0, deviations, 1)
    matrix = covariance / scales / scales[:, None]
    factor = np.zeros_like(matrix)
    left = matrix.diagonal().copy()
    leaders: list[int] = []
    while len(leaders) < len(matrix) and left.max() > _SPENT:
        leader, done = int(np.argmax(left >= left.max() * (1 - 1e-9))), len(leaders)
        factor[:, done] = (matrix[:, leader] - factor[:, :done] @ factor[leader, :done]) / np.sqrt(left[leader])
        left -= factor[:, done] ** 2
        leaders.append(leader)
    factor = factor[:, : len(leaders)]
    if not np.all(np.abs(factor @ factor.T - matrix) <= tolerance):
        return None
    return factor * deviations[:, None], leaders


def root(covariance: Array) -> Array:
    """The factor of a matrix that is a covariance by construction, so that any shortfall is rounding."""
    found = factorise(covariance, np.inf)
    return np.zeros((len(covariance), 0)) if found is None else found[0]
