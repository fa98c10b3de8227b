#include "case/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <numeric>

#include "enskog/errors.hpp"

namespace enskog {
namespace {

void append_utf8(std::string& text, char32_t code) {
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> kLead{0x00, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(kLead[extra] | code >> (6 * extra));
  for (int i = extra - 1; i >= 0; --i) text += static_cast<char>(0x80U | (code >> (6 * i) & 0x3fU));
}

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  std::string text;
  char32_t high = 0;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < width; ++i) {
      unit = unit << 8U | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    const bool is_high = unit >= 0xd800 && unit < 0xdc00;
    const bool is_low = unit >= 0xdc00 && unit < 0xe000 && high != 0;
    if (!is_high) append_utf8(text, is_low ? 0x10000 + ((high - 0xd800) << 10U) + (unit - 0xdc00) : unit);
    high = is_high ? unit : 0;
  }
  return text;
}

}  // namespace

std::string read_file(const std::filesystem::path& file, std::size_t limit) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored))
    throw InputError(file.string() + ": is a folder, not a file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(fmt::format("{}: cannot be read: {}", file.string(), std::strerror(errno)));
  std::string bytes;
  std::vector<char> block(1 << 16);
  while (stream.read(block.data(), std::ssize(block)), stream.gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > limit) {
      throw InputError(fmt::format("{}: is larger than the limit of {} MiB", file.string(), limit >> 20U));
    }
  }
  return bytes;
}

std::string decode_text(std::string bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) {
    bytes = from_wide(bytes, 4, bytes[0] == 0);
  } else if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) {
    bytes = from_wide(bytes, 2, bytes[0] == '\xfe');
  } else if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    bytes = from_wide(bytes, 2, bytes[0] == 0);
  }
  while (bytes.starts_with("\xef\xbb\xbf")) bytes.erase(0, 3);
  if (bytes.ends_with('\x1a')) bytes.pop_back();
  for (const char* line_end : {"\r\r\n", "\r\n", "\r"}) bytes = replace_all(std::move(bytes), line_end, "\n");
  return bytes;
}

bool is_utf8(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at]);
    const std::size_t extra = lead < 0x80 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    char32_t code = lead & (extra == 0 ? 0x7fU : 0x3fU >> extra);
    for (const char next : text.substr(at + 1, extra))
      code = code << 6U | (static_cast<unsigned char>(next) & 0x3fU);
    std::string again;
    append_utf8(again, code);
    if (again != text.substr(at, extra + 1) || code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
      return false;
    at += extra + 1;
  }
  return true;
}

std::string_view trim(std::string_view text) {
  const auto first = text.find_first_not_of(" \t\n");
  return first == std::string_view::npos ? ""
                                         : text.substr(first, text.find_last_not_of(" \t\n") - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (auto end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  if (done == 0) return text;
  return result.append(text, done);
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::optional<double> take_number(std::string_view& text) {
  const std::size_t sign = text.starts_with('+') ? 1 : 0;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data() + sign, text.data() + text.size(), value);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  return value;
}

std::optional<double> parse_number(std::string_view text) {
  const auto value = take_number(text);
  return text.empty() ? value : std::nullopt;
}

std::string canonical_word(std::string_view word) {
  return replace_all(replace_all(replace_all(lowercase(trim(word)), "_", "-"), " ", "-"), "centre", "center");
}

std::string_view nearest_word(std::string_view word, const std::vector<std::string_view>& candidates) {
  const std::string typed = canonical_word(word.substr(0, 64));
  const auto edits = [&](std::string_view candidate) {
    std::vector<std::size_t> row(typed.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : canonical_word(candidate)) {
      std::size_t diagonal = row[0]++;
      for (std::size_t i = 1; i < row.size(); ++i) {
        const std::size_t changed = diagonal + (typed[i - 1] == letter ? 0 : 1);
        diagonal = row[i];
        row[i] = std::min({changed, row[i] + 1, row[i - 1] + 1});
      }
    }
    return row.back();
  };
  return *std::ranges::min_element(candidates, {}, edits);
}

}  // namespace enskog
