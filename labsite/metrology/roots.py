"""Where a function is zero between two bounds. The function takes arrays, and gives NaN where it has no value."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from labsite.metrology.arrays import Array, Values

Function = Callable[[Values], Values]

_SCAN = 2001
_CLOSER_LOOK, _DEPTH, _DIPS = 65, 4, 16
_STEPS = 250
_RESIDUE = 1e-6  # of the values at a bracket's ends; more is left at a pole or a jump


def refine(function: Function, a: Values, b: Values, at_a: Values, at_b: Values) -> Values:
    """The root in each bracket, by false position with Anderson and Björck's weights. NaN where there is none."""
    a, b, at_a, at_b = np.where(abs(at_a) < abs(at_b), (b, a, at_b, at_a), (a, b, at_a, at_b))
    largest: Values = np.where(np.isinf(at_a), abs(at_b), abs(at_a))
    finest = 1e-30 * abs(b - a)
    active = np.isfinite(largest) & (at_b != 0)
    for turn in range(_STEPS):
        if not active.any():
            break
        width, precision = a - b, 1e-15 * abs(b) + finest
        # Halving now and then bounds the work on any function.
        step = width / 2 if turn > 8 and turn % 2 else width * at_b / (at_b - at_a)
        # A step is never so short that the bracket cannot close behind it.
        trial = np.where(active, b + np.copysign(np.fmax(abs(step), precision), width), b)
        at_trial = function(trial)
        crossed, weight = at_trial * np.sign(at_b) < 0, 1 - at_trial / at_b
        at_a = np.where(crossed, at_b, at_a * np.where(weight > 0, weight, 0.5))
        a, b, at_b = np.where(crossed, b, a), trial, at_trial
        active &= (abs(a - b) > 2 * precision) & (abs(at_b) > 0)
    return np.where((abs(at_b) <= _RESIDUE * largest) & ~active, b, np.nan)[()]


@dataclass(frozen=True, slots=True)
class Crossings:
    roots: Array
    breaks: Array  # poles and jumps, across which the sign changes too


def scan(function: Function, low: float, high: float) -> Crossings:
    """All changes of sign. A root that only touches zero is found only if it lies on the grid."""
    x = np.linspace(low, high, _SCAN)
    if low >= 0 or high <= 0:  # bounds may span many decades
        near, far = sorted((abs(low), abs(high)))
        decades = np.geomspace(near or far * 1e-15, far, _SCAN)[1:-1]
        x = np.union1d(x, decades if low >= 0 else -decades)
    y = np.broadcast_to(function(x), x.shape)
    for _look in range(_DEPTH):
        if not len(closer := _around_dips(x, y)):
            break
        x = np.union1d(x, closer)
        y = function(x)
    # Points that differ only by rounding would show one root as several.
    apart = np.append(True, np.diff(x) > 1e-11 * abs(x[1:]))
    x, y = x[apart], y[apart]
    index = np.flatnonzero(np.sign(y[:-1]) * np.sign(y[1:]) < 0)
    found = refine(function, x[index], x[index + 1], y[index], y[index + 1])
    roots = np.union1d(found[np.isfinite(found)], x[y == 0])
    return Crossings(roots, x[index[np.isnan(found)]])


def _around_dips(x: Array, y: Array) -> Array:
    """Two roots may hide between neighbours where the function turns, and one where its domain ends."""
    size, sign = abs(y), np.sign(y)
    turns = (size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:]) & (sign[:-2] == sign[2:])
    ends = np.isfinite(y[1:-1]) & ~np.isfinite(y[:-2] + y[2:])
    index = np.flatnonzero(turns | ends)
    index = index[np.argsort(size[index + 1])[:_DIPS]]
    return np.linspace(x[index], x[index + 2], _CLOSER_LOOK).ravel()


def only_root(function: Function, grid: Array) -> Values:
    """For many functions at once: the grid's rows run between the bounds. NaN unless it shows exactly one root."""
    values = function(grid)
    grid = np.broadcast_to(grid, values.shape)
    negative, positive = values < 0, values > 0
    holds_root = (negative[:-1] & positive[1:]) | (positive[:-1] & negative[1:]) | (values[1:] == 0)
    holds_root[0] |= values[0] == 0
    row = holds_root.argmax(axis=0)[None]
    a, b, at_a, at_b = (np.take_along_axis(each, row + shift, 0)[0] for each in (grid, values) for shift in (0, 1))
    is_single = holds_root.sum(axis=0) == 1
    return refine(function, a, b, np.where(is_single, at_a, np.nan), at_b)
