#include "core/ir/verify.hpp"

#include <algorithm>
#include <bit>

#include "core/ir/analysis.hpp"
#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// Empty if there is none.
std::string_view fault_in(const Program& program, const Roots& roots, ValueId id) {
  const Value& value = program[id];
  Rate rate = operation(value.op).least_rate;
  for (const ValueId operand : value.operands()) {
    if (operand >= id) return "has an operand that comes after it";
    rate = std::max(rate, program[operand].rate);
  }
  if (rate != value.rate) return "has the wrong rate";
  if (is_knob(value.op) && value.index >= program.knobs.size()) return "names no knob";
  if (value.op == Op::state && value.index >= roots.next.size()) return "names no state";
  if (value.op == Op::variable) return "stands outside a routine";
  if (value.op == Op::call && value.index >= program.calls.size()) return "names no call";
  if (value.op == Op::insert && value.index >= program.inserts.size()) return "names no insert";
  if (value.op == Op::result && program[value.args[0]].op != Op::call) return "is of no call";
  if (value.op == Op::returned && program[value.args[0]].op != Op::insert) return "is from no insert";
  if (value.op == Op::tap) {
    if (value.index >= program.lines.size()) return "names no line";
    if (program[value.args[0]].rate > Rate::setup) return "has a delay that changes";
    if (!roots.sources[value.line()]) return "reads a line with no source";
  }
  if (value.has_table() && index_of(value.table) >= program.tables.size()) return "names no table";
  if (value.op == Op::lookup && !std::has_single_bit(program.tables[value.table].size()))
    return "has a table whose size is no power of two";
  const auto is_a_tap = [&program](ValueId operand) { return program[operand].op == Op::tap; };
  if (value.op == Op::fir && !std::ranges::all_of(value.operands(), is_a_tap)) return "does not read taps";
  return {};
}

}  // namespace

void verify(const Program& program, const Roots& roots, std::string_view pass) {
  std::vector<ValueId> wanted = roots.outputs;
  wanted.insert(wanted.end(), roots.next.begin(), roots.next.end());
  wanted.insert(wanted.end(), roots.probes.begin(), roots.probes.end());
  for (const std::optional<ValueId>& source : roots.sources) {
    if (source) wanted.push_back(*source);
  }
  if (std::ranges::any_of(wanted, [&program](ValueId id) { return index_of(id) >= program.size(); }))
    throw Error(concat("a fault in the compiler: after ", pass, ", a root is no value"));
  for (const ValueId id : with_operands(program, wanted)) {
    const std::string_view fault = fault_in(program, roots, id);
    if (fault.empty()) continue;
    throw Error(concat("a fault in the compiler: after ", pass, ", the ", operation(program[id].op).name, " %",
                       index_of(id), " ", fault));
  }
}

}  // namespace patchfuse
