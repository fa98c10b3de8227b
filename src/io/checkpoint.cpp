#include "io/checkpoint.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <bit>

#include "enskog/errors.hpp"
#include "geometry/checksum.hpp"
#include "io/output_fields.hpp"

namespace enskog {
namespace {

static_assert(std::endian::native == std::endian::little, "checkpoints are little-endian");

/// The file's first bytes. The arrays follow, and then the header, whose place depends on them.
struct Preamble {
  std::array<char, 8> magic{'E', 'N', 'S', 'K', 'O', 'G', 'C', 'P'};
  std::uint64_t format = kCheckpointFormat;
  std::uint64_t header_offset = 0;
  std::uint64_t header_bytes = 0;
  std::uint64_t checksum = 0;  ///< Of the header, counted from the format number.
};

std::uint64_t checksum_of(const std::string& header, std::uint64_t format) {
  return checksum<char>(header, format);
}

Share planes_of(const Layout& layout, const Patch& part) {
  const int slab = layout.slab_axis();
  return {part.first[slab] - layout.owned.first[slab], part.size[slab]};
}

/// Each rank writes its own planes at their place in the file. Returns this rank's part of the checksum.
template <class Real>
std::uint64_t write_arrays(const OpenFile& file, const Layout& layout, Checkpointable& engine) {
  std::uint64_t sum = 0;
  engine.save_arrays([&](int array, Index first_node, std::span<const std::byte> bytes) {
    const std::uint64_t first = array * layout.stored.count() + layout.first_index() + first_node;
    sum += checksum<Real>({reinterpret_cast<const Real*>(bytes.data()), bytes.size() / sizeof(Real)}, first);
    file.write(bytes, sizeof(Preamble) + first * sizeof(Real));
  });
  return sum;
}

}  // namespace

void write_checkpoint(StagedFile& file, const Layout& layout, Checkpointable& engine, bool single,
                      const nlohmann::json& record) {
  const int count = engine.saved_arrays();
  Preamble preamble;
  preamble.header_offset = sizeof(Preamble) + count * layout.stored.count() * (single ? 4 : 8);
  std::uint64_t sum = 0;
  fail_together(layout.ranks, "the checkpoint", [&] {
    const OpenFile draft(file.draft(), O_WRONLY);
    sum = single ? write_arrays<float>(draft, layout, engine) : write_arrays<double>(draft, layout, engine);
    if (!layout.ranks.root()) draft.sync();
  });

  const std::string header = nlohmann::json{
      {"version", ENSKOG_VERSION},
      {"precision", single ? "single" : "double"},
      {"arrays", count},
      {"nodes", layout.stored.count()},
      {"checksum", layout.ranks.sum(sum)},
      {"search", engine.history_numbers()},
      {"record", record}}.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  preamble.header_bytes = header.size();
  preamble.checksum = checksum_of(header, preamble.format);
  on_root(layout.ranks, [&] {
    const OpenFile draft(file.draft(), O_WRONLY);
    draft.write(std::as_bytes(std::span(&preamble, 1)), 0);
    draft.write(std::as_bytes(std::span(header)), preamble.header_offset);
  });
  file.seal();
}

Checkpoint::Checkpoint(Path path) : path_(std::move(path)) {
  const auto require = [&](bool holds, const char* fault) {
    if (!holds) throw InputError(fmt::format("{}: {}", path_.string(), fault));
  };
  const OpenFile file(path_, O_RDONLY | O_NONBLOCK);
  const std::uint64_t size = file.size();
  Preamble preamble;
  file.read(std::as_writable_bytes(std::span(&preamble, 1)), 0);
  require(preamble.magic == Preamble().magic, "is not a checkpoint");
  require(preamble.header_offset <= size && preamble.header_bytes <= size - preamble.header_offset,
          "is cut short");
  require(preamble.header_offset + preamble.header_bytes == size, "is damaged: its length is wrong");
  std::string text(preamble.header_bytes, '\0');
  file.read(std::as_writable_bytes(std::span(text)), preamble.header_offset);
  require(checksum_of(text, preamble.format) == preamble.checksum,
          "is damaged: the header's checksum is wrong");
  if (preamble.format > kCheckpointFormat) {
    throw NewerFormat(
        fmt::format("{}: has format {}, which needs a newer enskog", path_.string(), preamble.format));
  }
  require(preamble.format > 0, "is damaged: it has no format");
  format_ = static_cast<int>(preamble.format);

  const auto shallow = [&](int depth, nlohmann::json::parse_event_t /*event*/,
                           const nlohmann::json& /*value*/) {
    require(depth < 16, "is damaged: its header nests too deep");
    return true;
  };
  header_ = nlohmann::json::parse(text, shallow, false);
  const auto count = [&](const char* key) {
    require(header_.contains(key) && header_[key].is_number_unsigned(),
            "is damaged: its header is incomplete");
    return header_[key].get<std::uint64_t>();
  };
  count("checksum");
  nodes_ = count("nodes");
  arrays_ = static_cast<int>(std::min<std::uint64_t>(count("arrays"), 1 << 20));
  single_ = header_["precision"] == "single";
  require(
      header_.contains("record") && header_["search"].is_array() &&
          std::ranges::all_of(header_["search"].get<nlohmann::json::array_t>(), &nlohmann::json::is_number) &&
          nodes_ < size && arrays_ * nodes_ * (single_ ? 4 : 8) + sizeof(Preamble) == preamble.header_offset,
      "is damaged: its header does not match its arrays");
}

template <class Real, class Visit>
void Checkpoint::read_arrays(const Layout& layout, int count, Visit visit) const {
  if (nodes_ != layout.stored.count() || count > arrays_)
    throw InputError(path_.string() + ": does not fit this grid");
  const OpenFile file(path_, O_RDONLY);
  for (int index = 0; index < count; ++index) {
    for (const Patch& part : in_parts(layout, layout.owned)) {
      std::vector<Real> values(part.count());
      const std::uint64_t first = index * nodes_ + layout.stored.index(part.first);
      file.read(std::as_writable_bytes(std::span(values)), sizeof(Preamble) + first * sizeof(Real));
      visit(index, part, first, values);
    }
  }
}

void Checkpoint::verify(const Layout& layout) const {
  std::uint64_t sum = 0;
  const auto add = [&](int /*index*/, const Patch& /*part*/, std::uint64_t first, const auto& values) {
    sum += checksum(std::span(values), first);
  };
  single_ ? read_arrays<float>(layout, arrays_, add) : read_arrays<double>(layout, arrays_, add);
  if (layout.ranks.sum(sum) != header_.at("checksum").get<std::uint64_t>()) {
    throw InputError(path_.string() + ": is damaged: the arrays' checksum is wrong");
  }
}

void Checkpoint::restore(const Layout& layout, Checkpointable& engine,
                         std::optional<int> history_depth) const {
  int count = 0;
  try {
    count = engine.begin_restore(format_, record().at("state"), history_numbers(), history_depth);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: is damaged: {}", path_.string(), error.what()));
  }
  const auto upload = [&](int index, const Patch& part, std::uint64_t /*first*/, const auto& values) {
    engine.restore_array(index, planes_of(layout, part), {values.begin(), values.end()});
  };
  single_ ? read_arrays<float>(layout, count, upload) : read_arrays<double>(layout, count, upload);
  engine.end_restore();
}

}  // namespace enskog
