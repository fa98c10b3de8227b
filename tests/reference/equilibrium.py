"""The density at rest."""

import numpy as np


def equilibrium(spheres, fluid, potential=0.0, *, number=None, reservoir=None, tolerance=1e-12):
    """Density at rest, for fixed particle numbers or reservoir densities, by Anderson iteration."""
    axes, column = tuple(range(1, fluid.ndim)), (-1,) + (1,) * (fluid.ndim - 1)
    if reservoir is None:
        x = np.log(np.reshape(number, column) / fluid.sum(axes, keepdims=True)) * np.ones(fluid.shape)
    else:
        x = np.log(np.reshape(reservoir, column)) * np.ones(fluid.shape)
        mu = x + spheres.excess_mu(np.exp(x))
    points, residuals = [], []
    for _ in range(5000):
        with np.errstate(invalid="ignore"):
            target = -potential - spheres.excess_mu(np.exp(x) * fluid)
        if reservoir is None:
            mu = np.log(np.reshape(number, column) / (np.exp(target) * fluid).sum(axes, keepdims=True))
        residual = (target + mu - x) * fluid
        error = abs(residual).max()
        if error < tolerance:
            return np.exp(x) * fluid
        if not np.isfinite(error):
            x, points, residuals = (x + points[-1]) / 2, points[-1:], residuals[-1:]
            continue
        points, residuals = [*points[-11:], x], [*residuals[-11:], residual]
        if error > 0.3 or len(points) < 2:
            x = x + min(0.02, 0.1 / error) * residual
            continue
        dx, dr = (np.diff(np.reshape(h, (len(h), -1)), axis=0).T for h in (points, residuals))
        weights = np.linalg.lstsq(dr, residual.ravel(), rcond=1e-12)[0]
        step = 0.05 * residual - ((dx + 0.05 * dr) @ weights).reshape(x.shape)
        x = x + step * min(1, 0.3 / abs(step).max())
    raise RuntimeError(f"no equilibrium: residual {error:.1e}")
