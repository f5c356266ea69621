#include <algorithm>

#include "host/audio/audio_writer.hpp"
#include "host/library.hpp"
#include "tests/support/dice.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

class RandomFile {
 public:
  RandomFile(unsigned seed, const std::filesystem::path& folder) : dice_(seed), folder_(folder / concat("seed", seed)) {
    std::filesystem::create_directories(folder_);
  }

  /// An inner patch is stereo only in a stereo one.
  Patch make(int depth, bool may_be_stereo) {
    Patch patch;
    do {
      patch = random_patch(dice_.below(1U << 30U), depth == 0 ? 4 : 2);
    } while (patch.channels == Channels::stereo && !may_be_stereo);
    patch.file = folder_ / concat(fresh_name("patch"), ".yaml");
    widen_responses(patch);
    if (dice_.chance(depth == 0 ? 0.85 : 0.7 - 0.35 * depth)) add_patch_node(patch, depth);
    add_controls(patch);
    add_words(patch);
    return patch;
  }

 private:
  std::string fresh_name(std::string_view stem) { return concat(stem, ++names_); }

  std::string words() {
    return dice_.pick(Names{"Warm", "a, b: c", "# 1", "Größe 音", "it's \"so\"", "null", "- [x]", "*/ \\", "1.10"});
  }

  /// Some become stereo, and at another rate.
  void widen_responses(Patch& patch) {
    for (Node& node : patch.nodes) {
      for (const Parameter& parameter : node_types().find(node.type)->parameters) {
        if (parameter.kind != ParameterKind::audio_file || dice_.chance(0.4)) continue;
        const std::string name = fresh_name("response") + ".wav";
        AudioWriter writer(folder_ / name, {.sample_rate = 44100, .channels = 2}, {Existing::replace});
        writer.write(noise(600, 0.1, names_));
        writer.finish();
        node.set(parameter.name, name);
      }
    }
  }

  /// One with much latency would be slow in the interpreter.
  Patch draw_preset(bool may_be_stereo) {
    for (;;) {
      Patch preset = load_patch(dice_.pick(preset_names()));
      const bool fits = may_be_stereo || preset.channels == Channels::mono;
      if (fits && compile(preset, {.engine = Engine::reference}).latency() < 300) return preset;
    }
  }

  /// Inline, by file or by preset.
  std::string draw_use(Patch& outer, int depth) {
    const bool stereo = outer.channels == Channels::stereo;
    const unsigned way = dice_.below(3);
    if (way == 0) return draw_preset(stereo).file.stem();
    Patch inner = make(depth + 1, stereo);
    if (way == 1) {
      save_patch(inner, inner.file);
      return inner.file.filename();
    }
    inner.file.clear();
    return outer.patches.emplace_back(InnerPatch{fresh_name("inner"), inner}).name;
  }

  /// It goes in before `out`, and beside what was there.
  void add_patch_node(Patch& patch, int depth) {
    const std::string use = draw_use(patch, depth);
    const std::string name = patch.add(fresh_name("p"), std::string(patch_type_name)).set("use", use).name;
    for (const Wire& wire : std::vector(patch.wires)) {
      if (wire.to.node != "out") continue;
      patch.wires.push_back({wire.from, {name, wire.to.port}});
      add_once(patch.wires, {{name, wire.to.port}, wire.to});
    }
    const Outline outline(patch, node_types());
    const NodeOutline& described = outline.nodes().back();
    Node& node = patch.nodes.back();
    for (const Parameter& parameter : described.type->parameters) {
      if (parameter.name == "use" || !dice_.chance(0.3)) continue;
      // The wires have settled its channels.
      node.set(parameter.name, parameter.name == "channels" ? described.settings.text("channels")
                                                            : dice_.value_for(parameter, parameter.initial));
    }
    if (dice_.chance(0.2)) node.set("oversample", 2);
    if (dice_.chance(0.1)) node.set("bypass", "true");
  }

  /// Each knob goes to a macro, to `expose`, or to neither.
  void add_controls(Patch& patch) {
    for (unsigned left = dice_.below(3); left > 0; --left) {
      patch.macros.push_back({.name = fresh_name(dice_.pick(Names{"turn", "TURN", "größe "})),
                              .label = dice_.chance(0.5) ? words() : "",
                              .value = concat(dice_.below(101), "%"),
                              .symbol = dice_.chance(0.3) ? fresh_name("symbol") : ""});
    }
    if (dice_.chance(0.7)) patch.expose.emplace();
    const Outline outline(patch, node_types());
    for (const NodeOutline& node : outline.nodes()) {
      for (const Parameter* parameter : node.all_knobs()) {
        const Endpoint knob{node.name(), parameter->name};
        const double value = node.settings.number(parameter->name);
        const double other = nudged({.initial = value, .maximum = parameter->maximum});
        const Ends ends{format_number(std::min(value, other)), format_number(std::max(value, other))};
        if (!patch.macros.empty() && dice_.chance(0.25)) {
          patch.macros[dice_.below(patch.macros.size())].turns.push_back(
              {knob, dice_.chance(0.5) ? ends : Ends{ends.to, ends.from}});
        } else if (patch.expose && dice_.chance(0.4)) {
          patch.expose->push_back(knob);
          const Control control{knob, dice_.chance(0.5) ? words() : "",
                                dice_.chance(0.5) ? std::optional(ends) : std::nullopt,
                                dice_.chance(0.3) ? fresh_name("symbol") : ""};
          if (!control.states_nothing()) patch.controls.push_back(control);
        }
      }
    }
  }

  /// All that does nothing to a processor's sound.
  void add_words(Patch& patch) {
    for (std::string* text : {&patch.name, &patch.description, &patch.author, &patch.version}) {
      if (dice_.chance(0.4)) *text = words();
    }
    if (dice_.chance(0.3)) patch.tags = {words(), "live"};
    if (dice_.chance(0.3)) patch.id = "org.example." + fresh_name("effect");
    if (dice_.chance(0.3)) patch.colour = concat("#", 100000 + dice_.below(900000));
    if (dice_.chance(0.3)) patch.normalize = 0.5;
    if (dice_.chance(0.3)) patch.notes.push_back({concat(words(), "\n", words()), {-20, 35}});
    for (const Node& node : patch.nodes) {
      if (dice_.chance(0.2)) patch.layout[node.name] = {1.0 * dice_.below(900), 1.0 * dice_.below(500)};
      if (dice_.chance(0.1)) patch.comments["nodes/" + node.name] = {{"# Above."}, "# Beside."};
    }
  }

  Dice dice_;
  std::filesystem::path folder_;
  unsigned names_ = 0;
};

}  // namespace

Patch random_whole_patch(unsigned seed, const std::filesystem::path& folder) {
  return RandomFile(seed, folder).make(0, true);
}

}  // namespace patchfuse::test
