"""Newton's method for many small problems at once, from values and exact gradients."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from analysis._common import Array

_MOST_STEPS = 200
_MOST_CHEAP_STEPS = 40
_SETTLED = 1e-9
_GOOD_ENOUGH = 1e-4
DIFFERENCE_STEP = 1e-5


class Objective(Protocol):
    """`points` is (problems, variants, parameters); `problems` says whose points they are."""

    def value(self, points: Array, problems: Array) -> Array: ...

    def value_and_gradient(self, points: Array, problems: Array) -> tuple[Array, Array]: ...


@dataclass(frozen=True)
class Minimum:
    point: Array
    value: Array
    converged: Array


def minimise(objective: Objective, start: Array, problems: Array) -> Minimum:
    """Minimise from each row of `start`, leaving saddle points along their downward direction.

    The step is -|H|⁻¹g, with H from differences of gradients and its eigenvalues made positive.
    """
    point = start.astype(float)
    value = np.full(len(point), np.inf)
    converged = np.zeros(len(point), dtype=bool)
    active = np.arange(len(point))
    nudges = np.vstack([np.zeros(point.shape[1]), 1e-6 * np.eye(point.shape[1])])
    for _ in range(_MOST_STEPS):
        with np.errstate(all="ignore"):
            values, slopes = objective.value_and_gradient(
                point[active, None] + nudges, problems[active]
            )
        finite = np.isfinite(values).all(1) & np.isfinite(slopes).all((1, 2))
        active, values, slopes = active[finite], values[finite], slopes[finite]
        value[active], gradient = values[:, 0], slopes[:, 0]
        curvature, axes = np.linalg.eigh(_symmetric((slopes[:, 1:] - gradient[:, None]) / 1e-6))
        along = np.einsum("bpk,bp->bk", axes, gradient)
        moves = -along / np.maximum(np.abs(curvature), 1e-6)
        gain = -(moves * along).sum(1)
        saddle = (curvature[:, 0] < 0) & (gain < 1e-2)
        moves[saddle, 0] = np.where(along[saddle, 0] > 0, -0.25, 0.25)
        step = np.einsum("bpk,bk->bp", axes, moves)
        step /= np.maximum(np.linalg.norm(step, axis=1, keepdims=True), 1)

        settled = (gain < _SETTLED) & ~saddle
        point[active[settled]] += step[settled] * (curvature[settled, :1] > 1e-3)
        converged[active] = gain < _GOOD_ENOUGH
        active = _descend(objective, point, value, active[~settled], step[~settled], problems)
        if not active.size:
            break
    return Minimum(point, value, converged)


def minimise_near(objective: Objective, start: Array, problems: Array) -> Minimum:
    """Minimise like problems by BFGS, from one point near them all. It may stop at a saddle.

    All begin with the first problem's curvature there, so that a step costs one gradient.
    """
    slopes = objective.value_and_gradient(around(start[None]), problems[:1])[1]
    curvature, axes = np.linalg.eigh(_symmetric(differenced(slopes))[0])
    inverse = np.tile(axes / np.maximum(np.abs(curvature), 1) @ axes.T, (len(problems), 1, 1))
    point = np.tile(start, (len(problems), 1))
    value, gradient = (f[:, 0] for f in objective.value_and_gradient(point[:, None], problems))
    length, active = np.ones(len(point)), np.arange(len(point))
    for _ in range(_MOST_CHEAP_STEPS):
        step = -(inverse[active] @ gradient[active, :, None])[..., 0] * length[active, None]
        moving = -(step * gradient[active]).sum(1) > _SETTLED * length[active]
        active, step = active[moving], step[moving]
        if not active.size:
            break
        with np.errstate(all="ignore"):
            tried = (point[active] + step)[:, None]
            values, slopes = (
                f[:, 0] for f in objective.value_and_gradient(tried, problems[active])
            )
        better = (values < value[active]) & np.isfinite(slopes).all(1)
        length[active] = np.where(better, 1, length[active] / 3)
        rows, step, change = active[better], step[better], (slopes - gradient[active])[better]
        point[rows] += step
        value[rows], gradient[rows] = values[better], slopes[better]
        # H ← (I - ρsy')H(I - ρys') + ρss', with ρ = 1/y's; skipped where the curvature is negative.
        curved = (step * change).sum(1)
        rho = np.where(curved > 0, 1 / np.maximum(curved, 1e-300), 0)[:, None, None]
        left = np.eye(len(start)) - rho * step[:, :, None] * change[:, None]
        added = rho * step[:, :, None] * step[:, None]
        inverse[rows] = left @ inverse[rows] @ left.swapaxes(1, 2) + added
    return Minimum(point, value, ~np.isin(np.arange(len(point)), active))


def _descend(
    objective: Objective, point: Array, value: Array, active: Array, step: Array, problems: Array
) -> Array:
    """Move each point in place, shortening its step until it helps. Returns those that moved."""
    waiting = np.arange(len(active))
    for lengths in (np.ones(1), 0.5 ** np.arange(1, 5), 0.25 ** np.arange(3, 11)):
        if not waiting.size:
            break
        rows = active[waiting]
        tried = point[rows, None] + lengths[:, None] * step[waiting, None]
        with np.errstate(all="ignore"):
            values = objective.value(tried, problems[rows])
        values = np.where(np.isfinite(values), values, np.inf)
        best = values.argmin(1)
        better = values.min(1) < value[rows] - 1e-11
        point[rows[better]] = tried[better, best[better]]
        value[rows[better]] = values.min(1)[better]
        waiting = waiting[~better]
    return np.delete(active, waiting)


def around(point: Array) -> Array:
    """Each point, then a small step up and down each axis: the input of `differenced`."""
    steps = DIFFERENCE_STEP * np.eye(point.shape[-1])
    return np.asarray(point[:, None] + np.vstack([np.zeros(len(steps)), steps, -steps]))


def differenced(results: Array) -> Array:
    """Central differences of anything evaluated at `around(point)`, parameters on axis 1."""
    up, down = np.split(results[:, 1:], 2, axis=1)
    return np.asarray((up - down) / (2 * DIFFERENCE_STEP))


def inverse_curvature(hessian: Array) -> Array:
    """The inverse over the directions that curve upward. Flat ones say nothing of the data."""
    curvature, axes = np.linalg.eigh(_symmetric(hessian))
    informative = curvature > 1e-9 * np.abs(curvature).max(-1, keepdims=True)
    inverse = np.where(informative, 1 / np.where(informative, curvature, 1), 0)
    return np.asarray((axes * inverse[..., None, :]) @ axes.swapaxes(-1, -2))


def _symmetric(matrices: Array) -> Array:
    return np.asarray((matrices + matrices.swapaxes(-1, -2)) / 2)
