#include "jit/cpp/support_code.hpp"

#include <algorithm>
#include <utility>

#include "core/text/text.hpp"
#include "embedded/aligned_floats.hpp"
#include "embedded/balance.hpp"
#include "embedded/frames.hpp"
#include "embedded/frames_maths.hpp"
#include "embedded/lane_moves.hpp"
#include "embedded/moves.hpp"
#include "embedded/scan_table.hpp"
#include "embedded/settler.hpp"
#include "embedded/simd.hpp"
#include "embedded/transport.hpp"

namespace patchfuse {
namespace {

bool needs_frames_maths(const Instruction& instruction) {
  const std::string_view spelling = operation(instruction.op).in_cpp;
  const bool is_in_it =
      spelling.size() > 1 &&
      std::string_view(embedded::frames_maths).find(concat(" double ", spelling, "(")) != std::string_view::npos;
  return is_in_it || instruction.action == Action::piece;
}

bool moves_lanes(const Instruction& instruction) {
  constexpr std::array moves{Action::part,    Action::join,  Action::to_dealt,
                             Action::to_time, Action::later, Action::lane};
  return std::ranges::count(moves, instruction.action) > 0;
}

std::vector<std::string_view> headers_for(const Plan& plan, const ColdCode& cold, const InsertText& inserts) {
  std::vector<const Function*> functions{&cold.prepare, &cold.update, &cold.start};
  for (const Kernel* kernel : {&plan.steady, &plan.general}) {
    for (const Kernel::Piece& piece : kernel->pieces) functions.push_back(&piece.function);
  }
  const auto any_instruction = [&functions](bool (*test)(const Instruction&)) {
    return std::ranges::any_of(functions,
                               [test](const Function* function) { return std::ranges::any_of(*function, test); });
  };
  std::vector<std::string_view> headers{embedded::transport, embedded::simd, embedded::frames};
  if (any_instruction(needs_frames_maths)) headers.emplace_back(embedded::frames_maths);
  if (plan.rest.has_cells() || !plan.rest.lines.empty())
    headers.insert(headers.end(), {embedded::balance, embedded::settler});
  if (any_instruction(moves_lanes)) headers.insert(headers.end(), {embedded::moves, embedded::lane_moves});
  if (!plan.storage.filled_tables.empty()) headers.emplace_back(embedded::scan_table);
  if (!plan.live.lines.empty()) headers.emplace_back(embedded::aligned_floats);
  const auto add = [&headers](std::string_view header) {
    if (std::ranges::count(headers, header) == 0) headers.push_back(header);
  };
  std::ranges::for_each(inserts.sources, add);
  for (const FirDesign* design : inserts.designs) add(design->source);
  return headers;
}

}  // namespace

SupportCode::SupportCode(const Plan& plan, const ColdCode& cold, const InsertText& inserts)
    : SupportCode(headers_for(plan, cold, inserts)) {}

SupportCode::SupportCode(const std::vector<std::string_view>& headers) {
  std::set<std::string> includes{"#include <array>", "#include <limits>"};
  std::string macros;
  for (const std::string_view header : headers) {
    bool in_body = false;
    bool in_condition = false;
    for (const std::string_view line : split(header, "\n")) {
      if (line.starts_with("namespace patchfuse::runtime") || line.starts_with("}  // namespace patchfuse::runtime")) {
        in_body = line.starts_with("namespace");
      } else if (in_body) {
        if (line.find("NOLINT") == std::string_view::npos && !(line.empty() && body.ends_with("\n\n")))
          body += concat(line, "\n");
      } else if (in_condition || line.starts_with("#if") || line.starts_with("//")) {
        in_condition = !line.starts_with("#endif");
        macros += concat(line, in_condition ? "\n" : "\n\n");
      } else if (line.starts_with("#include <")) {
        includes.emplace(line);
      }
    }
  }
  preamble = concat(join({includes.begin(), includes.end()}, "\n"), "\n\n", macros);
}

std::set<std::string> SupportCode::functions() const {
  std::set<std::string> found = words();
  std::erase_if(found,
                [this](const std::string& word) { return body.find(concat(" ", word, "(")) == std::string::npos; });
  return found;
}

std::set<std::string> SupportCode::words() const {
  std::set<std::string> found;
  for (const std::string_view line : split(body, "\n")) {
    std::string word;
    for (const char character : concat(line.substr(0, line.find("//")), " ")) {
      if (is_letter(character) || is_digit(character) || character == '_') {
        word += character;
      } else {
        found.insert(std::exchange(word, {}));
      }
    }
  }
  return found;
}

}  // namespace patchfuse
