// The payload becomes a DLL's last section. The linker pads the headers, which leaves room to list one more.
#include <array>

#include "host/export/plugin/shell_file.hpp"

namespace patchfuse {
namespace {

/// The start of a 64-bit DLL's headers.
struct PeHeader {
  std::array<char, 6> signature_and_machine;
  std::uint16_t section_count;
  std::array<char, 12> time_and_symbols;
  std::uint16_t optional_size;  ///< Of the header that starts at `magic`. The table of sections follows it.
  std::uint16_t flags;
  std::uint32_t magic;
  std::uint32_t code_size;
  std::array<char, 24> data_sizes_and_addresses;
  std::uint32_t memory_alignment;
  std::uint32_t file_alignment;
  std::array<char, 16> versions;
  std::uint32_t memory_size;
  std::uint32_t headers_size;
  std::uint32_t checksum;  ///< 0 stands for none.
};

struct PeSection {
  static constexpr std::uint32_t code_to_read_and_execute = 0x60000020;

  std::array<char, 8> name{};
  std::uint32_t memory_size = 0;
  std::uint32_t address = 0;
  std::uint32_t file_size = 0;
  std::uint32_t offset = 0;
  std::array<char, 12> relocations_and_lines{};
  std::uint32_t flags = 0;
};

constexpr std::size_t place_of_pe_header = 0x3C;

}  // namespace

std::uint64_t add_pe_section(std::string& file, std::size_t mark, std::string_view payload) {
  const std::size_t start = read_at<std::uint32_t>(file, place_of_pe_header);
  PeHeader header = read_at<PeHeader>(file, start);
  std::size_t entry = start + offsetof(PeHeader, magic) + header.optional_size;
  std::uint64_t mark_address = 0;
  for (std::size_t i = 0; i < header.section_count; ++i, entry += sizeof(PeSection)) {
    const PeSection section = read_at<PeSection>(file, entry);
    if (mark - section.offset < section.file_size) mark_address = section.address + (mark - section.offset);
  }
  if (entry + sizeof(PeSection) > header.headers_size) refuse_shell("it has no room for another section");
  const auto in_units = [](std::size_t size, std::uint32_t unit) {
    return static_cast<std::uint32_t>(rounded_up(size, unit));
  };
  const PeSection added{.name = {".patch"},
                        .memory_size = static_cast<std::uint32_t>(payload.size()),
                        .address = in_units(header.memory_size, header.memory_alignment),
                        .file_size = in_units(payload.size(), header.file_alignment),
                        .offset = in_units(file.size(), header.file_alignment),
                        .flags = PeSection::code_to_read_and_execute};
  file.resize(added.offset);
  file += payload;
  file.resize(std::size_t{added.offset} + added.file_size);
  write_at(file, entry, added);
  ++header.section_count;
  header.code_size += added.file_size;
  header.memory_size = added.address + in_units(payload.size(), header.memory_alignment);
  header.checksum = 0;
  write_at(file, start, header);
  return added.address - mark_address;
}

}  // namespace patchfuse
