#include "editor/window/library.hpp"

#include <QLayout>
#include <QTabWidget>

#include "editor/look/plain.hpp"
#include "editor/window/preset_list.hpp"

namespace patchfuse::editor {
namespace {

void add_hint(Catalogue& catalogue, std::string_view text) {
  QLabel* hint = plain_paragraph(text, "note");
  hint->setMargin(6);
  catalogue.layout()->addWidget(hint);
}

Catalogue* make_nodes(Workspace& workspace, QWidget& canvas) {
  Catalogue* nodes =
      new Catalogue(node_entries(), "Search nodes", Catalogue::Clicks::two, [&workspace, &canvas](const Entry& entry) {
        entry.category ? workspace.adding.add_where_heard(entry.key)
                       : workspace.adding.add_patch_where_heard(entry.key);
        canvas.setFocus();
      });
  nodes->setObjectName("nodes");
  nodes->set_advice(node_advice);
  add_hint(*nodes, "Drag one onto a wire, or double-click it.");
  workspace.document.listen([&workspace, nodes, types = node_entries()](Change change) {
    if (change == Change::selected || change == Change::turned) return;
    std::vector<Entry> entries = inner_patch_entries(workspace.document.patch());
    entries.insert(entries.end(), types.begin(), types.end());
    nodes->replace_entries(std::move(entries));
  });
  return nodes;
}

}  // namespace

QWidget* make_library(Workspace& workspace, Files& files, QWidget& canvas) {
  QTabWidget* tabs = new QTabWidget;
  tabs->setObjectName("library");
  Catalogue* presets = make_preset_list(workspace, files);
  add_hint(*presets, "Click to open one, or drag it onto a wire. Those marked in ms are too late to play live.");
  tabs->addTab(presets, "Presets");
  tabs->addTab(make_nodes(workspace, canvas), "Nodes");
  return tabs;
}

void step_presets(const QWidget& window, int by) {
  dynamic_cast<Catalogue&>(*window.findChild<QFrame*>("presets")).step(by);
}

}  // namespace patchfuse::editor
