// The loader maps segments, and tools such as `strip` keep only sections, so the payload becomes one of each:
//
//   the shell | the payload | the sections' names | the table of sections
//
// The table of segments cannot grow where it lies. So the payload takes the place of the shell's notes, which no longer
// hold: they name its build, and say that all its code has landing pads for indirect calls.
#include <algorithm>
#include <array>
#include <vector>

#include "engine/image_bytes.hpp"
#include "host/export/plugin/shell_file.hpp"

namespace patchfuse {
namespace {

struct ElfHeader {
  std::array<char, 32> identity;
  std::uint64_t segments_offset;
  std::uint64_t sections_offset;
  std::array<char, 8> flags_and_sizes;
  std::uint16_t segment_count;
  std::uint16_t section_size;
  std::uint16_t section_count;
  std::uint16_t names_section;
};

struct ElfSegment {
  static constexpr std::uint32_t load = 1;
  static constexpr std::uint32_t note = 4;
  static constexpr std::uint32_t properties = 0x6474E553;
  static constexpr std::uint32_t read_and_execute = 5;

  std::uint32_t type = 0;
  std::uint32_t flags = 0;
  std::uint64_t offset = 0;
  std::uint64_t address = 0;
  std::uint64_t physical_address = 0;
  std::uint64_t file_size = 0;
  std::uint64_t memory_size = 0;
  std::uint64_t alignment = 0;
};

struct ElfSection {
  static constexpr std::uint32_t program_bits = 1;
  static constexpr std::uint64_t allocate_and_execute = 6;

  std::uint32_t name = 0;
  std::uint32_t type = 0;
  std::uint64_t flags = 0;
  std::uint64_t address = 0;
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  std::uint64_t link_and_info = 0;
  std::uint64_t alignment = 0;
  std::uint64_t entry_size = 0;
};

/// Some ARM64 systems have pages of this size. A segment shares none with another, and lies within its pages as it does
/// in the file's.
constexpr std::uint64_t largest_page = 65536;

template <class Entry>
std::vector<Entry> elf_table(std::string_view file, std::uint64_t offset, std::size_t count) {
  std::vector<Entry> entries(count);
  for (std::size_t i = 0; i < count; ++i) entries[i] = read_at<Entry>(file, offset + i * sizeof(Entry));
  return entries;
}

/// Loaded segments are listed in the order of their addresses, so the new one comes last.
void list_segment(std::string& file, const ElfHeader& header, std::vector<ElfSegment> segments,
                  const ElfSegment& added) {
  const auto is_note = [](const ElfSegment& each) {
    return each.type == ElfSegment::note || each.type == ElfSegment::properties;
  };
  if (std::erase_if(segments, is_note) == 0) refuse_shell("it has no build id");
  segments.push_back(added);
  segments.resize(header.segment_count);
  for (std::size_t i = 0; i < segments.size(); ++i)
    write_at(file, header.segments_offset + i * sizeof(ElfSegment), segments[i]);
}

void list_section(std::string& file, ElfHeader header, const ElfSegment& added) {
  std::vector<ElfSection> sections = elf_table<ElfSection>(file, header.sections_offset, header.section_count);
  if (header.names_section >= sections.size()) return;
  ElfSection& names = sections[header.names_section];
  const std::string old_names = file.substr(std::min<std::size_t>(names.offset, file.size()), names.size);
  names.offset = file.size();
  file.append(old_names).append(".patchfuse").push_back('\0');
  names.size = file.size() - names.offset;
  sections.push_back({.name = static_cast<std::uint32_t>(old_names.size()),
                      .type = ElfSection::program_bits,
                      .flags = ElfSection::allocate_and_execute,
                      .address = added.address,
                      .offset = added.offset,
                      .size = added.file_size,
                      .alignment = image_alignment});
  file.resize(rounded_up(file.size(), alignof(ElfSection)));
  header.sections_offset = file.size();
  ++header.section_count;
  for (const ElfSection& section : sections) file += bytes_of(section);
  write_at(file, 0, header);
}

}  // namespace

std::uint64_t add_elf_segment(std::string& file, std::size_t mark, std::string_view payload) {
  if (!file.starts_with("\177ELF\2\1")) refuse_shell("it is no 64-bit library");
  const ElfHeader header = read_at<ElfHeader>(file, 0);
  const std::vector<ElfSegment> segments = elf_table<ElfSegment>(file, header.segments_offset, header.segment_count);
  std::uint64_t end = 0;
  std::uint64_t mark_address = 0;
  for (const ElfSegment& segment : segments) {
    if (segment.type != ElfSegment::load) continue;
    end = std::max(end, segment.address + segment.memory_size);
    if (mark - segment.offset < segment.file_size) mark_address = segment.address + (mark - segment.offset);
  }
  // The table of sections is the last thing in a shell, so reading it shows that all is there.
  elf_table<ElfSection>(file, header.sections_offset, header.section_count);
  const std::uint64_t offset = rounded_up(file.size(), image_alignment);
  const std::uint64_t address = rounded_up(end, largest_page) + offset % largest_page;
  const ElfSegment added{
      ElfSegment::load, ElfSegment::read_and_execute, offset, address, address, payload.size(), payload.size(),
      largest_page};
  file.resize(offset);
  file += payload;
  list_segment(file, header, segments, added);
  list_section(file, header, added);
  return address - mark_address;
}

}  // namespace patchfuse
