#include "editor/canvas/gestures.hpp"

#include <cmath>

#include "editor/model/diagram/values.hpp"

namespace patchfuse::editor {
namespace {

class RubberBand final : public Gesture {
 public:
  RubberBand(Document& document, QPointF start)
      : document_(document), before_(document.selection().nodes), start_(start) {}

  void drag(const Pointer& pointer) override {
    overlay.rubber_band = QRectF(start_, pointer.at).normalized();
    NodeSet nodes = before_;
    for (const Face& face : document_.diagram().faces) {
      if (qt(face.box).intersects(*overlay.rubber_band)) nodes.insert(face.name());
    }
    document_.select({nodes});
  }

 private:
  Document& document_;
  NodeSet before_;
  QPointF start_;
};

class MoveNodes final : public Gesture {
 public:
  MoveNodes(Workspace& workspace, const Scene& scene, QPointF start)
      : workspace_(workspace), scene_(scene), last_(start) {}

  void drag(const Pointer& pointer) override {
    const QPoint offset = (pointer.at - last_).toPoint();
    last_ += offset;
    workspace_.arranging.nudge(position_at(offset));
    const Face* face = workspace_.document.selected_face();
    if (face == nullptr || !can_insert(*face)) return;
    overlay.drop_target = scene_.wire_near(pointer.at, drop_reach);
    if (!overlay.drop_target) overlay.drop_target = scene_.wire_near(qt(face->box.centre()), face->box.height / 2);
  }

  void drop() override {
    if (!overlay.drop_target) return;
    const std::string name = workspace_.document.selected_face()->name();
    workspace_.rewire("Insert", [&](Patch& patch) { insert_into(patch, name, *overlay.drop_target); });
  }

 private:
  Workspace& workspace_;
  const Scene& scene_;
  QPointF last_;
};

class TurnKnob final : public Gesture {
 public:
  TurnKnob(Workspace& workspace, const Face& face, const Parameter& knob, QPointF start)
      : workspace_(workspace),
        knob_{face.name(), knob.name},
        style_(shown_value(face, knob)),
        scale_(face, knob),
        position_(scale_.position_of(face.settings.number(knob.name))),
        last_(start) {}

  void drag(const Pointer& pointer) override {
    const QPointF movement = (pointer.at - std::exchange(last_, pointer.at)) * pointer.zoom;
    position_ = std::clamp(position_ + dial_travel(movement, pointer.modifiers), 0.0, 1.0);
    workspace_.setting.turn(knob_, scale_.value_at(position_), style_);
  }

 private:
  Workspace& workspace_;
  Endpoint knob_;
  std::string style_;
  DialScale scale_;
  double position_;
  QPointF last_;
};

class MoveRangeEnd final : public Gesture {
 public:
  MoveRangeEnd(Workspace& workspace, Endpoint knob, const Ring& ring, QPointF start)
      : workspace_(workspace), knob_(std::move(knob)), ring_(ring), end_(ring.end_near(start).value_or(End::to)) {}

  void drag(const Pointer& pointer) override {
    workspace_.setting.move_end(knob_, end_, ring_.value_towards(pointer.at));
  }

 private:
  Workspace& workspace_;
  Endpoint knob_;
  Ring ring_;
  End end_;
};

/// Draws a new wire from a fixed end, or moves the other end of a `lifted` one.
class DragWire final : public Gesture {
 public:
  enum class Fixed { source, target };

  DragWire(Workspace& workspace, const Scene& scene, Fixed fixed, Endpoint anchor, const std::optional<Wire>& lifted)
      : workspace_(workspace),
        scene_(scene),
        fixed_(fixed),
        anchor_(std::move(anchor)),
        lifted_(lifted),
        without_(workspace.document.patch()) {
    if (lifted) disconnect(without_, *lifted);
  }

  /// For a wire that is held by its middle: the end that comes loose is the one that suits the port under the pointer.
  void free_either_end() { usual_ = fixed_; }

  void drag(const Pointer& pointer) override {
    const Hit hit = scene_.hit(pointer.at, pointer.reach() * 1.5);
    if (usual_ && lifted_) {
      const Fixed for_port = hit.part == Hit::Part::output ? Fixed::target : Fixed::source;
      fixed_ = hit.at.port.empty() ? *usual_ : for_port;
      anchor_ = fixed_ == Fixed::source ? lifted_->from : lifted_->to;
    }
    const bool in_the_open = !lifted_ && hit.at.node.empty();
    loose_end =
        in_the_open ? std::optional(LooseEnd{anchor_, fixed_ == Fixed::source, position_at(pointer.at)}) : std::nullopt;
    const std::optional<Wire> wire = wire_to(hit);
    if (wire != std::exchange(wire_, wire)) overlay.refusal = wire ? why_not(without_, *wire) : "";
    const std::optional<Wire> whole = wire ? scene_.diagram.spelt_out(*wire) : std::nullopt;
    const Wire shown = whole.value_or(Wire{anchor_, anchor_});
    const Face& source = *scene_.diagram.find(shown.from.node);
    const Face& target = *scene_.diagram.find(shown.to.node);
    const bool has_source = whole || fixed_ == Fixed::source;
    const bool has_target = whole || fixed_ == Fixed::target;
    const bool into_knob = has_target && !contains(target.ports.inputs, shown.to.port);
    const Tint tint = has_source ? source.tint_of(shown.from.port) : Tint::audio;
    overlay.lifted = lifted_;
    overlay.loose_cable = Cable{shown, into_knob, into_knob ? Tint::modulation : tint};
    overlay.loose_ends = {has_source ? qt(source.output_at(shown.from.port)) : pointer.at,
                          has_target ? qt(target.input_at(shown.to.port)) : pointer.at};
  }

  void drop() override {
    if (!overlay.refusal.empty()) return workspace_.complain(overlay.refusal);
    if (wire_ && scene_.diagram.spelt_out(*wire_) == lifted_) return;
    workspace_.rewire(wire_ ? "Connect" : "Disconnect", [this](Patch& patch) {
      patch = without_;
      if (wire_) connect(patch, *wire_);
    });
  }

 private:
  /// A node's body stands for its first port.
  [[nodiscard]] std::optional<Wire> wire_to(const Hit& hit) const {
    if (hit.at.node.empty()) return std::nullopt;
    const bool on_output = hit.part == Hit::Part::output;
    const bool wrong_side = on_output == (fixed_ == Fixed::source);
    if (hit.at.node == anchor_.node && (wrong_side || hit.at.port.empty())) return std::nullopt;
    const Endpoint end = wrong_side ? Endpoint{hit.at.node} : hit.at;
    return fixed_ == Fixed::source ? Wire{anchor_, end} : Wire{end, anchor_};
  }

  Workspace& workspace_;
  const Scene& scene_;
  Fixed fixed_;
  std::optional<Fixed> usual_;
  Endpoint anchor_;
  std::optional<Wire> lifted_;
  Patch without_;
  std::optional<Wire> wire_;
};

/// A wired input gives up its wire: the selected one, or else the newest.
std::unique_ptr<Gesture> press_input(Workspace& workspace, const Scene& scene, const Endpoint& input) {
  std::optional<Wire> lifted;
  for (const Cable& cable : scene.diagram.cables) {
    if (cable.wire.to == input && (!lifted || lifted != workspace.document.selection().wire)) lifted = cable.wire;
  }
  if (!lifted) return std::make_unique<DragWire>(workspace, scene, DragWire::Fixed::target, input, lifted);
  return std::make_unique<DragWire>(workspace, scene, DragWire::Fixed::source, lifted->from, lifted);
}

/// Away from any port, the nearer end comes loose.
std::unique_ptr<Gesture> press_cable(Workspace& workspace, const Scene& scene, const Wire& wire, QPointF point) {
  workspace.document.select({.wire = wire});
  const QPointF source = qt(scene.diagram.find(wire.from.node)->output_at(wire.from.port));
  const QPointF target = qt(scene.diagram.find(wire.to.node)->input_at(wire.to.port));
  const bool near_source = QLineF(point, source).length() < QLineF(point, target).length();
  std::unique_ptr<DragWire> gesture =
      std::make_unique<DragWire>(workspace, scene, near_source ? DragWire::Fixed::target : DragWire::Fixed::source,
                                 near_source ? wire.to : wire.from, wire);
  gesture->free_either_end();
  return gesture;
}

}  // namespace

std::unique_ptr<Gesture> press(Workspace& workspace, const Scene& scene, const Pointer& pointer) {
  Document& document = workspace.document;
  const Hit hit = scene.hit(pointer.at, pointer.reach());
  const bool extending = pointer.modifiers.testAnyFlags(Qt::ShiftModifier | Qt::ControlModifier);
  NodeSet nodes = document.selection().nodes;
  switch (hit.part) {
    case Hit::Part::output:
      return std::make_unique<DragWire>(workspace, scene, DragWire::Fixed::source, hit.at, std::nullopt);
    case Hit::Part::input: return press_input(workspace, scene, hit.at);
    case Hit::Part::cable: return press_cable(workspace, scene, *hit.wire, pointer.at);
    case Hit::Part::range_end:
      document.select({{hit.at.node}});
      return std::make_unique<MoveRangeEnd>(workspace, hit.at,
                                            ring_of(*scene.diagram.find(hit.at.node), hit.at.port).value(), pointer.at);
    case Hit::Part::dial:
    case Hit::Part::value: {
      const Face& face = *scene.diagram.find(hit.at.node);
      document.select({{face.name()}});
      return std::make_unique<TurnKnob>(workspace, face, *face.find_knob(hit.at.port), pointer.at);
    }
    case Hit::Part::header:
    case Hit::Part::body:
      if (!extending && !nodes.contains(hit.at.node)) nodes.clear();
      if (!nodes.insert(hit.at.node).second && extending) nodes.erase(hit.at.node);
      document.select({nodes});
      return std::make_unique<MoveNodes>(workspace, scene, pointer.at);
    case Hit::Part::note:
      document.select({.note = hit.note});
      return std::make_unique<MoveNodes>(workspace, scene, pointer.at);
    case Hit::Part::nothing: break;
  }
  if (!extending) document.select({});
  return std::make_unique<RubberBand>(document, pointer.at);
}

}  // namespace patchfuse::editor
