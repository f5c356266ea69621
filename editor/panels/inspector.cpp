#include "editor/panels/inspector.hpp"

#include <QPushButton>
#include <QScrollBar>

#include "editor/look/plain.hpp"
#include "editor/model/edits/exposed.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/files/file_parameters.hpp"
#include "editor/model/reshaping/drawing.hpp"
#include "editor/panels/colour_field.hpp"
#include "editor/panels/node_settings.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

constexpr const char* mono_name = "each one alone";
constexpr const char* stereo_name = "left and right";

/// More rows than this would make each change of selection slow.
constexpr std::size_t most_exposed_rows = 24;

/// What a file has given a node that its type does not know.
Names unknown_keys(const Face& face) {
  Names keys;
  for (const Assignment& given : face.written.parameters) {
    if (face.type != nullptr && find_parameter(*face.type, given.name) == nullptr &&
        !contains({"bypass", "oversample"}, given.name)) {
      keys.push_back(given.name);
    }
  }
  return keys;
}

Names tags_in(std::string_view text) {
  Names tags;
  for (const std::string_view part : split(text, ",")) {
    if (!trim(part).empty() && !contains(tags, trim(part))) tags.emplace_back(trim(part));
  }
  return tags;
}

/// It is hidden while the node has no file that can tell anything.
void add_readout(FieldColumn& form, const Document& document, const std::string& name) {
  QLabel* heading = plain_label("", "heading");
  QLabel* rows = plain_paragraph("", "");
  form.add(heading);
  form.add(rows);
  form.on_refresh([&document, name, heading, rows] {
    const Face* face = document.diagram().find(name);
    const Inspectable* file = face == nullptr ? nullptr : inspectable_file(*face);
    const Inspectable::Readout readout = file == nullptr ? Inspectable::Readout() : file->readout(face->settings);
    Names lines;
    for (const auto& [label, value] : readout.rows) lines.push_back(concat(label, ":  ", value));
    heading->setText(qt(readout.heading).toUpper());
    rows->setText(qt(join(lines, "\n")).left(2000));
    for (QLabel* label : {heading, rows}) label->setVisible(!lines.empty());
  });
}

}  // namespace

Inspector::Inspector(Workspace& workspace)
    : workspace_(workspace), document_(workspace.document), panel_(workspace, [this] { refresh(); }) {
  setWidgetResizable(true);
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  // The bar keeps its room, so that a form that grows moves no control from under the pointer.
  setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
  QScrollBar* bar = verticalScrollBar();
  connect(bar, &QScrollBar::rangeChanged, bar, [bar](int least, int most) { bar->setEnabled(most > least); });
  setMinimumWidth(236);
  document_.listen([this](Change change) {
    if (change == Change::opened || change == Change::navigated) {
      outline_.clear();
      panel_.fold();
    }
    change == Change::turned ? form_->refresh() : refresh();
  });
  refresh();
  ticker_.callOnTimeout([this] { form_->tick(); });
  ticker_.start(50);
}

const Face* Inspector::shown_face() const {
  const Face* face = document_.selected_face();
  return face == nullptr || face->is_terminal() ? nullptr : face;
}

std::vector<const Macro*> Inspector::shown_macros() const {
  const Face* face = shown_face();
  const auto turns_it = [face](const Turn& turn) { return turn.knob.node == face->name(); };
  std::vector<const Macro*> macros;
  for (const Macro& macro : document_.patch().macros) {
    if (face == nullptr || std::ranges::any_of(macro.turns, turns_it)) macros.push_back(&macro);
  }
  return macros;
}

std::string Inspector::outline() const {
  std::string text;
  for (const Macro* macro : shown_macros()) {
    text += concat("macro ", macro->name, "\n");
    for (const Turn& turn : macro->turns) text += to_string(turn.knob) + "\n";
  }
  const NodeSet nodes = workspace_.selected_nodes();
  if (nodes.size() > 1 || shown_face() != nullptr) {
    for (const std::string& name : nodes) {
      const Face& face = *document_.diagram().find(name);
      Names parts = unknown_keys(face);
      for (const Parameter* parameter : parameters_in_use(face))
        parts.push_back(concat(parameter->name, " ", parameter->initial, " ", parameter->initial_text));
      text += concat("node\n", name, "\n", face.written.type, " ", use_of(face.written), "\n", join(parts, "\n"),
                     join(face.ports.outputs, " "));
    }
    return text;
  }
  text += "patch";
  for (const Endpoint& knob : exposed_knobs(document_.patch(), document_.diagram())) {
    text += concat("\n", to_string(knob), " ", document_.diagram().find(knob.node)->written.type);
  }
  return text;
}

void Inspector::refresh() {
  if (const std::string wanted = outline(); wanted != std::exchange(outline_, wanted)) rebuild();
  form_->refresh();
}

void Inspector::rebuild() {
  // One of its controls may be what has caused this.
  if (QWidget* old = takeWidget()) {
    old->setParent(this);
    old->deleteLater();
  }
  form_ = new FieldColumn({6, 8, 6, 10});
  if (const NodeSet nodes = workspace_.selected_nodes(); nodes.size() > 1) {
    add_several_nodes(*form_, workspace_, nodes);
    quality_.add_to(*form_);
  } else if (const Face* face = shown_face()) {
    add_node(*face);
  } else {
    add_patch();
  }
  setWidget(form_);
}

void Inspector::add_node(const Face& face) {
  const std::string& name = face.name();
  form_->add(plain_paragraph(breakable(name), "title"));
  if (face.type != nullptr) form_->add(plain_paragraph(face.type->summary + ".", "note"));
  // Faults that come and go with the file stand below its row, so that they do not move its arrows.
  const bool has_arrows = !face.role().levelling.empty();
  if (!has_arrows) add_faults(&face);
  for (const std::string& key : unknown_keys(face)) {
    QPushButton* button = new QPushButton(plain_menu_text("Remove " + quote(key)));
    connect(button, &QPushButton::clicked, this,
            [this, name, key] { workspace_.setting.set({name, key}, std::nullopt); });
    form_->add(button);
  }
  add_listening(*form_, workspace_, face);
  if (!shown_macros().empty()) form_->add_gap(5);
  add_macros();
  std::string last_help;
  const std::size_t own_parameters = face.file ? node_types().find(face.written.type)->parameters.size() : 0;
  for (const Parameter* parameter : parameters_in_use(face)) {
    ParameterRow* row = new ParameterRow(workspace_, face, *parameter, ParameterRow::ShownOn::node);
    form_->on_refresh([row] { row->refresh(); });
    form_->on_tick([row] { row->tick(); });
    form_->add_gap(5);
    form_->add(row);
    if (has_arrows && names_a_file(*parameter)) add_faults(&face);
    // A file's own parameters may be many, and they have their tips.
    const bool is_of_its_file = face.file && parameter >= face.type->parameters.data() + own_parameters;
    if (!is_of_its_file && parameter->help != std::exchange(last_help, parameter->help))
      form_->add(plain_paragraph(plain_help(parameter->help), "note"));
  }
  add_readout(*form_, document_, name);

  form_->add(plain_label("NODE", "heading"));
  form_->add_text(
      "name", [name] { return std::string(name); },
      [this, name](const std::string& text) { workspace_.arranging.rename(name, text); });
  add_node_settings(*form_, workspace_, {name});
  quality_.add_to(*form_);
  if (face.type != nullptr && face.type->curve && points_parameter(face.type) == nullptr && drawn_type() != nullptr) {
    QPushButton* button = new QPushButton("Convert to a Drawn Curve");
    connect(button, &QPushButton::clicked, this,
            [this, name] { workspace_.arranging.retype(name, drawn_type()->name); });
    form_->add(button);
  }
  if (face.type == nullptr || face.type->help.empty()) return;
  form_->add(plain_label("WHAT IT DOES", "heading"));
  form_->add(plain_paragraph(plain_help(face.type->help), "note"));
}

void Inspector::add_macros() {
  const std::vector<const Macro*> macros = shown_macros();
  for (const Macro* macro : macros) panel_.add_macro(*form_, *macro);
  if (!macros.empty()) form_->add_gap(6);
}

void Inspector::add_patch() {
  form_->add_paragraph("title", [this] {
    return document_.trail().empty() || !document_.patch().name.empty() ? title_of(document_.patch())
                                                                        : document_.trail().back();
  });
  form_->add_paragraph("note", [this] { return document_.patch().description; });
  add_faults(nullptr);
  form_->add_gap(4);
  add_macros();
  const std::vector<Endpoint> knobs = exposed_knobs(document_.patch(), document_.diagram());
  for (const Endpoint& knob : std::span(knobs).first(std::min(knobs.size(), most_exposed_rows)))
    panel_.add_exposed(*form_, knob);
  if (knobs.size() > most_exposed_rows) {
    form_->add(plain_paragraph(
        concat("And ", knobs.size() - most_exposed_rows, " more: select a node to reach its knobs."), "note"));
  }
  add_details();
}

void Inspector::add_details() {
  const auto add_words = [this](const std::string& label, std::string Patch::* member) {
    return form_->add_text(
        label, [this, member] { return document_.patch().*member; },
        [this, label, member](const std::string& text) {
          workspace_.edit("Set " + label, [&](Patch& patch) { patch.*member = text; });
        });
  };
  form_->add(plain_label("PATCH", "heading"));
  quality_.add_to(*form_);
  add_words("name", &Patch::name);
  add_words("description", &Patch::description);
  add_words("author", &Patch::author);
  add_words("version", &Patch::version)->setPlaceholderText("Such as 1.2.0");
  const auto set_colour = [this](const std::string& text) {
    workspace_.edit("Set colour", [&](Patch& patch) { patch.colour = typed_colour(text); });
  };
  add_swatch(*form_->add_text("colour", [this] { return document_.patch().colour; }, set_colour), set_colour);
  const auto set_tags = [this](const std::string& text) {
    workspace_.edit("Set tags", [&](Patch& patch) { patch.tags = tags_in(text); });
  };
  form_->add_text(
           "tags", [this] { return join(document_.patch().tags, ", "); }, set_tags)
      ->setPlaceholderText("Such as guitar, live");
  form_->add_choice(
      "channels", {mono_name, stereo_name},
      [this] { return document_.patch().channels == Channels::mono ? mono_name : stereo_name; },
      [this](const std::string& choice) {
        workspace_.arranging.set_channels(choice == mono_name ? Channels::mono : Channels::stereo);
      });
  const auto set_peak = [this](const std::string& text) {
    workspace_.edit("Set normalize", [&](Patch& patch) {
      if (text.empty() || text == "off") return patch.normalize.reset();
      Settings::Entry peak;
      parse_entry(normalize_parameter(), typed_value(normalize_parameter(), text), peak);
      patch.normalize = peak.number;
    });
  };
  form_->add_text(
      "normalize",
      [this] { return document_.patch().normalize ? format_significant(*document_.patch().normalize, 4) : "off"; },
      set_peak);
  form_->add(plain_paragraph("The peak that a rendered file is scaled to, such as -1 dB.", "note"));
}

void Inspector::add_faults(const Face* face) {
  for (const Severity severity : {Severity::error, Severity::warning}) {
    form_->add_paragraph(
        severity == Severity::error ? "error" : "warning",
        [this, severity, node = face == nullptr ? "" : face->name()] {
          Names lines;
          const Studio& studio = workspace_.studio;
          if (severity == Severity::warning && node.empty() && studio.takes_sidechain() && !studio.sidechain())
            lines.emplace_back(
                "the patch listens to a side-chain, and hears silence; choose a sound for it in the toolbar");
          for (const Diagnostic& found : studio.analyst.diagnostics()) {
            if (found.severity == severity && (node.empty() || found.node == node) && lines.size() < 5)
              lines.push_back(found.message);
          }
          return join(lines, "\n");
        });
  }
}

}  // namespace patchfuse::editor
