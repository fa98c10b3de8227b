"""Links, moments and streaming."""

import itertools

import numpy as np

from .formulas import KT, PI, dot


class Lattice:
    """D3Q19 or its projection on a periodic grid, with the links that each species may use."""

    def __init__(self, fluid):
        self.shape = fluid.shape[1:]
        d = len(self.shape)
        links = [c for c in itertools.product((0, 1, -1), repeat=d) if np.abs(c).sum() <= 2]
        weights = {1: (2 / 3, 1 / 6), 2: (4 / 9, 1 / 9, 1 / 36), 3: (1 / 3, 1 / 18, 1 / 36)}[d]
        self.c = np.array(links, float)
        self.w = np.reshape([weights[np.abs(c).sum()] for c in links], (-1,) + (1,) * d)
        self.opposite = [links.index(tuple(-x for x in c)) for c in links]
        nodes = np.arange(np.prod(self.shape)).reshape(self.shape)
        self.source = np.array([np.roll(nodes, c, range(d)).ravel() for c in links])
        self.open = fluid[:, None] & self.upstream(fluid)
        # A diagonal link needs a way around it, along one of its two axes.
        for p, c in enumerate(links):
            around = [links.index(tuple(np.where(np.arange(d) == i, c, 0))) for i in np.flatnonzero(c)]
            self.open[:, p] &= self.open[:, around or [p]].any(1)
        self.wall = fluid[:, None] & ~self.open

    def upstream(self, scalar):
        """The scalar at r - c_p, for every link p."""
        return scalar.reshape(len(scalar), -1).take(self.source, 1).reshape((len(scalar), -1, *self.shape))

    def pull(self, f):
        """f_p(r - c_p)."""
        return np.take_along_axis(f.reshape((*f.shape[:2], -1)), self.source[None], 2).reshape(f.shape)

    def project(self, vector):
        return (self.c @ vector.reshape((*vector.shape[:2], -1))).reshape((len(vector), -1, *self.shape))

    def current(self, f):
        return (self.c.T @ f.reshape((*f.shape[:2], -1))).reshape((len(f), -1, *self.shape))

    def gradient(self, scalar):
        return -self.current(self.w * self.upstream(scalar)) / KT

    def h1(self, a):
        return self.w * self.project(a) / KT

    def h2(self, a, b):
        return self.w * (self.project(a) * self.project(b) / KT - dot(a, b, 1)[:, None]) / (2 * KT)

    def mirror(self, f, along=0):
        """What specular walls return, less `along` of the link that joins the two nodes."""
        returned, index = f[:, self.opposite], {tuple(c): p for p, c in enumerate(self.c)}
        for p, c in enumerate(self.c):
            for normal in np.diag(c)[c != 0] if abs(c).sum() == 2 else ():
                tangent = index[tuple(c - normal)]
                flat = self.wall[:, index[tuple(normal + 0)]] & self.open[:, tangent]
                arriving = self.upstream(f[:, index[tuple(c - 2 * normal)]])[:, tangent]
                returned[:, p] = np.where(flat, arriving - self.w[p] * (along + 0 * f)[:, tangent], returned[:, p])
        return returned

    def stream(self, f, accommodation=None, along=0):
        """f_p(r - c_p) - w_p along_p, with mid-link walls: bounce-back, or Maxwell's."""
        returned = f[:, self.opposite]
        if accommodation is not None:
            grip = 6 * np.sqrt(KT / (2 * PI)) * accommodation / (2 - accommodation)
            alpha = 2 * grip / (1 + grip)
            share = self.w * self.wall / np.maximum((self.w * self.wall).sum(1, keepdims=True), 1e-300)
            diffuse = share * (returned * self.wall).sum(1, keepdims=True)
            returned = diffuse + abs(alpha - 1) * ((returned if alpha > 1 else self.mirror(f, along)) - diffuse)
        return np.where(self.open, self.pull(f) - self.w * along, returned * self.wall)
