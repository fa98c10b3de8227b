#include "io/shapes/cif_syntax.hpp"

#include <gemmi/cif.hpp>

namespace enskog {

std::vector<std::vector<CifColumn>> cif_blocks(const std::string& text) {
  namespace cif = gemmi::cif;
  // Without gemmi's further checks, which refuse the repeated tags of many real files.
  cif::Document document;
  cif::parse_input(document, tao::pegtl::memory_input<>(text, "line"));
  std::vector<std::vector<CifColumn>> blocks;
  for (const cif::Block& block : document.blocks) {
    std::vector<CifColumn>& columns = blocks.emplace_back();
    for (const cif::Item& item : block.items) {
      const auto line = static_cast<std::size_t>(item.line_number);
      if (item.type == cif::ItemType::Pair)
        columns.push_back({item.pair[0], {cif::as_string(item.pair[1])}, line});
      if (item.type != cif::ItemType::Loop) continue;
      const std::size_t first = columns.size();
      for (const std::string& tag : item.loop.tags) columns.push_back({tag, {}, line});
      for (std::size_t i = 0; i < item.loop.values.size(); ++i)
        columns[first + i % item.loop.tags.size()].values.push_back(cif::as_string(item.loop.values[i]));
    }
  }
  return blocks;
}

}  // namespace enskog
