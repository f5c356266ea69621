#include "editor/canvas/prompts.hpp"

#include <QApplication>
#include <QTimer>

#include "editor/canvas/notes.hpp"
#include "editor/model/diagram/values.hpp"
#include "editor/panels/catalogue.hpp"
#include "editor/panels/fields.hpp"
#include "editor/panels/wire_choices.hpp"

namespace patchfuse::editor {

void Prompts::pick_node(std::optional<QPointF> point) {
  const std::optional<Wire> wire = point ? scene_.wire_near(*point, drop_reach) : std::nullopt;
  pick_entry(&canvas_, viewport_.on_screen(point.value_or(viewport_.pointer_or_centre())), node_entries(), node_advice,
             [this, point, wire](const Entry& type) {
               point ? workspace_.adding.add(type.key, position_at(*point), wire)
                     : workspace_.adding.add_where_heard(type.key);
             });
}

void Prompts::pick_node_at(const LooseEnd& end) {
  std::vector<Entry> entries = node_entries();
  std::erase_if(entries, [&end](const Entry& entry) {
    const NodeType& type = type_called(entry.key);
    const Ports ports = ports_of(type, lenient_settings(type, {}));
    return (end.from_output ? ports.inputs : ports.outputs).empty();
  });
  pick_entry(&canvas_, viewport_.on_screen(qt(end.at)), std::move(entries), node_advice,
             [this, end](const Entry& type) { workspace_.adding.add_at(type.key, end); });
}

void Prompts::pick_new_type() {
  const NodeSet nodes = workspace_.selected_nodes();
  if (nodes.empty()) return;
  const QPointF corner = qt(scene_.diagram.find(*nodes.begin())->box).topRight();
  pick_entry(&canvas_, viewport_.on_screen(corner), node_entries(), node_advice,
             [this, nodes](const Entry& type) { workspace_.arranging.retype_all(nodes, type.key); });
}

void Prompts::pick_wire() {
  if (const Face* face = document_.selected_face()) pick_among(wiring_choices(workspace_, *face));
}

void Prompts::pick_modulation() {
  if (const Face* face = document_.selected_face()) pick_among(modulation_choices(workspace_, *face));
}

void Prompts::pick_among(const std::vector<WireChoice>& choices) {
  if (choices.empty()) return workspace_.tell("There is nothing to wire here.");
  std::vector<Entry> entries;
  entries.reserve(choices.size());
  for (const WireChoice& choice : choices)
    entries.push_back({choice.far_end, choice.title, "", std::nullopt, {choice.heading}});
  const QPointF corner = qt(document_.selected_face()->box).topRight();
  pick_entry(&canvas_, viewport_.on_screen(corner), std::move(entries), "Try the name of a node or a knob.",
             [choices](const Entry& entry) { std::ranges::find(choices, entry.title, &WireChoice::title)->run(); });
}

void Prompts::rename_selected() {
  if (const std::optional<std::size_t> note = document_.selection().note)
    return ask_for_note(note, scene_.diagram.notes[*note].position);
  const Face* face = document_.selected_face();
  if (face == nullptr || face->is_terminal()) return;
  ask_in_place({face->box.x, face->box.y, face->box.width, Face::header_height}, face->name(),
               [this, name = face->name()](const std::string& text) { workspace_.arranging.rename(name, text); });
}

void Prompts::ask_for_value(const Endpoint& knob) {
  if (!scene_.diagram.has_knob(knob)) return;
  const auto [face, described] = scene_.diagram.knob_at(knob);
  const Box cell =
      face.knob_box(static_cast<std::size_t>(std::ranges::find(face.knobs, &described) - face.knobs.begin()));
  ask_in_place({cell.x, cell.bottom() - 20, cell.width, 20}, shown_value(face, described),
               [this, knob](const std::string& text) {
                 workspace_.attempt([&] {
                   const KnobOnFace now = scene_.diagram.knob_at(knob);
                   workspace_.setting.set(knob, read_typed_on(now.face, now.knob, text));
                 });
               });
}

void Prompts::ask_in_place(const Box& box, const std::string& text,
                           const std::function<void(const std::string&)>& apply) {
  const QRectF place = viewport_.view().mapRect(qt(box));
  QLineEdit* field = new TextField(apply, &canvas_);
  field->setText(qt(text));
  field->setAlignment(Qt::AlignCenter);
  field->resize(std::max(qRound(place.width()), 84), field->sizeHint().height());
  field->move(place.center().toPoint() - field->rect().center());
  field->selectAll();
  show_field(field);
}

void Prompts::add_note(QPointF point) { ask_for_note(std::nullopt, position_at(point)); }

void Prompts::ask_for_note(std::optional<std::size_t> index, Position corner) {
  NoteField* field = new NoteField(
      index ? scene_.diagram.notes[*index].text : "",
      [this, index, corner](const std::string& text) { workspace_.arranging.write_note(index, text, corner); },
      &canvas_);
  const QSize covered = index ? viewport_.view().mapRect(scene_.note_boxes[*index]).size().toSize() : QSize();
  field->resize(covered.expandedTo({230, 84}).boundedTo(canvas_.size()));
  const QPoint place = viewport_.view().map(qt(corner)).toPoint();
  field->move(std::clamp(place.x(), 0, canvas_.width() - field->width()),
              std::clamp(place.y(), 0, canvas_.height() - field->height()));
  show_field(field);
}

void Prompts::show_field(QWidget* field) {
  field->show();
  field->setFocus();
  QObject::connect(qApp, &QApplication::focusChanged, field, [this, field](const QWidget* from) {
    if (from != field) return;
    field->deleteLater();
    QTimer::singleShot(0, &canvas_, [this] {
      if (canvas_.window()->focusWidget() == nullptr) canvas_.setFocus();
    });
  });
}

}  // namespace patchfuse::editor
