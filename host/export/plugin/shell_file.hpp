#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

// A shell's file gains its payload as one more part that the system's loader maps, to be read and executed. So a
// plug-in never asks for executable memory, which some systems forbid.
namespace patchfuse {

/// Whether it is a shell for this build's payloads, and has none yet.
bool is_empty_shell(std::string_view file);
/// The plug-in's binary. Throws an `Error` if the shell is damaged.
std::string filled_shell(std::string shell, std::string_view payload);

// What each kind of file does for that. The shell's own bytes stay where they are.

/// It gives the distance in memory from the shell's byte at `mark` to the payload.
std::uint64_t add_elf_segment(std::string& file, std::size_t mark, std::string_view payload);
std::uint64_t add_pe_section(std::string& file, std::size_t mark, std::string_view payload);

[[noreturn]] void refuse_shell(std::string_view fault);

constexpr std::uint64_t rounded_up(std::uint64_t size, std::uint64_t unit) { return (size + unit - 1) / unit * unit; }

/// Every platform's files are little-endian, as this CPU is.
template <class Value>
Value read_at(std::string_view file, std::uint64_t place) {
  if (place > file.size() || file.size() - place < sizeof(Value)) refuse_shell("it is cut short");
  Value value{};
  std::memcpy(&value, &file[place], sizeof value);
  return value;
}

template <class Value>
std::string_view bytes_of(const Value& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

template <class Value>
void write_at(std::string& file, std::uint64_t place, const Value& value) {
  file.replace(place, sizeof value, bytes_of(value));
}

}  // namespace patchfuse
