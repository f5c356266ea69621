#include "editor/model/reshaping/reshape.hpp"

#include <cmath>

#include "core/patch/comments.hpp"
#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "editor/model/edits/placing.hpp"
#include "editor/model/reshaping/counterparts.hpp"
#include "editor/model/reshaping/drawing.hpp"

namespace patchfuse::editor {
namespace {

/// Brings the rest of a patch into line with a node that has been changed.
class Reshaping {
 public:
  Reshaping(Patch& patch, const std::string& name) : patch_(patch), before_(patch), was_(*before_.find(name)) {}

  [[nodiscard]] const Face& was() const { return was_; }

  /// Moves the node's values to their new names, and drops those that the type has no use for.
  void carry_values(const NodeType& type, const ParameterPairs& pairs) {
    Node& node = *patch_.find(was_.name());
    for (Assignment given : std::exchange(node.parameters, {})) {
      const std::string old_name = given.name;
      if (pairs.contains(old_name)) given.name = pairs.at(old_name);
      const Parameter* parameter = pairs.contains(old_name) ? find_parameter(type, given.name) : nullptr;
      Settings::Entry unused;
      const bool is_taken = parameter != nullptr && parse_entry(*parameter, given.value, unused).empty();
      const bool is_quality = old_name == "oversample" || old_name == "antialias";
      const bool is_moot = is_quality && was_.is_shaper() && !wants_oversampling(type);
      if (is_moot) continue;
      is_taken || old_name == "bypass" || old_name == "oversample" ? node.parameters.push_back(given)
                                                                   : lose_value(old_name, given.value);
    }
  }

  void keep_default_levels(const NodeType& type, const ParameterPairs& pairs) {
    for (const Parameter* old : was_.all_knobs()) {
      const Parameter* knob = pairs.contains(old->name) ? find_parameter(type, pairs.at(old->name)) : nullptr;
      if (knob == nullptr || !knob->twin.empty() || was_.written.find(old->name) != nullptr) continue;
      if (is_level(*was_.type, *old) && is_level(type, *knob) && knob->initial != old->initial)
        patch_.find(was_.name())->set(knob->name, value_text(*knob, old->initial, "dB", Digits::fine));
    }
  }

  /// For a node that is now drawn. The values that it had to drop live on in its points.
  void keep_shape() {
    const std::optional<nodes::CurveFit> fit = shape_of(was_);
    if (!fit) return;
    for (const Assignment& setting : fit->settings) patch_.find(was_.name())->set(setting.name, setting.value);
    lost.clear();
    if (fit->is_faithful()) return;
    lost.push_back(concat("the exact shape of ", was_.name(), " (it is within ",
                          format_significant(100 * fit->error, 2), "% for inputs up to ", fit->reach, ")"));
  }

  /// A value that the new setting has no use for would only raise a warning, or an error.
  void drop_idle_values(const Face& now) {
    for (const Parameter& old : was_.type->parameters) {
      const Parameter* parameter = find_parameter(*now.type, old.name);
      if (!applies(old, was_.settings) || (parameter != nullptr && applies(*parameter, now.settings))) continue;
      Node& node = *patch_.find(was_.name());
      if (const Assignment* given = node.find(old.name)) lose_value(old.name, given->value);
      node.erase(old.name);
    }
  }

  /// Splits are sorted, so a new one outside its neighbours would hand their bands to other chains.
  void fit_new_splits(const Face& now) {
    std::vector<double> old_splits;
    for (const std::string& knob : was_.splits()) old_splits.push_back(was_.settings.number(knob));
    std::ranges::sort(old_splits);
    std::size_t passed = 0;
    double lower = 0;
    for (const std::string& name : was_.splits().empty() ? Names() : now.splits()) {
      if (contains(was_.splits(), name)) {
        lower = old_splits[passed++];
        continue;
      }
      const Parameter& knob = *now.find_knob(name);
      const double upper = passed < old_splits.size() ? old_splits[passed] : knob.maximum;
      const double wanted = now.settings.number(name);
      const bool is_between = lower < wanted && wanted < upper;
      lower = is_between ? wanted : std::sqrt(std::max(lower, knob.minimum) * upper);
      if (!is_between) patch_.find(was_.name())->set(name, value_text(knob, lower, ""));
    }
  }

  /// Call it once the node has all its values.
  KnobMoves follow(const ParameterPairs& pairs) {
    const Diagram after(patch_);
    const Face& now = *after.find(was_.name());
    KnobMoves moves;
    for (const Parameter* old : was_.all_knobs()) {
      const Endpoint knob{was_.name(), old->name};
      const bool is_kept = pairs.contains(old->name) && now.find_knob(pairs.at(old->name)) != nullptr;
      moves[to_string(knob)] = is_kept ? std::optional(Endpoint{knob.node, pairs.at(old->name)}) : std::nullopt;
      if (!is_kept) std::ranges::move(controls_of(patch_, knob), std::back_inserter(lost));
    }
    const std::vector<Wire> wires = std::exchange(patch_.wires, {});
    follow_knobs(patch_, moves);
    follow_wires(wires, after, moves);
    refit_ranges(patch_, was_.name());
    return moves;
  }

  Losses lost;

 private:
  void lose_value(const std::string& parameter, const std::string& value) {
    lost.push_back(concat(was_.name(), ".", parameter, " (", value, ")"));
  }

  void follow_wires(const std::vector<Wire>& wires, const Diagram& after, const KnobMoves& moves) {
    const std::string& name = was_.name();
    const Face& now = *after.find(name);
    Names wired;
    for (const Cable& cable : before_.cables_from(name)) wired.push_back(cable.wire.from.port);
    const auto has_wire = [&](const Wire& whole) {
      return std::ranges::any_of(patch_.wires, [&](const Wire& wire) { return after.spelt_out(wire) == whole; });
    };
    std::vector<std::pair<Wire, Wire>> dropped;  // Each with the wire that would make up for it.
    for (const Wire& wire : wires) {
      const std::optional<Wire> old = before_.spelt_out(wire);
      if (!old || (old->from.node != name && old->to.node != name)) {
        patch_.wires.push_back(wire);
        continue;
      }
      const Heirs sources =
          old->from.node == name ? heirs_of_output(was_, now, old->from.port, wired) : Heirs{{old->from.port}};
      const Names targets = targets_for(old->to, now, moves);
      if (sources.ports.empty() || targets.empty())
        dropped.emplace_back(*old, Wire{{name, sources.merged_into}, old->to});
      for (const std::string& output : sources.ports) {
        for (const std::string& input : targets) {
          const Wire whole{{old->from.node, output}, {old->to.node, input}};
          if (has_wire(whole)) continue;
          patch_.wires.push_back(after.spelt_out(wire) == whole ? wire : after.shortened(whole));
          move_comment(patch_, comment_key(wire), comment_key(patch_.wires.back()));
        }
      }
    }
    Losses cut;
    for (const auto& [old, substitute] : dropped) {
      if (!has_wire(substitute)) cut.push_back("the wire " + text_of(before_, old));
    }
    lost.insert(lost.begin(), cut.begin(), cut.end());  // These are heard most, and a long list is cut short.
  }

  [[nodiscard]] Names targets_for(const Endpoint& end, const Face& now, const KnobMoves& moves) const {
    if (end.node != was_.name()) return {end.port};
    const auto move = moves.find(to_string(end));
    if (move == moves.end()) return heirs_of_input(was_, now, end.port).ports;
    const std::optional<Endpoint>& knob = move->second;
    return knob ? Names{knob->port} : Names();
  }

  Patch& patch_;
  const Diagram before_;
  const Face& was_;
};

ParameterPairs namesakes_in(const NodeType& type) {
  ParameterPairs pairs;
  for (const Parameter& parameter : type.parameters) pairs[parameter.name] = parameter.name;
  return pairs;
}

/// As "gain" and "gain_2" are for a gain.
bool has_default_name(const Node& node) {
  if (!node.name.starts_with(node.type + "_")) return node.name == node.type;
  const std::string number = node.name.substr(node.type.size() + 1);
  return !number.empty() && std::ranges::all_of(number, is_digit);
}

}  // namespace

Retyped retype_node(Patch& patch, const std::string& name, const NodeType& type) {
  if (node_called(patch, name).type == type.name) return {name, {}, {}};
  Reshaping reshaping(patch, name);
  const Face& was = reshaping.was();
  const ParameterPairs pairs = was.type != nullptr ? pair_parameters(*was.type, type) : namesakes_in(type);
  patch.find(name)->type = type.name;
  reshaping.carry_values(type, pairs);
  reshaping.keep_default_levels(type, pairs);
  if (points_parameter(&type) != nullptr) reshaping.keep_shape();
  take_suggestions(*patch.find(name), type);
  Retyped result{name, reshaping.follow(pairs), {}};
  result.lost = reshaping.lost;
  if (!was.splits().empty())
    result.lost.insert(result.lost.begin(), concat("the bands of ", name, " (each wire now has the whole sound)"));
  if (was.role().blend.empty()) add_dry_wire(patch, name);
  if (!has_default_name(was.written)) return result;

  result.name = free_name(patch, type.name);
  rename_node(patch, name, result.name);
  for (auto& [key, knob] : result.moves) {
    if (knob) knob->node = result.name;
  }
  return result;
}

Losses set_parameter(Patch& patch, const Endpoint& parameter, const std::optional<std::string>& value) {
  node_called(patch, parameter.node);
  Reshaping reshaping(patch, parameter.node);
  write_value(patch, parameter, value);
  const Face& was = reshaping.was();
  const Parameter* described = was.type == nullptr ? nullptr : find_parameter(*was.type, parameter.port);
  if (described == nullptr || described->kind == ParameterKind::knob) return {};
  const Diagram after(patch);
  const Face& now = *after.find(parameter.node);
  if (now.type == nullptr) return {};  // A slip in a file's name must not cost the node its values and its wires.
  reshaping.drop_idle_values(now);
  reshaping.fit_new_splits(now);
  reshaping.follow(namesakes_in(*now.type));
  return reshaping.lost;
}

}  // namespace patchfuse::editor
