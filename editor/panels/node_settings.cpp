#include "editor/panels/node_settings.hpp"

#include <QBoxLayout>
#include <QCheckBox>
#include <QToolButton>

#include "editor/look/plain.hpp"
#include "editor/model/files/file_parameters.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

struct SharedParameter {
  const Parameter* parameter;
  NodeSet nodes;
};

/// A namesake counts only if it takes the same values.
bool takes_the_same(const Parameter& a, const Parameter& b) {
  return a.name == b.name && a.kind == b.kind && a.unit == b.unit && a.choices == b.choices && a.minimum == b.minimum &&
         a.maximum == b.maximum;
}

std::vector<SharedParameter> shared_parameters(const Diagram& diagram, const NodeSet& nodes) {
  std::vector<SharedParameter> all;
  for (const Face& face : diagram.faces) {
    for (const Parameter* parameter :
         nodes.contains(face.name()) ? parameters_in_use(face) : std::vector<const Parameter*>()) {
      const auto found = std::ranges::find_if(
          all, [&](const SharedParameter& other) { return takes_the_same(*other.parameter, *parameter); });
      (found == all.end() ? all.emplace_back(SharedParameter{parameter, {}}) : *found).nodes.insert(face.name());
    }
  }
  std::erase_if(all, [](const SharedParameter& shared) { return shared.nodes.size() < 2; });
  return all;
}

/// Gives what all the nodes have, or an empty string if they differ.
FieldColumn::Read read_all(const Document& document, const NodeSet& nodes, std::string (*read)(const Face&)) {
  return [&document, nodes, read] {
    std::set<std::string> values;
    for (const std::string& node : nodes) values.insert(read(*document.diagram().find(node)));
    return values.size() == 1 ? *values.begin() : "";
  };
}

std::string oversampling_of(const Face& face) {
  const Assignment* given = face.written.find("oversample");
  return given == nullptr ? "default" : given->value;
}

void add_band(FieldColumn& form, Audition& audition, const Endpoint& band) {
  QHBoxLayout* row = form.add_captioned(band.port);
  const auto add_switch = [&](const std::string& text, void (Audition::*toggle)(const Endpoint&),
                              bool (Audition::*is_on)(const Endpoint&) const) {
    QToolButton* button = new QToolButton;
    button->setText(qt(text));
    button->setAccessibleName(qt(concat(text, " ", band.port)));
    button->setObjectName("switch");
    button->setCheckable(true);
    button->setFocusPolicy(Qt::TabFocus);
    QObject::connect(button, &QToolButton::clicked, button, [&audition, band, toggle] { (audition.*toggle)(band); });
    form.on_tick([&audition, band, button, is_on] { button->setChecked((audition.*is_on)(band)); });
    row->addWidget(button);
  };
  add_switch("Solo", &Audition::toggle_solo, &Audition::is_soloed);
  add_switch("Mute", &Audition::toggle_mute, &Audition::is_muted);
  row->addStretch();
}

}  // namespace

void add_listening(FieldColumn& form, Workspace& workspace, const Face& face) {
  for (const std::string& band : face.splits().empty() ? Names() : face.main_outputs())
    add_band(form, workspace.studio.audition, {face.name(), band});
  if (!has_a_curve(face)) return;
  QLabel* label = plain_label("", "note");
  const auto show = [&workspace, label, name = face.name()] {
    const std::map<std::string, float>& all = workspace.studio.readings().taken_off;
    label->setText(qt(all.contains(name) ? concat("Takes ", format_fixed(all.at(name), 1), " dB off the peaks.")
                                         : "Play to see what it takes off the peaks."));
  };
  label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  show();
  form.on_tick(show);
  form.add(label);
}

std::vector<const Parameter*> parameters_in_use(const Face& face) {
  std::vector<const Parameter*> used;
  if (face.type == nullptr) return used;
  for (const Parameter& parameter : face.type->parameters) {
    if (applies(parameter, face.settings) || face.written.find(parameter.name) != nullptr) used.push_back(&parameter);
  }
  // A patch or a circuit is played by its knobs, and its settings seldom change.
  if (face.used || face.file)
    std::ranges::stable_partition(used, [](const Parameter* one) { return one->kind == ParameterKind::knob; });
  return used;
}

void add_node_settings(FieldColumn& form, Workspace& workspace, const NodeSet& nodes) {
  const Document& document = workspace.document;
  form.add_choice("type", node_types().names(),
                  read_all(document, nodes, [](const Face& face) { return face.written.type; }),
                  [&workspace, nodes](const std::string& type) { workspace.arranging.retype_all(nodes, type); });
  const bool has_factor = std::ranges::any_of(nodes, [&document](const std::string& node) {
    const Face& face = *document.diagram().find(node);
    return !face.role().has_own_rate || face.written.find("oversample") != nullptr;
  });
  if (has_factor)
    form.add_choice("oversample", {"default", "1", "2", "4", "8", "16"}, read_all(document, nodes, oversampling_of),
                    [&workspace, nodes](const std::string& factor) {
                      workspace.setting.set_on_all(nodes, "oversample",
                                                   factor == "default" ? std::nullopt : std::optional(factor));
                    });
  QCheckBox* bypass = new QCheckBox;
  QObject::connect(bypass, &QCheckBox::clicked, bypass, [&workspace] { workspace.setting.toggle_bypass(); });
  form.on_refresh([&document, nodes, bypass] {
    bypass->setChecked(
        std::ranges::all_of(nodes, [&](const std::string& node) { return document.diagram().find(node)->bypass; }));
  });
  form.add_labelled("bypass", bypass);
}

void add_several_nodes(FieldColumn& form, Workspace& workspace, const NodeSet& nodes) {
  form.add(plain_paragraph(concat(nodes.size(), " nodes"), "title"));
  form.add(plain_paragraph("A change here goes to each of them that has the setting.", "note"));
  for (const auto& [parameter, sharers] : shared_parameters(workspace.document.diagram(), nodes)) {
    ParameterRow* row = new ParameterRow(workspace, sharers, *parameter);
    form.on_refresh([row] { row->refresh(); });
    form.add_gap(5);
    form.add(row);
    if (sharers != nodes)
      form.add(plain_paragraph(breakable(join({sharers.begin(), sharers.end()}, ", ")).substr(0, 200), "note"));
  }
  form.add(plain_label("NODES", "heading"));
  add_node_settings(form, workspace, nodes);
}

}  // namespace patchfuse::editor
