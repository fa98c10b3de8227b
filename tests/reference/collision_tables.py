"""How a collision changes the Hermite moments, by brute-force quadrature."""

import itertools
from functools import cache
from math import factorial, pi, sqrt

import numpy as np
from scipy.special import eval_hermitenorm, roots_genlaguerre, sph_harm_y

FAR_ORDER, TOP_MULTIPOLE = 3, 4
DEGREES = np.repeat(np.arange(TOP_MULTIPOLE + 1), 2 * np.arange(TOP_MULTIPOLE + 1) + 1)


def hermite(top, x):
    return np.array([eval_hermitenorm(m, x) / sqrt(factorial(m)) for m in range(top + 1)])


def whole_range(points):
    """Nodes and weights for <f> under a unit Gaussian."""
    x, weight = np.polynomial.hermite_e.hermegauss(points)
    return x, weight / weight.sum()


def flux_range(points):
    """Nodes and weights for <|x| f> under a unit Gaussian, with f even."""
    t, weight = roots_genlaguerre(points, 0)
    return np.sqrt(2 * t), weight * sqrt(2 / pi)


def basis(order):
    return sorted((a for a in itertools.product(range(order + 1), repeat=3) if sum(a) <= order), key=sum)


def harmonics(vectors):
    """Real spherical harmonics of the vectors' directions, in the order of DEGREES."""
    length = np.sqrt((vectors**2).sum(0))
    polar, azimuth = np.arccos(vectors[2] / np.where(length > 0, length, 1)), np.arctan2(vectors[1], vectors[0])
    both = [(m, sph_harm_y(n, abs(m), polar, azimuth)) for n in range(TOP_MULTIPOLE + 1) for m in range(-n, n + 1)]
    return np.array([y.real if m == 0 else sqrt(2) * (y.real if m > 0 else y.imag) for m, y in both])


def frames(degree):
    """Rotations whose last rows integrate polynomials of this degree over the sphere, with their weights."""
    for c, weight in zip(*np.polynomial.legendre.leggauss(degree // 2 + 1), strict=True):
        for angle in 2 * pi * np.arange(degree + 1) / (degree + 1):
            s, x, y = sqrt(1 - c * c), np.cos(angle), np.sin(angle)
            yield np.array([[c * x, c * y, -s], [-y, x, 0], [s * x, s * y, c]]), 2 * pi * weight / (degree + 1)


@cache
def collision_tables(order, mass, other):
    """[harmonic, own or partner, test moment, moment]."""
    moments, p, q = basis(order), sqrt(other / (mass + other)), sqrt(mass / (mass + other))
    (x, weight), (speed, flux) = whole_range(order + 2), flux_range(order + 1)

    def parts(w, a, b):
        there, back = (hermite(order, sign * a * w[:, None] + b * x) for sign in (1, -1))
        return (there + back) / 2, (there - back) / 2

    own, partner = (
        (
            np.einsum("mij,nij,i,j->mn", parts(speed, p, q)[1], parts(speed, a, b)[1], flux, weight)
            - np.einsum("mij,nij,i,j->mn", parts(x, p, q)[0], parts(x, a, b)[1], weight * x, weight)
        )
        / (sqrt(mass) * p)
        for a, b in ((p, q), (-q, p))
    )
    own += np.diag(np.sqrt(np.arange(1, order + 1) / mass), 1)
    along_z = np.array(
        [
            [[(a[:2] == b[:2]) * own[a[2], b[2]] for b in moments] for a in moments],
            [[(a[:2] == b[:2] == (0, 0)) * partner[a[2], b[2]] for b in moments] for a in moments],
        ]
    )
    along_z[:, 0] = along_z[:, :, 0] = 0

    def values(v):
        h = hermite(order, v)
        return np.array([h[i, 0] * h[j, 1] * h[k, 2] for i, j, k in moments])

    v = np.array(list(itertools.product(x, repeat=3))).T
    tests, tables = values(v) * np.prod(list(itertools.product(weight, repeat=3)), 1), 0
    for frame, share in frames(2 * order + TOP_MULTIPOLE):
        turn = tests @ values(frame @ v).T
        tables = tables + np.multiply.outer(share * harmonics(frame[2]), turn @ along_z @ turn.T)
    return tables * (abs(tables) > 1e-11)


def wall_resistance(top):
    """The inverse of <h_m h_n / |v|> over odd m and n up to `top`."""
    speed, flux = flux_range(top + 2)
    odd = hermite(top, speed)[1::2] / speed
    return np.linalg.inv(odd * flux @ odd.T)
