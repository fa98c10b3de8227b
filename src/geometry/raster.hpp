// Voxel images and triangle meshes become sets of solid cells, sampled at the nodes' centers.
#pragma once

#include "inputs.hpp"

namespace enskog {

/// The distance from each node of `patch` to the nearest solid cell, up to `reach`; -1/2 on solid nodes.
/// It takes `invert` into account.
std::vector<double> distances_to_raster(const Problem& problem, const Shape& shape, const SolidData& data,
                                        const Patch& patch, double reach);

/// Refuses data that cannot be laid over the domain, and warns of data that fit it badly.
void check_placement(const Problem& problem, const Shape& shape, const SolidData& data,
                     std::vector<std::string>& warnings);

}  // namespace enskog
