#include "case/read_case.hpp"

#include <fmt/format.h>

#include <cmath>
#include <sstream>

#include "case/limits.hpp"
#include "case/readers.hpp"

namespace enskog {
namespace {

void read_domain(Section& domain, Problem& problem) {
  const std::size_t count = domain.length("size");
  if (count != 2 && count != 3) domain.refuse("size", "must have 2 or 3 lengths; a slit is [inf, width]");
  problem.dimensions = static_cast<int>(count);
  problem.domain_origin = domain.origin("size");
  const Vector size = domain.vector("size", dimension::kLength, true, Range::kPositiveOrInfinite);
  const auto periodic = domain.flags("periodic", true);
  std::vector<double> varying;
  for (int i = 0; i < problem.dimensions; ++i) {
    if (std::isinf(size[i])) {
      if (!periodic[i])
        domain.refuse("periodic", fmt::format("{} is inf, so it has no ends to close", kAxisNames[i]));
      continue;
    }
    // Half-way cases round up whatever the last bit of the unit conversion is.
    const double nodes = std::round(size[i] + 1e-9);
    if (nodes < 1 || nodes > limit::kNodesOnAxis) {
      domain.refuse(
          "size", fmt::format("gives {:.4g} nodes along {}; there must be from 1 to the limit of {}", size[i],
                              kAxisNames[i], limit::kNodesOnAxis));
    }
    problem.axes[i] = {static_cast<int>(nodes), periodic[i], false, nodes / size[i]};
    varying.push_back(nodes);
    if (std::abs(nodes / size[i] - 1) > 0.01) {
      problem.warnings.push_back(
          fmt::format("the length along {} moved from {:.6g} to {:.6g}, a whole number of nodes",
                      kAxisNames[i], problem.units.to_case(size[i], dimension::kLength),
                      problem.units.to_case(nodes, dimension::kLength)));
    }
  }
  const auto nodes = static_cast<double>(problem.nodes());
  if (nodes > limit::kNodes || (varying.size() == 3 && varying[0] * varying[1] > limit::kNodesInPlane)) {
    domain.refuse("size",
                  fmt::format("gives {:.3g} nodes; the limits are {:g} in all and {:.3g} in an x-y plane. "
                              "Lower the size or the resolution",
                              nodes, limit::kNodes, limit::kNodesInPlane));
  }
}

void flatten(const toml::node& node, const std::string& path, std::map<std::string, std::string>& values) {
  if (const auto* table = node.as_table()) {
    for (const auto& [key, value] : *table) {
      const bool steers = path.empty() && (key == "run" || key == "output" || key == "initial");
      // A checkpoint records its engine by itself, since a case need not name it.
      if (!steers && key != "file" && key != "engine")
        flatten(value, path + (path.empty() ? "" : ".") + std::string(key.str()), values);
    }
  } else if (node.is_array_of_tables()) {
    int index = 0;
    for (const toml::node& entry : *node.as_array())
      flatten(entry, fmt::format("{}.{}", path, index++), values);
  } else {
    values[path] = spell(node);
  }
}

}  // namespace

Words with_keys_of(const TermReaders& terms, Words TermKeys::*table, Words keys) {
  for (const auto& term : terms) {
    const Words added = term->keys().*table;
    keys.insert(keys.end(), added.begin(), added.end());
  }
  return keys;
}

Problem read_case(const CaseText& text, const TermReaders& terms, const EngineReaders& engines,
                  ExcessMu excess_mu) {
  const Document document(text.bytes, text.name, text.overrides);
  Problem problem;
  problem.name = std::filesystem::path(text.name).stem().string();
  const Section::Context context{document, text.folder, problem};
  toml::table resolved;
  Section root(context, &document.table, resolved, "",
               with_keys_of(terms, &TermKeys::root,
                            {"units", "domain", "species", "fluid", "walls", "solid", "potential", "drive",
                             "method", "initial", "run", "output"}));
  Section domain = root.child("domain", {"size", "periodic", "resolution"});
  if (!domain.exists()) root.refuse("domain", "is required");
  FluidSections sections(root, terms);

  read_units(root, domain, sections, problem);
  read_domain(domain, problem);
  read_fluid(root, sections, terms, excess_mu, problem);
  read_drive(root, sections, terms, problem);
  read_solids(root, terms, problem);
  read_potentials(root, problem);
  require_room(problem);
  read_walls(root, terms, problem);
  read_method(root, sections, engines, problem);
  read_run(root, problem);

  std::ostringstream stream;
  stream << resolved.prune() << '\n';
  problem.resolved_case = stream.str();
  return problem;
}

std::map<std::string, std::string> physics_of(const Problem& problem) {
  std::map<std::string, std::string> values;
  flatten(toml::parse(problem.resolved_case), "", values);
  return values;
}

bool same_physics(const std::string& resolved_case, const Problem& problem) {
  std::map<std::string, std::string> values;
  flatten(Document(resolved_case, "the stored case", {}).table, "", values);
  return values == physics_of(problem);
}

}  // namespace enskog
