"""Aberth's iteration on all the roots of a long polynomial at once. This module loads numpy."""

from __future__ import annotations

from typing import Any

import numpy as np

_SWEEPS = 150
_BLOCK = 64


def sweep(ascending: list[complex], start: list[complex]) -> list[complex]:
    """Move each point until its step, or the polynomial's value there, is lost in rounding."""
    c, roots, n = np.array(ascending), np.array(start), len(start)
    active = np.arange(n)
    with np.errstate(all="ignore"):
        for _ in range(_SWEEPS):
            moving = []
            for block in np.array_split(active, len(active) // _BLOCK + 1):
                z = roots[block]
                pull, lost = _log_slope(c, z)
                gaps = z[:, None] - roots
                gaps[np.arange(len(z)), block] = np.inf
                step = np.nan_to_num(1 / (pull - (1 / gaps).sum(axis=1)), posinf=0, neginf=0)
                roots[block] = z - step
                moving.append(block[(abs(step) > 1e-10 * abs(z)) & ~lost])
            active = np.concatenate(moving)
            if not len(active):
                break
    return [complex(z) for z in roots]


def _log_slope(c: Any, z: Any) -> tuple[Any, Any]:
    """p'(z)/p(z), and whether p(z) is only noise. Outside the circle, p is taken backwards, at 1/z."""
    n, outside = len(c) - 1, abs(z) > 1
    w = np.where(outside, 1 / z, z)
    powers = np.ones((len(z), n + 1), complex)
    powers[:, 1:] = w[:, None]
    powers = powers.cumprod(axis=1)
    powers[abs(powers) < 1e-290] = 0  # arithmetic on subnormal numbers is very slow
    k = np.arange(n + 1)
    sums = powers @ np.stack([c, k * c, c[::-1], (n - k) * c[::-1]], axis=1)
    sizes = abs(powers) @ np.stack([abs(c), abs(c[::-1])], axis=1)
    value, slope = np.where(outside, sums[:, 2:].T, sums[:, :2].T)
    return slope / (z * value), abs(value) < 2e-16 * np.where(outside, sizes[:, 1], sizes[:, 0])
