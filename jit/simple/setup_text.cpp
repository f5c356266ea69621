#include "jit/simple/setup_text.hpp"

#include "jit/simple/statements.hpp"

namespace patchfuse {
namespace {

/// By the index of each insert, or with `moving_only` of each whose controls follow a knob.
std::map<std::uint32_t, std::vector<ValueId>> insert_controls(const Members& members, bool moving_only) {
  const auto moves = [&members](ValueId id) { return members.program[id].rate == Rate::control; };
  std::map<std::uint32_t, std::vector<ValueId>> all;
  for (const auto& [index, name] : members.inserts.members) {
    const std::vector<ValueId>& controls = members.program.inserts[index].controls;
    if (!moving_only || std::ranges::any_of(controls, moves)) all[index] = controls;
  }
  return all;
}

}  // namespace

std::string prepare_text(const Members& members) {
  const Program& program = members.program;
  const std::map<std::uint32_t, std::vector<ValueId>> inserts = insert_controls(members, false);
  std::vector<ValueId> wanted{program.latency};
  for (const auto& [id, name] : members.lengths) wanted.push_back(id);
  for (const auto& [line, past] : members.pasts) {
    if (!past.size) wanted.push_back(past.reach);
  }
  for (const auto& [index, controls] : inserts) wanted.insert(wanted.end(), controls.begin(), controls.end());
  Statements code(members, 4);
  code.stem = "frames";
  if (!insert_controls(members, true).empty()) code.line("for (Knob& each : knobs_) each.aim(0);");
  code.work_out(wanted);
  const auto whole = [&](ValueId id) {
    if (program[id].op == Op::constant) return members.length(id);
    return concat("static_cast<std::size_t>(", code.use(id), ")");
  };
  if (program[program.latency].op != Op::constant)
    code.line(concat("latency_ = static_cast<int>(", code.use(program.latency), ");"));
  for (const auto& [id, name] : members.lengths) code.line(concat(name, " = ", whole(id), ";"));
  for (const auto& [line, past] : members.pasts) {
    if (!past.size) code.line(concat(past.name, ".make_room(", whole(past.reach), ");"));
  }
  for (const auto& [index, controls] : inserts) code.line(members.inserts.open(index, code.use_all(controls)));
  return std::move(code.text);
}

std::string update_text(const Members& members) {
  const std::map<std::uint32_t, std::vector<ValueId>> inserts = insert_controls(members, true);
  std::vector<ValueId> wanted;
  wanted.reserve(members.coefficients.size());
  for (const auto& [id, name] : members.coefficients) wanted.push_back(id);
  for (const auto& [index, controls] : inserts) wanted.insert(wanted.end(), controls.begin(), controls.end());
  Statements code(members, 4);
  code.work_out(wanted, members.coefficients);
  for (const auto& [index, controls] : inserts) code.line(members.inserts.tune(index, code.use_all(controls)));
  return std::move(code.text);
}

}  // namespace patchfuse
