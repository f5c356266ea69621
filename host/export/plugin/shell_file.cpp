#include "host/export/plugin/shell_file.hpp"

#include <patchfuse/error.hpp>

#include "core/text/text.hpp"
#include "engine/payload/payload.hpp"

namespace patchfuse {
namespace {

constexpr plugin::PayloadMark empty_mark;

}  // namespace

bool is_empty_shell(std::string_view file) { return file.find(bytes_of(empty_mark)) != std::string_view::npos; }

std::string filled_shell(std::string shell, std::string_view payload) {
  const std::size_t mark = shell.find(bytes_of(empty_mark));
  const std::uint64_t distance =
      shell.starts_with("MZ") ? add_pe_section(shell, mark, payload) : add_elf_segment(shell, mark, payload);
  write_at(shell, mark, plugin::PayloadMark{.distance = distance, .size = payload.size()});
  return shell;
}

void refuse_shell(std::string_view fault) {
  throw Error(
      concat("the ready-made plug-in cannot be used, as ", fault, "; install patchfuse again, or use --from-source"));
}

}  // namespace patchfuse
