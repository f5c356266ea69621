#include "jit/simple/passages.hpp"

#include <limits>

#include "core/ir/routine.hpp"
#include "core/text/identifiers.hpp"

namespace patchfuse {
namespace {

std::string side_name(std::size_t channel) { return channel == 0 ? "left" : "right"; }

}  // namespace

Labels::Labels(Program& program, const std::vector<BuiltNode>& nodes) : program_(program) {
  for (const BuiltNode& built : nodes) built_[built.origin] = &built;
  std::map<std::string, int> namesakes;
  for (const std::string& name : program.origins) ++namesakes[name];
  for (std::uint32_t origin = 0; origin < program.origins.size(); ++origin) {
    const std::string& name = program.origins[origin];
    const bool is_twin = namesakes[name] > 1 && built_.contains(origin);
    const std::string stem = lowercase(to_identifier(name));
    stems_.push_back(is_twin ? concat(stem, "_", side_name(built_.at(origin)->node.channel)) : stem);
  }
  for (const ValueId id : find_live(program, program.roots).values) {
    const Value& source = program[guarded_value(program, id).value_or(id)];
    if (&source == &program[id] || (source.op != Op::input && source.op != Op::sidechain)) continue;
    const std::string& name = stem(program[id].origin);
    outputs_[id] = {program.roots.outputs.size() > 1 ? concat(name, "_", side_name(source.index)) : name};
  }
  for (const BuiltNode& built : nodes) name_outputs(program, built);
}

void Labels::name_outputs(Program& program, const BuiltNode& built) {
  for (std::size_t port = 0; port < built.outputs.size(); ++port) {
    const Phases& phases = built.outputs[port];
    const std::string suffix = built.outputs.size() > 1 ? "_" + built.node.ports.outputs[port] : "";
    for (std::size_t phase = 0; phase < phases.size(); ++phase) {
      if (program.rate_of(phases[phase]) != Rate::audio) continue;
      const ValueId id = program.id(phases[phase]);
      outputs_of_[built.origin].push_back(id);
      outputs_.try_emplace(
          id, Output{stem(built.origin) + suffix, phases.size() > 1 ? std::optional(phase) : std::nullopt});
    }
  }
}

std::optional<std::string> Labels::output_name(ValueId id, bool whole) const {
  const auto found = outputs_.find(id);
  if (found == outputs_.end()) return std::nullopt;
  const Output& output = found->second;
  return whole || !output.phase ? output.name : concat(output.name, "_", *output.phase);
}

std::string Labels::signal_name(ValueId id) const {
  const std::uint32_t origin = program_[id].origin;
  const bool arrives = built_.contains(origin) && id < built_.at(origin)->first;
  return output_name(id).value_or(stem(origin) + (arrives ? "_in" : ""));
}

std::vector<Passage> Labels::passages(const std::vector<ValueId>& values) const {
  std::multimap<ValueId, Passage> found;
  std::set<std::uint32_t> seen;
  Passage* last = nullptr;
  for (const ValueId id : values) {
    const std::uint32_t origin = program_[id].origin;
    const BuiltNode* built = built_.contains(origin) && id < built_.at(origin)->end ? built_.at(origin) : nullptr;
    if (last == nullptr || last->origin != origin || last->built != built)
      last = &found.emplace(id, Passage{origin, built})->second;
    (built == nullptr || id < built->first ? last->arriving : last->own).push_back(id);
    seen.insert(origin);
  }
  const auto is_printed = [&values](ValueId id) { return std::ranges::binary_search(values, id); };
  std::multimap<ValueId, Passage> idle;
  for (const auto& [origin, outputs] : outputs_of_) {
    if (!seen.contains(origin) && std::ranges::any_of(outputs, is_printed))
      idle.emplace(built_.at(origin)->first, Passage{origin, built_.at(origin)});
  }
  idle.merge(found);
  std::vector<Passage> all;
  all.reserve(idle.size());
  for (auto& [start, passage] : idle) all.push_back(std::move(passage));
  return all;
}

std::string Labels::title(const Passage& passage) const {
  const std::string& name = program_.origins[passage.origin];
  if (passage.built == nullptr) return name;
  const GraphNode& node = passage.built->node;
  Names settings{node.written.type};
  for (const Assignment& setting : node.written.parameters) {
    constexpr std::size_t longest_setting = 200;
    const auto knob = node.knobs.find(setting.name);
    const bool moves =
        knob != node.knobs.end() && (program_.knobs[knob->second].exposed || node.turnings.contains(setting.name));
    if (!moves && setting.value.size() <= longest_setting)
      settings.push_back(concat(setting.name, ": ", setting.value));
  }
  const bool is_twin = stem(passage.origin) != lowercase(to_identifier(name));
  return concat(name, is_twin ? ", " + side_name(node.channel) : "", " (", join(settings, ", "), ")");
}

std::optional<ValueId> guarded_value(const Program& program, ValueId id) {
  const Value& value = program[id];
  if (value.op != Op::if_less) return std::nullopt;
  const Value& size = program[value.args[0]];
  const Value& otherwise = program[value.args[3]];
  const bool of_itself = size.op == Op::abs && (size.args[0] == value.args[2] || value.args[0] == value.args[2]);
  const bool guards = of_itself && program[value.args[1]].number == std::numeric_limits<float>::max() &&
                      otherwise.op == Op::constant && otherwise.number == 0;
  return guards ? std::optional(value.args[2]) : std::nullopt;
}

std::vector<ValueId> printed_operands(const Program& program, ValueId id) {
  if (const std::optional<ValueId> guarded = guarded_value(program, id)) return {*guarded};
  const Value& value = program[id];
  if (value.op == Op::tap || value.op == Op::fir || value.op == Op::threaded) return {};
  if (value.op == Op::phased) return program.items(value.args[0]);
  if (value.op == Op::returned) return {program[value.args[0]].args[0]};
  if (value.op == Op::result) {
    const Value& call = program[value.args[0]];
    return call.op == Op::call ? arguments_of(program, value.args[0])[value.index] : program.items(call.args[0]);
  }
  return {value.operands().begin(), value.operands().end()};
}

std::vector<ValueId> printed_values(const Program& program, std::vector<ValueId> wanted,
                                    const std::function<bool(ValueId)>& is_known) {
  std::set<ValueId> found;
  while (!wanted.empty()) {
    const ValueId id = wanted.back();
    wanted.pop_back();
    if (program[id].op == Op::constant || is_known(id) || !found.insert(id).second) continue;
    for (const ValueId operand : printed_operands(program, id)) wanted.push_back(operand);
  }
  return {found.begin(), found.end()};
}

}  // namespace patchfuse
