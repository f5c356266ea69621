// A checksum of all that follows, the description's fields, the notices, and at the next multiple of `image_alignment`,
// the images. A list or a text has its length before it. A text also ends with a 0, so that it is used where it lies.
#include "engine/payload/payload.hpp"

#include <cstring>

namespace patchfuse::plugin {
namespace {

using Checksum = std::uint64_t;
using Length = std::uint64_t;

template <class Value>
concept HasFields = requires(Value value) { fields_of(value); };

constexpr const char* damage = "the plug-in's payload is damaged";

std::size_t start_of_images(std::size_t end_of_notices) {
  return (end_of_notices + image_alignment - 1) / image_alignment * image_alignment;
}

template <class Value>
void put(std::string& bytes, const Value& value) {
  if constexpr (std::is_convertible_v<Value, std::string_view>) {
    const std::string_view text = value;
    put(bytes, Length{text.size()});
    bytes.append(text).push_back('\0');
  } else if constexpr (HasFields<Value>) {
    Value copy = value;
    std::apply([&bytes](const auto&... fields) { (put(bytes, fields), ...); }, fields_of(copy));
  } else if constexpr (std::is_trivially_copyable_v<Value>) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  } else {
    put(bytes, Length{value.size()});
    for (const typename Value::value_type& item : value) put(bytes, item);
  }
}

const char* take_bytes(std::string_view& left, Length count) {
  if (count > left.size()) throw BadImage(damage);
  left.remove_prefix(count);
  return left.data() - count;
}

template <class Value>
void take(std::string_view& left, Value& value) {
  if constexpr (std::is_convertible_v<Value, std::string_view>) {
    Length length = 0;
    take(left, length);
    value = take_bytes(left, length + 1);
  } else if constexpr (HasFields<Value>) {
    std::apply([&left](auto&... fields) { (take(left, fields), ...); }, fields_of(value));
  } else if constexpr (std::is_trivially_copyable_v<Value>) {
    std::memcpy(&value, take_bytes(left, sizeof value), sizeof value);
  } else {
    Length length = 0;
    for (take(left, length); length > 0; --length) take(left, value.emplace_back());
  }
}

}  // namespace

std::string write_payload(const Description& description, std::string_view images) {
  std::string bytes(sizeof(Checksum), '\0');
  put(bytes, description);
  put(bytes, description.notices);
  bytes.resize(start_of_images(bytes.size()));
  bytes += images;
  const Checksum checksum = checksum_of(std::string_view(bytes).substr(sizeof(Checksum)));
  std::memcpy(bytes.data(), &checksum, sizeof checksum);
  return bytes;
}

Payload read_payload(std::string_view bytes) {
  std::string_view left = bytes;
  Checksum checksum = 0;
  take(left, checksum);
  if (checksum != checksum_of(left)) throw BadImage(damage);
  Payload payload;
  take(left, payload.description);
  take(left, payload.description.notices);
  payload.images = read_images(bytes.substr(start_of_images(bytes.size() - left.size())));
  return payload;
}

}  // namespace patchfuse::plugin
