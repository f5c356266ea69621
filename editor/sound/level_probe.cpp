#include "editor/sound/level_probe.hpp"

#include "core/lower/lower.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/files/file_parameters.hpp"
#include "editor/sound/rerouting.hpp"
#include "host/library.hpp"
#include "jit/jit_runner.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

std::string port_of_turn(std::size_t turn) { return concat("turn", turn); }

}  // namespace

// Each turn keeps the largest value since it last came round. A low is kept as the largest of the negated signal.
NodeType LevelProbe::scanner_type() const {
  Names inputs;
  for (std::size_t i = 0; i < turns_.size(); ++i) inputs.push_back(port_of_turn(i));
  const auto build = [turns = turns_](NodeContext& node) {
    const State turn = node.state();
    turn.advance(select(turn.value() < static_cast<double>(turns.size()) - 1.5, turn.value() + 1, 0));
    Signal output = 0;
    for (std::size_t i = 0; i < turns.size(); ++i) {
      const Signal input = finite_or_zero(node.input(port_of_turn(i)));
      const Signal signed_value = turns[i].reading == Reading::low ? -input : input;
      const Signal value = turns[i].reading == Reading::peak ? abs(input) : signed_value;
      const State kept = node.state();
      const Comparison its_turn = abs(turn.value() - static_cast<double>(i)) < 0.5;
      const Signal highest = max(value, kept.value());
      kept.advance(select(its_turn, value, highest));
      output = select(its_turn, highest, output);
    }
    node.output(output);
  };
  return {
      .name = "editor_peak_scanner", .category = Category::level, .build = build, .ports = [inputs](const Settings&) {
        return Ports{inputs};
      }};
}

NodeType LevelProbe::scan(Patch& patch) {
  const Diagram diagram(patch);
  const std::string scanner = free_name(patch, "scanner");
  const auto add_turn = [&](const std::string& name, Reading reading, const std::vector<Endpoint>& sources) {
    for (const Endpoint& source : sources) patch.wires.push_back({source, {scanner, port_of_turn(turns_.size())}});
    turns_.push_back({name, reading});
  };
  const auto sources_of = [&diagram](const Endpoint& target) {
    std::vector<Endpoint> sources;
    for (const Cable& cable : diagram.cables) {
      if (cable.wire.to == target) sources.push_back(cable.wire.from);
    }
    return sources;
  };
  const auto add_swing = [&](const Endpoint& target) {
    const std::vector<Endpoint> sources = sources_of(target);
    if (sources.empty()) return;
    for (const Reading reading : {Reading::high, Reading::low}) add_turn(to_string(target), reading, sources);
  };
  patch.wires.clear();
  for (const Cable& cable : diagram.cables) patch.wires.push_back(cable.wire);
  for (const std::string& port : diagram.faces.back().ports.inputs)
    add_turn("out", Reading::peak, sources_of({"out", port}));
  for (const Face& face : diagram.faces) {
    for (const std::string& port : face.ports.outputs) add_turn(face.name(), Reading::peak, {{face.name(), port}});
    if (has_a_curve(face) && !face.ports.inputs.empty()) add_swing({face.name(), face.ports.inputs.front()});
    for (const Parameter* knob : face.all_knobs()) add_swing({face.name(), knob->name});
  }
  std::ranges::for_each(patch.nodes, make_plain);  // Or each tap would need a resampler.

  NodeType type = scanner_type();
  patch.add(scanner, type.name);
  send_to_out(patch, {{scanner}});
  return type;
}

LevelProbe::LevelProbe(Patch patch, double sample_rate, const Trail& trail) {
  Registry types;
  for (const NodeType* known : node_types().types()) types.add(*known);
  change_own_copy(patch, trail, Route::straight_out, [&](Patch& shown) { types.add(scan(shown)); });
  Report report("");
  const Graph graph = resolve_patch(patch, report, types);
  report.throw_if_failed();
  processor_.emplace(make_jit_runner(*lower(graph, {sample_rate}, report), {sample_rate, 2}, 1, Effort::quick));
}

void LevelProbe::measure(Block input, std::size_t frames, Levels& levels, const Block& sidechain) {
  const std::array<float*, 2> sides{input[0].data(), input[1].data()};
  const std::array<const float*, 2> keys{sidechain[0].data(), sidechain[1].data()};
  processor_->process(sides.data(), keys.data(), sides.data(), static_cast<int>(frames));
  for (std::size_t i = 0; i < frames; ++i, ++frames_) {
    const auto& [name, reading] = turns_[frames_ % turns_.size()];
    const float value = std::max(input[0][i], input[1][i]);
    if (reading == Reading::peak) {
      levels[name] = std::max(levels[name], value);
    } else if (reading == Reading::high) {
      last_high_ = value;
    } else if (frames_ >= turns_.size()) {  // The first round also holds the 0 that each state starts from.
      Swing& swing = swings_[name];
      swing = {std::min(swing.low, -value), std::max(swing.high, last_high_), (last_high_ - value) / 2};
    }
  }
}

Swings LevelProbe::take_swings() { return std::exchange(swings_, {}); }

}  // namespace patchfuse::editor
