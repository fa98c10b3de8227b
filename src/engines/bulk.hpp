// Properties of the uniform fluid, from the same formulas as the kernels.
#pragma once

#include "geometry/scene.hpp"

namespace enskog {

/// The sum over pairs of n_a n_b g_ab s_ab^power.
double contact_moment(const Problem& problem, const std::vector<double>& density, int power);

/// The square of the isothermal speed of sound, without any attraction or charge.
double hard_sphere_sound_squared(const Problem& problem, const std::vector<double>& density);

/// Each species' part of that: n_a dp/dn_a over the sum of these.
std::vector<double> hard_sphere_pressure_shares(const Problem& problem, const std::vector<double>& density);

/// The rate at which collisions stop a particle that moves through the rest, as the mean over particles.
double friction_frequency(const Problem& problem, const std::vector<double>& density);

/// The mean free path of hard spheres, as the mean over particles.
double sphere_free_path(const Problem& problem, const std::vector<double>& density);

/// The mean free path over the channel's width, at its narrowest along the drive, or over half the drive's
/// wavelength; 0 if there is neither.
double knudsen_number(const Problem& problem, const Survey& survey, const std::vector<Vector>& accelerations,
                      double path);

/// The steady speed under a unit acceleration, roughly.
double estimated_mobility(const Problem& problem, const Survey& survey, double viscosity);

/// Of each species that the grid does not resolve.
void warn_of_coarse_spheres(const Problem& problem, std::vector<std::string>& warnings);

}  // namespace enskog
