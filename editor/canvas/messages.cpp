#include "editor/canvas/messages.hpp"

#include "editor/canvas/listening.hpp"
#include "editor/look/plain.hpp"
#include "editor/model/edits/inner_patches.hpp"

namespace patchfuse::editor {

Messages::Messages(Workspace& workspace, const Scene& scene, const Viewport& viewport, std::function<void()> redraw)
    : workspace_(workspace),
      document_(workspace.document),
      scene_(scene),
      viewport_(viewport),
      redraw_(std::move(redraw)) {
  message_timer_.setSingleShot(true);
  message_timer_.callOnTimeout([this] { say(""); });
}

void Messages::say(const std::string& message, Mood mood) {
  if (message.empty() && message_.empty()) return;
  mood_ = mood;
  message_ = message;
  if (!message.empty()) message_timer_.start(static_cast<int>(4000 + 60 * std::min<std::size_t>(message.size(), 300)));
  redraw_();
}

void Messages::note_edit(Change change) {
  if (change == Change::selected || change == Change::saved) return;
  if (mood_ != Mood::news || change == Change::opened || change == Change::navigated) say("");
  if (change != Change::edited || document_.in_gesture()) return;
  const bool was_at_fault = has_errors(workspace_.studio.analyst.diagnostics());
  standing_errors_ = was_at_fault ? std::optional(errors_in(document_.patch())) : std::nullopt;
}

void Messages::place_bubbles(const QRectF& canvas, const Gesture* gesture) {
  const QRectF area = canvas.adjusted(6, 4, -6, -4);
  bubbles_ = Bubbles(area, scene_, viewport_.view());
  if (workspace_.studio.settled()) standing_errors_.reset();
  Diagnostics errors = gesture != nullptr ? Diagnostics() : workspace_.studio.analyst.diagnostics();
  std::erase_if(errors, [this](const Diagnostic& found) {
    return found.severity != Severity::error || (standing_errors_ && !contains(*standing_errors_, found.message));
  });
  if (!errors.empty()) {
    const Diagnostic& error = *std::ranges::max_element(
        errors, {}, [this](const Diagnostic& found) { return document_.selection().nodes.contains(found.node); });
    const Face* face = scene_.diagram.find(error.node);
    bubbles_.add(error.message, theme().error,
                 face == nullptr ? QPointF(area.center().x(), area.top())
                                 : viewport_.view().map(QPointF(face->box.centre().x, face->box.bottom() + 8)));
  }
  if (gesture != nullptr && !gesture->overlay.refusal.empty())
    bubbles_.add(gesture->overlay.refusal, theme().error, viewport_.last_point + QPointF(0, 22));
  const QColor trouble = mood_ == Mood::loss ? theme().warning : theme().error;
  if (!message_.empty())
    bubbles_.add(message_, mood_ == Mood::news ? theme().accent : trouble, {area.center().x(), area.bottom()});
}

std::string Messages::tip_at(QPointF point) const {
  if (const std::optional<BandButton> button = band_button_at(scene_, viewport_.pointer_at(point).at))
    return concat(button->kind == BandSwitch::solo ? "Solo" : "Mute", " the ", button->band.port,
                  " band. The patch is not changed.");
  const Hit hit = viewport_.hit_at(point);
  if (hit.wire) return text_of(scene_.diagram, *hit.wire) + "\nSelect it and press L to listen here.";
  if (hit.note) return "Double-click to rewrite it";
  const Face* face = scene_.diagram.find(hit.at.node);
  if (face == nullptr) return "";
  if (const Sweep* sweep = face->find_sweep(hit.at.port))
    return concat("The macro ", quote(sweep->macro), " turns it from the hollow dot to the full one. Drag either.");
  if (const Parameter* knob = face->find_knob(hit.at.port)) return plain_help(knob->help);
  Names lines;
  for (const Diagnostic& found : workspace_.studio.analyst.diagnostics()) {
    if (found.node == face->name()) lines.push_back(found.message);
  }
  if (lines.empty() && !use_of(face->written).empty()) return "Double-click to go inside";
  return lines.empty() && face->type != nullptr ? face->type->summary : join(lines, "\n");
}

}  // namespace patchfuse::editor
