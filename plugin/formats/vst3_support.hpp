#pragma once

#include <travesty/base.h>

#include <iterator>

#include "plugin/common/plugin_text.hpp"

// VST3's objects and strings, as C sees them.
namespace patchfuse::plugin {

/// One of an object's interfaces. A host holds its address, and finds a table of functions there.
template <class Owner>
struct Face {
  const void* table;
  Owner* owner;

  /// An entry for such a table.
  template <auto Method, class Result, class... Arguments>
  static Result V3_API call(void* face, Arguments... arguments) {
    return (static_cast<Face*>(face)->part_with(Method).*Method)(arguments...);
  }

  /// A method may be a base's. Left to find that base itself, GCC warns falsely of aliasing.
  template <class Function, class Part>
  [[nodiscard]] Part& part_with(Function Part::* /*method*/) const {
    return *owner;
  }
};

/// An entry that always gives the same answer.
template <auto Answer, class Result, class... Arguments>
Result V3_API always(void* /*face*/, Arguments... /*arguments*/) {
  return static_cast<Result>(Answer);
}

/// Calls a function of one of the host's objects.
template <class Interface, class Function, class... Arguments>
auto ask(Interface** object, Function Interface::* function, Arguments... arguments) {
  return (v3_cpp_obj(object)->*function)(static_cast<void*>(object), arguments...);
}

// On Windows the headers' own names for these are unsigned.
inline constexpr v3_result invalid_argument = static_cast<v3_result>(V3_INVALID_ARG);
inline constexpr v3_result no_interface = static_cast<v3_result>(V3_NO_INTERFACE);
inline constexpr v3_result out_of_memory = static_cast<v3_result>(V3_NOMEM);

/// Windows orders the bytes in its own way, so that a song finds the plug-in on every system.
inline std::array<std::uint8_t, 16> class_id_of(const ChannelForm& form) {
  const std::array<std::uint32_t, 4>& id = form.hashed_id;
  const std::array<std::uint32_t, 16> wide V3_ID(id[0], id[1], id[2], id[3]);
  std::array<std::uint8_t, 16> bytes{};
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<std::uint8_t>(wide[i]);
  return bytes;
}

/// From UTF-8 to as much UTF-16 as fits before a final 0, in whole characters.
inline void copy_text(std::string_view text, std::int16_t* to, std::size_t size) {
  std::size_t length = 0;
  for (std::size_t at = 0; at < text.size();) {
    std::uint32_t code = static_cast<unsigned char>(text[at++]);
    if (code >= 0xC0) code &= code >= 0xF0 ? 0x07U : code >= 0xE0 ? 0x0FU : 0x1FU;
    while (at < text.size() && continues_a_character(text[at]))
      code = code << 6U | (static_cast<unsigned char>(text[at++]) & 0x3FU);
    const bool is_pair = code > 0xFFFF;
    if (length + (is_pair ? 2 : 1) >= size) break;
    if (is_pair) to[length++] = static_cast<std::int16_t>(0xD800 + ((code - 0x10000) >> 10U));
    to[length++] = static_cast<std::int16_t>(is_pair ? 0xDC00 + (code & 0x3FFU) : code);
  }
  to[length] = 0;
}

template <class Character, std::size_t Size>
void copy_text(std::string_view text, Character (&to)[Size]) {
  copy_text(text, to, Size);
}

/// Enough of UTF-16 for a value, which has no pairs.
inline std::string typed_text(const std::int16_t* text) {
  std::string result;
  for (; *text != 0; ++text) {
    const unsigned code = static_cast<std::uint16_t>(*text);
    if (code >= 0x800) result += static_cast<char>(0xE0U | code >> 12U);
    if (code >= 0x80) result += static_cast<char>(code >= 0x800 ? 0x80U | (code >> 6U & 0x3FU) : 0xC0U | code >> 6U);
    result += static_cast<char>(code >= 0x80 ? 0x80U | (code & 0x3FU) : code);
  }
  return result;
}

}  // namespace patchfuse::plugin
