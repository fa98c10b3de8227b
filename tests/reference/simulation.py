"""The time step of every scheme."""

import numpy as np

from .formulas import KT, dot, enskog_omega
from .lattice import Lattice


class Simulation:
    """`step` leaves n and u of the step's start.

    scheme: sd-eu, sd-tr, dd-eu, dd-tr or wb-tr. omega: a number, or None for Enskog's local value.
    magic: the TRT parameter, or None for BGK. accommodation: None for bounce-back, else 0 (specular) to 1 (diffuse).
    """

    def __init__(
        self,
        spheres,
        n,
        scheme="wb-tr",
        omega=None,
        *,
        fluid=None,
        potential=0.0,
        drive=None,
        u=None,
        magic=3 / 16,
        accommodation=None,
        pressure="link",
        closure="fmt",
        predictor=True,
    ):
        if accommodation is not None and scheme != "wb-tr":
            raise ValueError("Maxwell walls are stated here for wb-tr only")
        self.spheres, self.fluid = spheres, np.ones(n.shape, bool) if fluid is None else fluid
        self.lattice = lat = Lattice(self.fluid)
        self.kind, self.half = scheme[:2], 0.5 if scheme.endswith("tr") else 0.0
        self.moment_pressure = self.kind == "dd" and pressure == "moment"
        self.balanced = self.kind != "sd" and not self.moment_pressure
        if closure == "contact" and self.balanced:
            raise ValueError("the contact closure has no chemical potential to integrate along links")
        self.omega, self.magic, self.accommodation, self.closure = omega, magic, accommodation, closure
        self.potential, self.predictor = potential + 0 * n, predictor and self.half > 0
        self.n, self.u = n, np.zeros((len(n), n.ndim - 1, *lat.shape)) if u is None else u
        self.drive = 0 * self.u if drive is None else np.reshape(drive, (-1,) + (1,) * len(lat.shape)) + 0 * self.u
        mean_force, external = self.conservative_forces(n)[1:]
        rate = spheres.prepare(n) if spheres else 0 * n
        friction = spheres.friction(n, self.u) if spheres else 0 * self.u
        self.memory = friction / self.safe(n)[:, None] / 2 + rate[:, None] * self.u
        other = n[:, None] * self.drive + friction
        self.f = self.maxwellian(n, n, self.u) - self.half * lat.h1(mean_force + external + other)
        self.g = self.maxwellian(0 * n, n, self.u) - self.half * lat.h1(
            other + (external if self.moment_pressure else 0)
        )
        if self.kind == "dd" and not self.moment_pressure:
            self.g += self.half * lat.w * self.link_pressure(n, self.conservative_forces(n)[0])

    def safe(self, n):
        return np.where(self.fluid, n, 1)

    def conservative_forces(self, n):
        """V = mu_ex + U, C_mf and n F."""
        mu = self.spheres.excess_mu(n) if self.spheres else 0 * n
        mean_force, external = (-KT * n[:, None] * self.lattice.gradient(v) for v in (mu, self.potential))
        return mu + self.potential, self.spheres.contact_force(n) if self.closure == "contact" else mean_force, external

    def link_pressure(self, n, v):
        """Pi(r) - Pi(r - c_p) on open links."""
        lat, n = self.lattice, self.safe(n)
        mu, behind = np.log(n) + v, lat.upstream(n)
        return 2 * n[:, None] * behind / (n[:, None] + behind) * (mu[:, None] - lat.upstream(mu)) * lat.open

    def maxwellian(self, zeroth, n, ua):
        lat = self.lattice
        u = dot(n[:, None], ua) / np.maximum(n.sum(0), 1e-300) + 0 * ua
        return lat.w * zeroth[:, None] + n[:, None] * (lat.h1(ua) + lat.h2(2 * ua - u, u))

    def set_rates(self, n, conservative):
        omega = self.omega
        if omega is None:
            steepness = (dot(conservative, conservative, 1) / (KT * self.safe(n)) ** 2).max(0)
            omega = np.clip(np.maximum(enskog_omega(n, self.spheres.n3, self.spheres.sigma), 0.2 * steepness), 0.01, 10)
        self.even_rate = omega / (1 + self.half * omega)
        self.odd_rate = self.even_rate
        if self.magic is not None:
            self.odd_rate = 1 / (0.5 + np.maximum(self.magic / (1 / self.even_rate - 0.5), 0 if self.omega else 0.25))

    def collide(self, f, target, source):
        gap = target - f - self.half * source
        mirrored = gap[:, self.lattice.opposite]
        return f + self.even_rate * (gap + mirrored) / 2 + self.odd_rate * (gap - mirrored) / 2 + source

    def friction(self, n, current, force):
        """The friction on the guessed velocity, with the predictor's memory."""
        if not self.spheres:
            return 0 * current
        rate, safe = self.spheres.prepare(n)[:, None], self.safe(n)[:, None]
        if not self.predictor:
            return self.spheres.friction(n, current / safe)
        guess = ((current + force / 2) / safe + self.memory) / (1 + rate)
        friction = self.spheres.friction(n, guess)
        self.memory = friction / safe / 2 + rate * guess
        return friction

    def step(self):
        lat, half = self.lattice, self.half
        n, before = self.f.sum(1), self.n
        v, mean_force, external = self.conservative_forces(n)
        conservative, force = mean_force + external, n[:, None] * self.drive
        self.set_rates(n, conservative)
        jump = self.link_pressure(n, v) if self.balanced else 0
        if self.moment_pressure:
            current, local = lat.current(self.g), force + external
        elif self.kind == "dd":
            change = (n - before)[:, None]
            self.g -= lat.w * (np.where(lat.open, (change + lat.upstream(n - before)) / 2, change) + half * jump)
            current, local = lat.current(self.g), force
        else:
            current, local = lat.current(self.f), force + conservative
        friction = self.friction(n, current, local)
        u = (current + half * (local + friction)) / self.safe(n)[:, None] * self.fluid[:, None]
        total = conservative + force + friction
        second = 2 * lat.h2(total, u)

        self.f = self.collide(self.f, self.maxwellian(n, n, u), lat.h1(total) + second)
        if self.balanced:
            rest, kick = lat.w * n[:, None], lat.h1(conservative) / 2
            self.f = lat.stream(self.f - rest - kick, self.accommodation, jump) + rest - kick
        else:
            self.f = lat.stream(self.f, self.accommodation)
        if self.kind == "dd":
            work = dot(mean_force, u, 1) / KT if self.moment_pressure else 0 * n
            zeroth = self.g.sum(1) + half * work if self.moment_pressure else 0 * n
            source = lat.w * work[:, None] + lat.h1(local + friction) + second
            self.g = lat.stream(self.collide(self.g, self.maxwellian(zeroth, n, u), source))
            self.g -= (1 - half) * lat.w * jump
        self.n, self.u = n, u

    def run(self, steps):
        for _ in range(steps):
            self.step()
        return self
