#include "editor/panels/patch_panel.hpp"

#include <QApplication>
#include <QBoxLayout>
#include <QPushButton>
#include <QToolButton>

#include "core/text/symbols.hpp"
#include "editor/look/plain.hpp"
#include "editor/model/edits/exposed.hpp"
#include "editor/model/edits/macros.hpp"
#include "editor/panels/dial.hpp"
#include "editor/panels/knob_menu.hpp"

namespace patchfuse::editor {

const Macro& PatchPanel::macro_called(const std::string& name) const {
  static const Macro gone;
  const Macro* macro = document_.patch().find_macro(name);
  return macro == nullptr ? gone : *macro;
}

void PatchPanel::add_macro(FieldColumn& form, const Macro& macro) {
  const std::string& name = macro.name;
  const auto set = [this, name](const std::string& value) {
    workspace_.attempt([&] { document_.set_macro(name, typed_value(macro_parameter(), value, "%")); });
  };
  const auto shown = [this, name] { return macro_called(name).value.empty() ? "0%" : macro_called(name).value; };
  const auto rounded = [this, name, shown] {
    return fits(macro_parameter(), shown()) ? value_text(macro_parameter(), share_of(macro_called(name)), shown())
                                            : shown();
  };
  const Macro* opened = document_.as_opened().find_macro(name);
  const std::string first = opened == nullptr || opened->value.empty() ? shown() : opened->value;

  Dial* dial = new Dial(document_, macro_parameter());
  dial->setAccessibleName(qt(name));
  dial->on_turn = [set](double value, const std::string& style) { set(value_text(macro_parameter(), value, style)); };
  dial->on_reset = [set, first] { set(first); };
  QLabel* label = plain_paragraph("", "macro");
  label->setIndent(2);
  TextField* field =
      form.make_field(name, rounded, [set, first](const std::string& text) { set(text.empty() ? first : text); });
  field->setFixedWidth(value_field_width);
  field->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
  QToolButton* reset = small_button("↺", "Reset to the patch's value");
  QObject::connect(reset, &QToolButton::clicked, reset, dial->on_reset);
  form.on_refresh([this, name, shown, first, dial, label, reset] {
    const double share = share_of(macro_called(name));
    dial->show_reading({DialScale(macro_parameter(), share), share, shown()});
    label->setText(qt(breakable(title_of(macro_called(name)))));
    reset->setEnabled(shown() != first);
  });

  for (QWidget* part : std::initializer_list<QWidget*>{dial, label}) {
    part->setContextMenuPolicy(Qt::CustomContextMenu);
    QObject::connect(part, &QWidget::customContextMenuRequested, part, [this, part, name, field, dial](QPoint point) {
      open_knob_menu(part, part->mapToGlobal(point), workspace_, {name},
                     {[field] { field->start_typing(); }, dial->on_reset});
    });
  }

  QHBoxLayout* row = form.add_row();
  row->addWidget(dial);
  row->addWidget(label, 1);
  row->addWidget(field);
  row->addWidget(reset);
  add_fold(form, *row, name, [this, name](FieldColumn& details) { add_macro_details(details, name); });
}

void PatchPanel::add_exposed(FieldColumn& form, const Endpoint& knob) {
  const auto [face, described] = document_.diagram().knob_at(knob);
  ParameterRow* controls = new ParameterRow(workspace_, face, described, ParameterRow::ShownOn::exposed);
  form.on_refresh([controls] { controls->refresh(); });
  form.on_tick([controls] { controls->tick(); });
  QHBoxLayout* row = form.add_row();
  row->addWidget(controls, 1);
  add_fold(form, *row, to_string(knob), [this, knob](FieldColumn& details) { add_exposed_details(details, knob); });
}

void PatchPanel::add_fold(FieldColumn& form, QHBoxLayout& row, const std::string& key,
                          const std::function<void(FieldColumn&)>& fill) {
  QToolButton* button = small_button("✎", "Edit its label and range");
  button->setAccessibleName(qt("Edit " + key));
  button->setCheckable(true);
  row.addWidget(button);
  FieldColumn* details = new FieldColumn({8, 6, 8, 8});
  details->setObjectName("fold");
  details->setAttribute(Qt::WA_StyledBackground);
  form.add(details);
  QObject::connect(button, &QToolButton::clicked, button, [this, key, details](bool open) {
    // What is being typed is applied before its field is hidden.
    if (QWidget* typing = qobject_cast<QLineEdit*>(QApplication::focusWidget())) typing->clearFocus();
    unfolded_ = open ? key : "";
    refresh_();
    // Otherwise the letters of a label would be taken for the window's keys.
    if (open) dynamic_cast<TextField&>(*details->findChild<QLineEdit*>("label")).start_typing();
  });
  form.on_refresh([this, key, fill, button, details, filled = false]() mutable {
    const bool open = unfolded_ == key;
    if (open && !std::exchange(filled, true)) fill(*details);
    if (open) details->refresh();
    details->setVisible(open);
    button->setChecked(open);
  });
}

void PatchPanel::keep_unfolded(const std::string& old_name, const std::string& name) {
  if (unfolded_ != old_name) return;
  unfolded_ = name;
  refresh_();
}

void PatchPanel::add_symbol(FieldColumn& form, const Endpoint& control) {
  if (!document_.trail().empty()) return;  // An export has the whole's symbols.
  TextField* field = form.add_text(
      "symbol", [this, control] { return symbols_of(document_.patch())[to_string(control)]; },
      [this, control](const std::string& text) {
        workspace_.edit("Set symbol", [&](Patch& patch) {
          if (const std::optional<std::string> fault = text.empty() ? std::nullopt : fault_in_symbol(text))
            throw Error(*fault);
          for (const auto& [other, symbol] : symbols_of(patch)) {
            if (symbol == text && other != to_string(control))
              throw Error(concat(quote(other), " has that symbol already"));
          }
          state_symbol(patch, control, text);
        });
      });
  field->setToolTip("What exports and saved songs call it. Songs lose its value if this changes.");
}

void PatchPanel::add_macro_details(FieldColumn& form, const std::string& name) {
  form.add_text(
      "label", [this, name] { return macro_called(name).label; },
      [this, name](const std::string& text) { keep_unfolded(name, workspace_.arranging.label_macro(name, text)); });
  TextField* name_field = form.add_text(
      "name", [name] { return std::string(name); },
      [this, name](const std::string& text) { keep_unfolded(name, workspace_.arranging.rename_macro(name, text)); });
  name_field->setAccessibleName("macro name");
  name_field->setObjectName("");
  name_field->setToolTip("What the command line and other patches call it");
  add_symbol(form, {name});
  for (const Turn& turn : macro_called(name).turns) add_target(form, turn.knob);
  QPushButton* remove = new QPushButton("Remove the Macro");
  remove->setAccessibleName(remove->text());
  remove->setToolTip("Its knobs stay where they are");
  QObject::connect(remove, &QPushButton::clicked, remove, [this, name] {
    workspace_.edit("Remove a Macro", [&](Patch& patch) { remove_macro(patch, name); });
  });
  form.add_gap(4);
  form.add(remove);
}

void PatchPanel::add_target(FieldColumn& form, const Endpoint& knob) {
  form.add_gap(2);
  form.add(plain_paragraph(breakable(to_string(knob)), "note"));
  QHBoxLayout* row = form.add_row();
  const auto read = [this, knob] {
    const Ends* ends = ends_of(document_.patch(), knob);
    return ends == nullptr ? Ends() : *ends;
  };
  add_ends(form, *row, knob, read, [](Patch& patch, const Endpoint& at, End end, const std::string& value) {
    if (!value.empty()) set_end(patch, at, end, value);
  });
  QToolButton* button = small_button("×", qt(concat("Take ", to_string(knob), " out of the macro")));
  button->setToolTip("Take it out of the macro");
  QObject::connect(button, &QToolButton::clicked, button, [this, knob] {
    workspace_.edit("Take Out of a Macro", [&](Patch& patch) { take_out_of_macro(patch, knob); });
  });
  row->addWidget(button);
}

void PatchPanel::add_exposed_details(FieldColumn& form, const Endpoint& knob) {
  form.add(plain_paragraph(breakable(to_string(knob)), "note"));
  const auto stated_label = [this, knob] {
    const Control* control = document_.patch().find_control(knob);
    return control == nullptr ? "" : control->label;
  };
  form.add_text("label", stated_label, [this, knob](const std::string& text) {
    workspace_.edit("Set label", [&](Patch& patch) { label_exposed(patch, knob, text); });
  });
  add_symbol(form, knob);
  const auto read = [this, knob] {
    const auto [face, described] = document_.diagram().knob_at(knob);
    return exposed_ends(document_.patch(), face, described);
  };
  add_ends(form, *form.add_row(), knob, read, set_exposed_end);
}

void PatchPanel::add_ends(FieldColumn& form, QHBoxLayout& row, const Endpoint& knob, const std::function<Ends()>& read,
                          void (*write)(Patch&, const Endpoint&, End, const std::string&)) {
  for (const End end : {End::from, End::to}) {
    const auto shown = [read, end] {
      Ends ends = read();
      return text_of(ends, end);
    };
    const auto apply = [this, knob, end, write, shown](const std::string& text) {
      workspace_.edit("Set range", [&](Patch& patch) {
        write(patch, knob, end, text.empty() ? "" : typed_value(document_.diagram().knob_at(knob).knob, text, shown()));
      });
    };
    const std::string word = end == End::from ? "from" : "to";
    if (end == End::to) row.addWidget(plain_label(word));
    row.addWidget(form.make_field(concat(to_string(knob), " ", word), shown, apply), 1);
  }
}

}  // namespace patchfuse::editor
