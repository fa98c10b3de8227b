"""The local formulas of the hard-sphere fluid."""

import numpy as np
from scipy.special import spherical_jn as jn

KT = 1 / 3
PI = np.pi


def dot(a, b, axis=0):
    return (a * b).sum(axis)


def ball(x):
    """Fourier transform of a ball of unit volume, 3 j1(x) / x."""
    return jn(0, x) + jn(2, x)


def contact_value(n2, n3, sigma_a, sigma_b):
    """BMCSL pair correlation at contact."""
    d, e = sigma_a * sigma_b / (sigma_a + sigma_b), 1 - n3
    return 1 / e + d * n2 / (2 * e**2) + (d * n2) ** 2 / (18 * e**3)


def kinetic_viscosity(density, sigma):
    """The part of Enskog's shear viscosity that the populations carry; density is [..., species]."""
    n, s = np.asarray(density, float), np.asarray(sigma, float)
    x, pair = n / n.sum(-1, keepdims=True), (s[:, None] + s) / 2
    g = contact_value(PI * (n @ s**2)[..., None, None], PI / 6 * (n @ s**3)[..., None, None], s[:, None], s)
    resistance = x[..., None, :] * g / (5 / 16 * np.sqrt(KT / PI) / pair**2)
    y = 1 + 4 * PI / 15 * dot(pair**3 * g, n[..., None, :], -1)
    matrix = 4 / 3 * np.eye(len(s)) * resistance.sum(-1, keepdims=True) - resistance / 3
    return dot(x * y, np.linalg.solve(matrix, y[..., None])[..., 0], -1)


def enskog_omega(n, packing, sigma):
    """The relaxation frequency at each node, from its composition and weighted packing n3."""
    n, sigma = np.moveaxis(np.maximum(n, 1e-300), 0, -1), np.asarray(sigma, float)
    smooth = n / (PI / 6 * n @ sigma**3)[..., None] * np.maximum(packing, 1e-9)[..., None]
    return n.sum(-1) * KT / kinetic_viscosity(smooth, sigma)
