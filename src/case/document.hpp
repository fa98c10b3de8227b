// A case file as parsed TOML, with the overrides applied.
#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string>
#include <vector>

namespace enskog {

struct Document {
  std::string name;  ///< For messages.
  std::vector<std::string> lines;
  toml::table table;

  /// Each override is KEY=VALUE, with a dotted key and a TOML value or a bare word. A last part "+" appends
  /// to a list.
  Document(const std::string& bytes, std::string name, const std::vector<std::string>& overrides);

  /// "file:line", or the name alone for what no line holds.
  [[nodiscard]] std::string place(const toml::node* node) const;
  /// A remark if the line may have a decimal comma, else nothing.
  [[nodiscard]] std::string comma_hint(std::size_t line) const;

 private:
  void check_lines();
  void apply(const std::string& override_text);
};

/// A value as a case file would spell it.
std::string spell(const toml::node& node);

}  // namespace enskog
