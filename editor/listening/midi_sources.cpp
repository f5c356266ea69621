#include "editor/listening/midi_sources.hpp"

#include <algorithm>

namespace patchfuse::editor {
namespace {

constexpr std::string_view on_alsa = " (ALSA)";

/// "Pedal:Out 24:0 (ALSA)" gives "Pedal:Out (ALSA)".
std::string without_address(const std::string& listed) {
  if (!listed.ends_with(on_alsa)) return listed;
  const std::string_view rest = std::string_view(listed).substr(0, listed.size() - on_alsa.size());
  const std::size_t space = rest.find_last_not_of("0123456789:");
  const bool has_address =
      space != std::string::npos && rest[space] == ' ' && rest.find(':', space) != std::string::npos;
  return has_address ? concat(rest.substr(0, space), on_alsa) : listed;
}

/// An address that a source still has tells which of two alike was meant.
bool stands_for(const std::string& saved, const MidiSource& source, const Names& listed) {
  if (contains(listed, saved) && without_address(saved) != saved) return saved == source.listed;
  return saved == source.name || without_address(saved) == source.name;
}

}  // namespace

std::vector<MidiSource> name_sources(const Names& listed, const Names& ignored) {
  std::vector<MidiSource> sources;
  Names stems;
  for (const std::string& one : listed) {
    stems.push_back(without_address(one));
    const std::ptrdiff_t number = std::ranges::count(stems, stems.back());
    MidiSource source{number == 1 ? stems.back() : concat(stems.back(), " #", number), one};
    source.heard =
        std::ranges::none_of(ignored, [&](const std::string& saved) { return stands_for(saved, source, listed); });
    sources.push_back(std::move(source));
  }
  return sources;
}

Names with_source(const Names& listed, Names ignored, const std::string& name, bool heard) {
  for (const MidiSource& source : name_sources(listed, {})) {
    if (source.name == name)
      std::erase_if(ignored, [&](const std::string& saved) { return stands_for(saved, source, listed); });
  }
  if (!heard) ignored.push_back(name);
  return ignored;
}

}  // namespace patchfuse::editor
