#include "core/patch/comments.hpp"
#include "core/patch/named_files.hpp"
#include "editor/model/diagram/layout.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/exposed.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "editor/model/nesting/groups.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

/// Puts the nodes of an inner patch in the place of the node that runs it.
class Ungrouping {
 public:
  Ungrouping(Patch& patch, const std::string& name)
      : patch_(patch),
        outside_(patch),
        face_(*outside_.find(name)),
        inner_(patch_run_by(patch, face_.written)),
        knobs_(offered_knobs(inner_)) {}

  Regrouped run() {
    refuse_what_would_change();
    const Names faults_before = errors_in(patch_);
    // The knobs that the inner patch hides stay hidden.
    if (inner_.expose && !patch_.expose) patch_.expose = exposed_knobs(patch_, outside_);
    take_values();
    if (inner_.file != patch_.file) move_patch(inner_, patch_.file, node_types());
    adopt_patches(patch_, inner_);
    place_unplaced(inner_);
    const Diagram inside(inner_);
    take_nodes(inside);
    take_knobs();
    take_wires(inside);
    for (const std::string& name : result_.added) step_aside(patch_, name);
    drop_patch_if_unused();
    if (const Names faults = errors_in(patch_); faults_before.empty() && !faults.empty()) refuse(faults.front());
    return result_;
  }

 private:
  [[noreturn]] void refuse(const std::string& reason) const {
    throw Error(concat(quote(face_.name()), " cannot be ungrouped: ", reason, "."));
  }

  void refuse_what_would_change() const {
    const Diagram inside(inner_);
    if (face_.bypass) refuse("it is bypassed, and its nodes would not be");
    if (is_doubled(face_))
      refuse("it runs on the left and on the right with one set of knobs, which loose nodes cannot do");
    if (inside.cables.size() != inner_.wires.size()) refuse("a wire inside it has a loose end");
    for (const Wire& wire : patch_.wires) {
      if ((wire.from.node == face_.name() || wire.to.node == face_.name()) && !outside_.spelt_out(wire))
        refuse("one of its wires has a loose end");
    }
    for (const auto& [key, inner_knob] : knobs_) {
      const Endpoint knob{face_.name(), key};
      const bool wired = std::ranges::find(patch_.wires, knob, &Wire::to) != patch_.wires.end();
      const bool turned = macro_turning(patch_, knob) != nullptr;
      if (inner_knob.port.empty() && (wired || turned))
        refuse(
            concat(wired ? "a wire" : "a macro", " turns its macro ", quote(key), ", which only works from outside"));
    }
  }

  void take_values() {
    for (const Assignment& given : patch_.find(face_.name())->parameters) {
      if (knobs_.contains(given.name)) write_value(inner_, knobs_.at(given.name), given.value);
    }
    // Running on both sides may be a default that rests on the inner patch being stereo.
    for (const Face& face : Diagram(inner_).faces) {
      if (is_doubled(face)) inner_.find(face.name())->set("channels", "stereo");
    }
    for (const char* flag : {"oversample", "antialias"}) {
      const Assignment* given = face_.written.find(flag);
      for (const Face& face : given == nullptr ? std::vector<Face>() : Diagram(inner_).faces) {
        if (takes_flag(face, flag)) inner_.find(face.name())->set(flag, given->value);
      }
    }
  }

  static bool takes_flag(const Face& face, std::string_view flag) {
    if (face.type == nullptr || face.written.find(flag) != nullptr) return false;
    if (!use_of(face.written).empty()) return true;
    return flag == "oversample" ? wants_oversampling(*face.type) : find_parameter(*face.type, flag) != nullptr;
  }

  void take_nodes(const Diagram& inside) {
    NodeSet all;
    for (const Node& node : inner_.nodes) all.insert(node.name);
    const Box from = all.empty() ? face_.box : bounds_of(inside, all);
    const double level = all.empty() ? 0 : inner_.layout[inner_.nodes.front().name].y;
    const Position offset{face_.box.x - from.x, face_.box.y - level};
    for (const Note& note : inner_.notes)
      patch_.notes.push_back({note.text, {note.position.x + offset.x, note.position.y + offset.y}});
    patch_.layout.erase(face_.name());
    for (auto& [name, position] : patch_.layout) {
      if (position.x >= face_.box.right()) position.x += std::max(from.width - face_.box.width, 0.0);
    }
    // The old node keeps its name until the end, so that no wire can be taken for one of a new node.
    std::ptrdiff_t place = patch_.find(face_.name()) - patch_.nodes.data();
    for (Node node : inner_.nodes) {
      const std::string key = comment_key(node);
      const Position position = inner_.layout[node.name];
      node.name = new_names_[node.name] = free_name(patch_, node.name);
      if (inner_.comments.contains(key)) patch_.comments[comment_key(node)] = inner_.comments[key];
      patch_.layout[node.name] = {position.x + offset.x, position.y + offset.y};
      result_.added.insert(node.name);
      patch_.nodes.insert(patch_.nodes.begin() + place++, std::move(node));
    }
    patch_.nodes.erase(patch_.nodes.begin() + place);
  }

  [[nodiscard]] Endpoint renamed(const Endpoint& end) const {
    return {new_names_.contains(end.node) ? new_names_.at(end.node) : end.node, end.port};
  }

  void take_knobs() {
    std::map<std::string, std::string> macro_names;
    for (Macro macro : inner_.macros) {
      const std::string stem = macro.name;
      macro.name = free_macro_name(patch_, stem);
      for (Turn& turn : macro.turns) turn.knob = renamed(turn.knob);
      macro_names[stem] = macro.name;
      patch_.macros.push_back(std::move(macro));
    }
    KnobMoves listed;
    for (const auto& [key, knob] : knobs_) {
      const std::string old_knob = concat(face_.name(), ".", key);
      result_.moves[old_knob] = knob.port.empty() ? Endpoint{macro_names[knob.node]} : renamed(knob);
      // A macro is exposed without being listed.
      listed[old_knob] = knob.port.empty() ? std::nullopt : result_.moves[old_knob];
    }
    follow_knobs(patch_, listed);
    for (Control control : inner_.controls) {
      control.knob = renamed(control.knob);
      if (patch_.find_control(control.knob) == nullptr) patch_.controls.push_back(control);
    }
  }

  /// Each port of the old node is a junction, where the wires of one side meet those of the other.
  void take_wires(const Diagram& inside) {
    const auto junction = [this](std::string_view side, const Names& ports, const std::string& port) {
      return Endpoint{face_.name(), concat(side, port.empty() ? 0 : std::ranges::find(ports, port) - ports.begin())};
    };
    std::vector<Wire> written = std::exchange(patch_.wires, {});
    for (const Cable& cable : inside.cables) written.push_back(cable.wire);
    const std::size_t outer_wires = written.size() - inside.cables.size();
    const Diagram now(patch_);
    for (std::size_t i = 0; i < written.size(); ++i) {
      Wire wire = written[i];
      if (i < outer_wires) {
        if (wire.from.node == face_.name()) wire.from = junction("out", face_.ports.outputs, wire.from.port);
        if (wire.to.node == face_.name()) wire.to = junction("in", face_.ports.inputs, wire.to.port);
      } else {
        const std::string key = comment_key(inside.shortened(wire));
        wire.from = wire.from.node == "in" ? junction("in", inside.faces.front().ports.outputs, wire.from.port)
                                           : renamed(wire.from);
        wire.to =
            wire.to.node == "out" ? junction("out", inside.faces.back().ports.inputs, wire.to.port) : renamed(wire.to);
        wire = now.shortened(wire);
        if (inner_.comments.contains(key)) patch_.comments[comment_key(wire)] = inner_.comments[key];
      }
      if (!has_wire(now, wire)) patch_.wires.push_back(wire);
    }
    for (const char* port : {"in0", "in1", "out0", "out1"}) dissolve({face_.name(), port});
  }

  [[nodiscard]] bool has_wire(const Diagram& diagram, const Wire& wire) const {
    const auto whole = [&diagram](Wire spelt) {
      const Face* source = diagram.find(spelt.from.node);
      const Face* target = diagram.find(spelt.to.node);
      if (source != nullptr && spelt.from.port.empty() && source->find_output(""))
        spelt.from.port = source->ports.outputs.front();
      if (target != nullptr) spelt.to.port = target->find_target(spelt.to.port).value_or(spelt.to.port);
      return spelt;
    };
    return std::ranges::find(patch_.wires, whole(wire), whole) != patch_.wires.end();
  }

  void dissolve(const Endpoint& junction) {
    std::vector<Wire> joined;
    for (const Wire& into : patch_.wires) {
      if (into.to != junction) continue;
      for (const Wire& onward : patch_.wires) {
        if (onward.from == junction) joined.push_back({into.from, onward.to});
      }
    }
    const Diagram diagram(patch_);
    if (std::ranges::any_of(joined, [&](const Wire& wire) { return has_wire(diagram, wire); }))
      return keep_as_node(junction);
    std::erase_if(patch_.wires, [&](const Wire& wire) { return wire.from == junction || wire.to == junction; });
    patch_.wires.insert(patch_.wires.end(), joined.begin(), joined.end());
  }

  /// A wire that is stated twice counts once, so a signal that arrives by two ways needs a node on one of them.
  void keep_as_node(const Endpoint& junction) {
    const Endpoint node{free_name(patch_, face_.name() + "_port")};
    patch_.add(node.node, "gain");
    patch_.layout[node.node] = {face_.box.x, face_.box.y};
    result_.added.insert(node.node);
    for (Wire& wire : patch_.wires) {
      if (wire.from == junction) wire.from = node;
      if (wire.to == junction) wire.to = node;
    }
  }

  void drop_patch_if_unused() {
    const std::string use = use_of(face_.written);
    Patch others = patch_;
    // A patch that no node runs may still need it.
    for (const InnerPatch& other : patch_.patches) {
      if (other.name != use) others.add("", std::string(patch_type_name)).set("use", other.name);
    }
    if (!needed_patches(others).contains(use))
      std::erase_if(patch_.patches, [&](const InnerPatch& other) { return other.name == use; });
  }

  Patch& patch_;
  const Diagram outside_;
  const Face& face_;
  Patch inner_;
  const std::map<std::string, Endpoint> knobs_;
  std::map<std::string, std::string> new_names_;
  Regrouped result_;
};

}  // namespace

Regrouped ungroup_node(Patch& patch, const std::string& name) { return Ungrouping(patch, name).run(); }

}  // namespace patchfuse::editor
