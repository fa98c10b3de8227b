#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "enskog/errors.hpp"

namespace enskog {

/// Numbers with the last axis fastest. Fields are [z, y, x], and vectors [z, y, x, 3].
struct Array {
  std::vector<std::size_t> shape;
  std::vector<double> values;
};

/// A checked case. It cannot change, and is cheap to copy.
class ENSKOG_API Case {
 public:
  /// Each is KEY=VALUE, as for `enskog run --set`.
  using Overrides = std::vector<std::string>;
  /// Where the case expects a file of numbers, "array:NAME" takes the array NAME instead.
  using Arrays = std::map<std::string, Array>;

  /// Throws InputError, naming the file, line, key, value and rule.
  static Case load(const std::filesystem::path& file, const Overrides& overrides = {}, Arrays arrays = {});
  /// Relative paths in `toml` start at the working folder. `name` stands for the file's in messages.
  static Case parse(std::string toml, const Overrides& overrides = {}, Arrays arrays = {},
                    std::string name = "case");

  /// The same case with further overrides.
  [[nodiscard]] Case with(const Overrides& overrides) const;

  /// The file's name without its extension.
  [[nodiscard]] const std::string& name() const;
  /// The whole case, with the defaults filled in.
  [[nodiscard]] const std::string& toml() const;

  struct Data;
  [[nodiscard]] const Data& data() const { return *data_; }

 private:
  explicit Case(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

/// The example cases that ship with enskog, and the geometry files that they use, by file name.
ENSKOG_API const std::map<std::string, std::string>& examples();

ENSKOG_API std::string version();

}  // namespace enskog
