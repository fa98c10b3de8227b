"""The method as slow, plain NumPy, which shares no code with the solver.

Lattice units: dx = dt = m = 1, kT = 1/3. Potentials (mu, U, V) are in units of kT.
Array axes: scalars [species, *grid], vectors [species, axis, *grid], populations [species, link, *grid].
A grid of one or two axes is the D3Q19 system that is uniform along the missing axes.
"""

from .equilibrium import equilibrium
from .formulas import KT
from .hard_spheres import HardSpheres
from .linear import LinearFlow
from .simulation import Simulation

__all__ = ["KT", "HardSpheres", "LinearFlow", "Simulation", "equilibrium"]
