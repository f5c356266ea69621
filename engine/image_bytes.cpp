// A header, the images' fields, and at the next multiple of `image_alignment`, their machine code. Numbers are
// little-endian, as every CPU that there is code for has them.
#include "engine/image_bytes.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <map>

namespace patchfuse {
namespace {

static_assert(std::endian::native == std::endian::little);

struct Header {
  std::array<char, 12> magic{"patchfuse\r\n"};
  std::uint32_t version = image_version;
  std::uint64_t checksum = 0;  ///< Of all that follows it.
  std::uint64_t size = 0;
  std::uint64_t code_start = 0;
};

std::uint64_t checksum_after_header(std::string_view bytes) {
  return checksum_of(bytes.substr(offsetof(Header, size)));
}

template <class Value>
concept Plain = std::is_arithmetic_v<Value> || std::is_enum_v<Value>;

/// Lists the fields of each structure once, for reading and for writing. `Stream` moves bytes, lengths and pointers.
template <class Stream>
class Fields {
 public:
  template <class... Values>
  void all(Values&... values) {
    (one(values), ...);
  }

 private:
  friend Stream;
  Fields() = default;

  Stream& stream() { return static_cast<Stream&>(*this); }

  template <Plain Value>
  void one(Value& value) {
    stream().bytes(&value, sizeof value);
  }
  template <std::ranges::range List>
  void one(List& list) {
    std::uint64_t length = list.size();
    one(length);
    list.resize(stream().checked(length));
    for (std::ranges::range_value_t<List>& item : list) one(item);
  }
  template <class Value>
  void one(std::optional<Value>& value) {
    bool present = value.has_value();
    Value held = value.value_or(Value{});
    all(present, held);
    if (present) value = held;
  }
  template <class Value>
  void one(std::shared_ptr<const Value>& pointer) {
    stream().shared(pointer);
  }

  void one(Instruction& x) { all(x.action, x.type, x.operands, x.op, x.number, x.array.memory, x.array.which, x.text); }
  void one(ConstantTable& x) { all(x.type, x.numbers); }
  void one(Insert& x) { all(x.kind, x.shape, x.weights, x.filters); }
  void one(Insert::Filter& x) {
    all(x.design_name, x.arguments, x.data);
    // A program's own design may have the name of one of ours.
    const Insert::Design own = find_design(x.design_name);
    if (own == nullptr || (x.design != nullptr && x.design != own))
      throw BadImage("the engine lacks the filter design '" + x.design_name + "'");
    x.design = own;
  }
  void one(MachineCode::Piece& x) { all(x.entry, x.insert); }
  void one(NamedMemory::Past& x) { all(x.offset, x.period, x.newest, x.frames, x.dealt); }
  void one(NamedMemory& x) { all(x.name, x.channel, x.states, x.pasts, x.inserts); }
  void one(Image::Control& x) { all(x.name, x.initial, x.minimum, x.maximum, x.glides_by_ratio); }
  void one(Image::PlacedInsert& x) { all(x.insert, x.place); }
  void one(Image::Probe& x) { all(x.name, x.place); }
  void one(Image& x) {
    all(x.lanes, x.channels, x.hears_sidechain, x.controls, x.states, x.singles, x.exacts, x.scratch, x.line_floats,
        x.latency, x.longest_run, x.prepare, x.update, x.start, x.tables, x.general.pieces, x.steady.pieces, x.inserts,
        x.probes, x.memories, x.miss_counters);
  }
};

// A pointer is a number: 0 for null, and otherwise counting from 1. The first use of each is followed by its value.

class Writer : public Fields<Writer> {
 public:
  void bytes(const void* from, std::size_t count) { text.append(static_cast<const char*>(from), count); }
  static std::size_t checked(std::uint64_t length) { return length; }
  template <class Value>
  void shared(const std::shared_ptr<const Value>& pointer) {
    const auto [entry, is_new] = numbers_.try_emplace(pointer.get(), numbers_.size());
    all(entry->second);
    if (!is_new) return;
    Value copy = *pointer;
    all(copy);
  }

  std::string text = std::string(sizeof(Header), '\0');

 private:
  std::map<const void*, std::uint64_t> numbers_{{nullptr, 0}};
};

class Reader : public Fields<Reader> {
 public:
  explicit Reader(std::string_view fields) : left_(fields) {}

  void bytes(void* to, std::size_t count) {
    std::memcpy(to, left_.data(), checked(count));
    left_.remove_prefix(count);
  }
  /// Each item of a list takes a byte at least.
  [[nodiscard]] std::size_t checked(std::uint64_t length) const {
    if (length > left_.size()) throw BadImage("the compiled patch is damaged");
    return length;
  }
  template <class Value>
  void shared(std::shared_ptr<const Value>& pointer) {
    std::uint64_t number = 0;
    all(number);
    if (number == known_.size()) {
      const std::shared_ptr<Value> made = std::make_shared<Value>();
      known_.push_back(made);
      all(*made);
    }
    pointer = std::static_pointer_cast<const Value>(known_.at(number));
  }

 private:
  std::string_view left_;
  std::vector<std::shared_ptr<const void>> known_{nullptr};
};

/// The same tests as the features that portable code is compiled with.
int lanes_of_this_cpu() {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 4;
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return has_avx512 ? 16 : 8;
#else
  return 4;
#endif
}

}  // namespace

std::uint64_t checksum_of(std::string_view bytes) {
  std::uint64_t hash = 14695981039346656037U;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 1099511628211U;
  return hash;
}

std::string write_images(const std::vector<Image>& images, std::string_view machine_code) {
  Writer writer;
  std::vector<Image> copies = images;
  writer.all(copies);
  std::string bytes = std::move(writer.text);
  bytes.resize((bytes.size() / image_alignment + 1) * image_alignment);
  Header header{.size = bytes.size() + machine_code.size(), .code_start = bytes.size()};
  bytes += machine_code;
  std::memcpy(bytes.data(), &header, sizeof header);
  header.checksum = checksum_after_header(bytes);
  std::memcpy(bytes.data(), &header, sizeof header);
  return bytes;
}

std::vector<Image> read_images(std::string_view bytes) {
  Header header{.magic = {}};
  if (bytes.size() >= sizeof header) std::memcpy(&header, bytes.data(), sizeof header);
  if (header.magic != Header().magic) throw BadImage("this is not a compiled patch");
  if (header.version != image_version) {
    throw BadImage("the patch was compiled for version " + std::to_string(header.version) +
                   " of the engine, and this is version " + std::to_string(image_version));
  }
  if (header.size > bytes.size()) throw BadImage("the compiled patch is cut short");
  if (header.size < sizeof header || checksum_after_header(bytes.substr(0, header.size)) != header.checksum)
    throw BadImage("the compiled patch is damaged");
  std::vector<Image> images;
  Reader(bytes.substr(sizeof header, header.code_start - sizeof header)).all(images);
  for (Image& image : images)
    image.general.base = image.steady.base = reinterpret_cast<std::uintptr_t>(bytes.data()) + header.code_start;
  return images;
}

const Image& best_image(const std::vector<Image>& images, int channels) {
  const auto worth = [channels, widest = lanes_of_this_cpu()](const Image& image) {
    return std::pair(image.lanes > widest ? 0 : image.lanes, image.channels <= channels ? image.channels : 0);
  };
  const auto best = std::ranges::max_element(images, {}, worth);
  if (best == images.end() || worth(*best).first == 0) throw BadImage("the patch was not compiled for this CPU");
  return *best;
}

}  // namespace patchfuse
