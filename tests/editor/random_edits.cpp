#include "tests/editor/random_edits.hpp"

#include <numeric>

#include "editor/listening/latency.hpp"
#include "editor/model/diagram/layout.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/exposed.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "editor/model/edits/quality.hpp"
#include "editor/model/files/file_parameters.hpp"
#include "editor/model/reshaping/drawing.hpp"
#include "host/audio/audio_writer.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::test {

using namespace editor;

std::filesystem::path write_files_to_edit(const std::filesystem::path& folder) {
  const auto write = [&folder](const char* name, const char* text) {
    write_file(folder / name, text, Existing::replace);
  };
  std::filesystem::copy(SOURCE_FOLDER "/tests/captures/small.nam", folder / "amp.nam",
                        std::filesystem::copy_options::skip_existing);
  write("diodes.cir",
        "* Diodes\n.param level=0.5\nVin in 0 0\nR1 in out {1k + 4.7k * level}\nC1 out 0 10n\nD1 out 0 D\nD2 0 out "
        "D\n.model D D(Is=2.5n N=1.75)\n");
  for (const int number : {1, 2}) {
    AudioWriter response(folder / concat("cab", number, ".wav"), {}, {Existing::replace});
    response.write(std::vector{0.5F, 0.25F / static_cast<float>(number), -0.125F});
    response.finish();
  }
  write("pedal.yaml", R"(patchfuse: 1
nodes:
  push: {type: drive, amount: 2.5}
  diodes: {type: circuit, file: diodes.cir}
wires: [in -> push -> diodes -> out]
)");
  write("rig.yaml", R"(patchfuse: 1
nodes:
  pedal: {type: patch, use: pedal.yaml, diodes_level: 0.25}
  clip: {type: tanh_clip}
  amp: {type: patch, use: stack}
wires: [in -> pedal -> clip -> amp -> out]
patches:
  stack:
    nodes:
      head: {type: capture, file: amp.nam}
      cab: {type: convolver, file: cab1.wav}
      level: {type: gain}
    wires: [in -> head -> cab -> level -> out]
    macros:
      master: {value: 0.75, turns: {level.gain: [0.25, 1.5]}}
)");
  return folder / "rig.yaml";
}

RandomEdits::RandomEdits(Commands& commands, std::filesystem::path folder, unsigned seed)
    : commands_(commands), document_(commands.document), folder_(std::move(folder)), random_(seed) {
  add_building();
  add_setting();
  add_controls();
  add_arranging();
}

const RandomEdits::Kind& RandomEdits::next() {
  if (kinds_left_.empty()) {
    kinds_left_.resize(kinds_.size());
    std::iota(kinds_left_.begin(), kinds_left_.end(), 0);
  }
  const std::size_t kind = one_of(kinds_left_);
  std::erase(kinds_left_, kind);
  return kinds_[kind];
}

std::string RandomEdits::word() {
  return one_of(Names{"dirt", "Dirt", "tone 2", "Гейн", "Тембр", "a_b", "a-b", "1,5", "no", "gain", "x: #y"});
}

std::string RandomEdits::type() { return one_of(node_types().names()); }

std::string RandomEdits::node(const std::function<bool(const Face&)>& suits) {
  Names names;
  for (const Face& face : diagram().faces) {
    if (!face.is_terminal() && face.type != nullptr && (!suits || suits(face))) names.push_back(face.name());
  }
  return one_of(names);
}

std::string RandomEdits::patch_node() {
  return node([](const Face& face) { return face.used != nullptr; });
}

std::string RandomEdits::macro() { return one_of(document_.patch().macros).name; }

Endpoint RandomEdits::knob_on(const std::string& name) {
  return {name, one_of(diagram().find(name)->all_knobs())->name};
}

Endpoint RandomEdits::turned_knob() { return one_of(one_of(document_.patch().macros).turns).knob; }

Endpoint RandomEdits::output() {
  const Face face = one_of(diagram().faces);
  return {face.name(), one_of(face.ports.outputs)};
}

std::filesystem::path RandomEdits::file() {
  return folder_ / one_of(Names{"amp.nam", "diodes.cir", "cab1.wav", "cab2.wav", "pedal.yaml"});
}

std::string RandomEdits::value_for(const Parameter& parameter) {
  if (!parameter.choices.empty()) return one_of(parameter.choices);
  if (is_textual(parameter)) return parameter.suggested.empty() ? parameter.initial_text : parameter.suggested;
  return value_text(parameter, DialScale(parameter, parameter.initial).value_at(share()), "");
}

void RandomEdits::select_some() { document_.select({{node(), node()}}); }

void RandomEdits::drag(const Endpoint& dial) {
  const auto [face, described] = diagram().knob_at(dial);
  const DialScale scale(face, described);
  const std::string style = shown_value(face, described);
  document_.begin_gesture();
  for (int move = 0; move < 3; ++move) commands_.setting.turn(dial, scale.value_at(share()), style);
  below(5) == 0 ? document_.cancel_gesture() : document_.end_gesture();
}

void RandomEdits::add(const std::string& name, Keeps keeps, const std::function<void()>& run) {
  kinds_.push_back({name, keeps, [this, run] {
                      try {
                        commands_.attempt(run);
                      } catch (const NoChoice&) {
                        return;
                      }
                      document_.forget_held_edit();
                    }});
}

void RandomEdits::add_edit(const std::string& name, Keeps keeps, const Edit& change) {
  add(name, keeps, [this, name, change] { commands_.rewire(name, change); });
}

void RandomEdits::add_building() {
  const auto add_any = [this](const std::string& name, const std::function<void()>& run) {
    add(name, Keeps::nothing, run);
  };
  add_any("add", [this] {
    const std::string chosen = type();
    const Position centre = position();
    commands_.adding.add(chosen, centre, wire());
  });
  add_any("add where heard", [this] { commands_.adding.add_where_heard(type()); });
  add_any("add at a loose end", [this] {
    const LooseEnd end{output(), true, position()};
    commands_.adding.add_at(type(), end);
  });
  add_any("add a preset", [this] {
    commands_.adding.add_patch_where_heard(one_of(Names{"soft-clipper", "diode-pair", "tone-stack"}));
  });
  add_any("add an inner patch", [this] {
    const std::string use = one_of(document_.patch().patches).name;
    commands_.adding.add_patch(use, {}, wire());
  });
  add_any("drop a file", [this] {
    const std::filesystem::path dropped = file();
    if (const NodeType* taker = type_for(dropped)) commands_.adding.add_for_file(*taker, dropped, {}, wire());
  });
  add_any("modulate", [this] {
    std::vector<const NodeType*> modulators;
    for (const NodeType* each : node_types().types()) {
      if (each->category == Category::modulator) modulators.push_back(each);
    }
    const Endpoint target = knob();
    commands_.adding.modulate(target, one_of(modulators)->name);
  });
  add_edit("connect", Keeps::nothing,
           [this](Patch& patch) { connect(patch, {output(), below(2) == 0 ? knob() : wire().to}); });
  add_edit("move a wire", Keeps::nothing, [this](Patch& patch) {
    const Wire old = wire();
    disconnect(patch, old);
    connect(patch, {output(), old.to});
  });
  add_edit("insert", Keeps::nothing, [this](Patch& patch) {
    const std::string name = node(can_insert);
    insert_into(patch, name, wire());
  });
  add_any("duplicate", [this] {
    select_some();
    commands_.adding.duplicate();
  });
  add_any("paste", [this] {
    commands_.adding.paste(copy_nodes(document_.whole(), {one_of(document_.whole().nodes).name}), {});
  });
  for (const Heal heal : {Heal::yes, Heal::yes, Heal::no}) {
    add_any("delete", [this, heal] {
      document_.select({{node([heal](const Face& face) { return heal == Heal::yes || !face.heard; })}});
      commands_.arranging.remove(heal);
    });
  }
  add_any("retype", [this] {
    const std::string name = node();
    commands_.arranging.retype(name, type());
  });
  add_any("convert to a drawn curve", [this] { commands_.arranging.retype(node(has_a_curve), drawn_type()->name); });
  add_any("to mono", [this] { commands_.arranging.set_channels(Channels::mono); });
  add_any("remove the latency", [this] { cure_latency(document_); });
}

void RandomEdits::add_setting() {
  add("drag a dial", Keeps::nothing, [this] { drag(knob()); });
  add("drag a patch's dial", Keeps::nothing, [this] { drag(knob_on(patch_node())); });
  add("reset", Keeps::nothing, [this] { commands_.setting.set(knob(), std::nullopt); });
  add("type a setting", Keeps::nothing, [this] {
    const std::string name = node();
    const Parameter parameter = one_of(diagram().find(name)->type->parameters);
    if (!names_a_file(parameter)) commands_.setting.set({name, parameter.name}, value_for(parameter));
  });
  add("oversample", Keeps::nothing, [this] { commands_.setting.set_on_all({node(), node()}, "oversample", "2"); });
  add("give a file", Keeps::nothing, [this] {
    const std::filesystem::path given = file();
    const std::string name = node([&given](const Face& face) { return !parameter_for(face, given).empty(); });
    commands_.setting.give_file({name, parameter_for(*diagram().find(name), given)}, given);
  });
  add("step to another file", Keeps::nothing, [this] {
    const std::string name = node([](const Face& face) { return !face.role().levelling.empty(); });
    for (const Parameter& parameter : std::vector(diagram().find(name)->type->parameters)) {
      if (names_a_file(parameter)) commands_.setting.step_file({name, parameter.name}, 1);
    }
  });
  add("bypass", Keeps::nothing, [this] {
    document_.select({{node()}});
    commands_.setting.toggle_bypass();
  });
  add_edit("set the quality", Keeps::nothing,
           [this](Patch& patch) { set_quality(patch, nodes_with_quality(diagram(), {}), qualities[below(3)]); });
  add("draw", Keeps::nothing, [this] {
    const Face& face = *diagram().find(node([](const Face& one) { return points_parameter(one.type) != nullptr; }));
    Drawing drawing({{0, 0}, {1, 1}});
    drawing.add({share(), share()});
    commands_.setting.set({face.name(), points_parameter(face.type)->name}, drawing.text());
  });
}

void RandomEdits::add_controls() {
  add_edit("add a macro", Keeps::sound, [this](Patch& patch) { add_macro(patch, knob()); });
  add_edit("add to a macro", Keeps::sound, [this](Patch& patch) {
    const Endpoint joining = knob();
    add_to_macro(patch, joining, macro());
  });
  add_edit("take out of a macro", Keeps::sound, [this](Patch& patch) { take_out_of_macro(patch, turned_knob()); });
  add_edit("remove a macro", Keeps::sound, [this](Patch& patch) { remove_macro(patch, macro()); });
  add_edit("reverse a range", Keeps::nothing, [this](Patch& patch) { reverse_ends(patch, turned_knob()); });
  add("move an end", Keeps::nothing, [this] {
    const Endpoint turned = turned_knob();
    const auto [face, described] = diagram().knob_at(turned);
    commands_.setting.move_end(turned, End::to, DialScale(face, described).value_at(share()));
  });
  add("turn a macro", Keeps::nothing, [this] {
    const std::string name = macro();
    document_.set_macro(name, format_number(share()));
  });
  for (std::string (Arranging::* const change)(const std::string&, const std::string&) :
       {&Arranging::rename_macro, &Arranging::label_macro}) {
    add("rename or label a macro", Keeps::controls, [this, change] {
      const std::string name = macro();
      (commands_.arranging.*change)(name, word());
    });
  }
  add_edit("star", Keeps::sound, [this](Patch& patch) {
    const Endpoint starred = knob();
    set_exposed(patch, starred, !is_exposed(patch, starred));
  });
  add_edit("label a knob", Keeps::controls, [this](Patch& patch) {
    const Endpoint labelled = one_of(exposed_knobs(patch, diagram()));
    label_exposed(patch, labelled, word());
  });
  add_edit("set a knob's range", Keeps::controls, [this](Patch& patch) {
    const Endpoint ranged = one_of(exposed_knobs(patch, diagram()));
    set_exposed_end(patch, ranged, End::to, value_for(diagram().knob_at(ranged).knob));
  });
}

void RandomEdits::add_arranging() {
  const auto add_keeping = [this](const std::string& name, const std::function<void()>& run) {
    add(name, Keeps::controls, run);
  };
  add_keeping("rename", [this] {
    const std::string name = node();
    commands_.arranging.rename(name, word());
  });
  add_keeping("group", [this] {
    select_some();
    commands_.arranging.group();
  });
  add_keeping("ungroup", [this] {
    document_.select({{patch_node()}});
    commands_.arranging.ungroup();
  });
  add_keeping("to stereo", [this] { commands_.arranging.set_channels(Channels::stereo); });
  add_keeping("go inside", [this] {
    commands_.go_inside(patch_node());
    if (document_.borrowed_from() && below(4) > 0) commands_.edit_a_copy();
  });
  for (int twice = 0; twice < 2; ++twice) add_keeping("go out", [this] { document_.go_out_to(0); });
  add_keeping("nudge", [this] {
    commands_.select_all();
    commands_.arranging.nudge({0.5, -8});
  });
  add_keeping("write a note", [this] { commands_.arranging.write_note(std::nullopt, word(), {}); });
  add_edit("tidy", Keeps::controls, tidy);
  add_edit("remove unused patches", Keeps::controls, remove_unused_patches);
  add_edit("remove loose ends", Keeps::controls, remove_loose_ends);
  add_keeping("save and reopen", [this] {
    std::filesystem::create_directory(folder_ / "elsewhere");
    const std::filesystem::path saved = folder_ / one_of(Names{"saved.yaml", "elsewhere/saved.yaml"});
    document_.save(saved);
    document_.open(read_for_editing(saved));
  });
}

}  // namespace patchfuse::test
