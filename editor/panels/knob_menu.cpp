#include "editor/panels/knob_menu.hpp"

#include <QMenu>

#include "editor/look/plain.hpp"
#include "editor/model/edits/exposed.hpp"
#include "editor/model/edits/macros.hpp"
#include "editor/panels/wire_choices.hpp"

namespace patchfuse::editor {
namespace {

/// The knobs that the outermost patch exposes, while the editor is inside another.
std::size_t outer_panel_size(const Workspace& workspace) {
  const Patch& whole = workspace.document.whole();
  return workspace.document.trail().empty() || !whole.expose ? 0 : whole.expose->size();
}

void add_item(QMenu& menu, const std::string& text, const std::function<void()>& run, bool enabled = true) {
  QAction* action = menu.addAction(plain_menu_text(text));
  action->setEnabled(enabled);
  QObject::connect(action, &QAction::triggered, &menu, run);
}

void add_macro_items(QMenu* menu, Workspace& workspace, const Endpoint& knob) {
  const auto offer = [&](const std::string& text, const std::string& step, const Edit& change,
                         const std::string& advice = "") {
    add_item(*menu, text, [&workspace, step, change, advice] {
      const std::size_t outer_knobs = outer_panel_size(workspace);
      if (!workspace.edit(step, change)) return;
      if (outer_panel_size(workspace) < outer_knobs) {
        workspace.tell("This knob has left the outer panel. Go out, and star what you want there.");
      } else if (!advice.empty()) {
        workspace.tell(advice);
      }
    });
  };
  const Patch& now = workspace.document.patch();
  const Macro* own = macro_turning(now, knob);
  const std::string verb = own == nullptr ? "Add to " : "Move to ";
  const std::string advice = "Drag the two dots on the knob's ring to set how far the macro turns it.";
  offer(verb + "a New Macro", "Add a Macro", [knob](Patch& patch) { add_macro(patch, knob); }, advice);
  for (const Macro& macro : now.macros) {
    if (&macro == own) continue;
    offer(
        verb + quote(title_of(macro)), "Add to a Macro",
        [knob, name = macro.name](Patch& patch) { add_to_macro(patch, knob, name); }, advice);
  }
  if (own != nullptr) {
    offer("Reverse Its Range", "Reverse a Range", [knob](Patch& patch) { reverse_ends(patch, knob); });
    offer("Take Out of " + quote(title_of(*own)), "Take Out of a Macro",
          [knob](Patch& patch) { take_out_of_macro(patch, knob); });
  } else {
    const bool exposed = is_exposed(now, knob);
    offer(exposed ? "Take Off the Panel" : "Put on the Panel", "Expose",
          [knob, exposed](Patch& patch) { set_exposed(patch, knob, !exposed); });
  }
}

void add_midi_items(QMenu& menu, Workspace& workspace, const Endpoint& knob) {
  // A knob under a macro has no value of its own to set.
  const Macro* macro = macro_turning(workspace.document.patch(), knob);
  const Endpoint target = macro == nullptr ? knob : Endpoint{macro->name};
  const std::string learn = macro == nullptr ? "MIDI Learn" : "MIDI Learn for " + quote(title_of(*macro));
  add_item(menu, workspace.midi.is_learning(target) ? "Cancel MIDI Learn" : learn,
           [&workspace, target] { workspace.attempt([&] { workspace.midi.learn(target); }); });
  if (const std::string controller = workspace.midi.controller_of(target); !controller.empty())
    add_item(menu, "Forget " + controller, [&workspace, target] { workspace.midi.forget(target); });
}

}  // namespace

void open_knob_menu(QWidget* parent, QPoint point, Workspace& workspace, const Endpoint& knob, const OwnControl& own) {
  // The window owns it, since an edit may replace the control that was clicked.
  QMenu* menu = new QMenu(parent->window());
  menu->setAttribute(Qt::WA_DeleteOnClose);
  QObject::connect(parent, &QObject::destroyed, menu, &QMenu::close);
  add_item(*menu, "Type a Value", own.type_value);
  add_item(*menu, "Reset", own.reset, macro_turning(workspace.document.patch(), knob) == nullptr);
  if (!knob.port.empty()) {
    QMenu* sources = menu->addMenu("Modulate");
    for (const WireChoice& choice : modulation_choices(workspace, knob)) add_item(*sources, choice.title, choice.run);
    menu->addSeparator();
    add_macro_items(menu, workspace, knob);
  }
  menu->addSeparator();
  add_midi_items(*menu, workspace, knob);
  menu->popup(point);
}

}  // namespace patchfuse::editor
