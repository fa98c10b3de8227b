#include <gemmi/elem.hpp>

#include "case/text.hpp"
#include "io/shapes/atom_formats.hpp"

namespace enskog {
namespace {

constexpr int kElementCount = 103;

std::string leading_letters(std::string_view name) {
  const auto is_letter = [](unsigned char letter) { return std::isalpha(letter) != 0; };
  const auto* first = std::ranges::find_if(name, is_letter);
  return {first, std::find_if_not(first, name.end(), is_letter)};
}

std::string element_spelled(const std::string& symbol) {
  return element_numbered(gemmi::Element(symbol).atomic_number());
}

}  // namespace

std::string element_numbered(double number) {
  return number >= 1 && number <= kElementCount ? lowercase(gemmi::Element(static_cast<int>(number)).name())
                                                : "";
}

std::string element_weighing(double weight) {
  // Near enough for a rounded weight, and too near for CH4 to pass for oxygen.
  constexpr double kNear = 0.03;
  for (int number = 1; number <= kElementCount; ++number) {
    if (std::abs(gemmi::Element(number).weight() - weight) < kNear) return element_numbered(number);
  }
  return "";
}

std::string element_named(std::string_view name) {
  const std::string letters = leading_letters(name);
  const std::string element = element_spelled(letters.substr(0, 2));
  return element.empty() ? element_spelled(letters.substr(0, 1)) : element;
}

std::string element_of_atom(std::string_view name) {
  const std::string start = leading_letters(name).substr(0, 2);
  const bool is_organic = start.size() == 2 && std::isupper(static_cast<unsigned char>(start[1])) != 0 &&
                          std::string_view("HCNOP").find(start[0]) != std::string_view::npos;
  const bool is_ion = start == "CL" || start == "CU" || start == "NA" || start == "NI" || start == "PT";
  return element_named(is_organic && !is_ion ? start.substr(0, 1) : start);
}

bool has_table(const Shape& shape) { return !shape.radii.empty() && !shape.radii[0].first.empty(); }

Atom atom_called(std::initializer_list<std::string_view> labels, const std::string& element,
                 const Shape& shape, const TextLine& line) {
  const double weight = element.empty() ? NAN : gemmi::Element(element).weight();
  if (!has_table(shape)) return {{}, 0, weight};
  std::vector<std::string_view> names(labels);
  names.emplace_back(element);
  for (const std::string_view name : names) {
    const auto listed =
        std::ranges::find(shape.radii, lowercase(name), &std::pair<std::string, double>::first);
    if (listed != shape.radii.end()) return {{}, static_cast<int>(listed - shape.radii.begin()), weight};
  }
  line.refuse(
      "the case's table by element (of radius, of sigma and epsilon, or its force_field) lacks this element");
}

}  // namespace enskog
