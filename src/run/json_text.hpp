#pragma once

#include <nlohmann/json.hpp>

namespace enskog {

using Json = nlohmann::ordered_json;

/// Paths in messages need not be UTF-8, so bytes that are not get replaced.
inline std::string json_text(const Json& value) {
  return value.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace enskog
