#include <iostream>

#include "cli/commands.hpp"
#include "cli/json.hpp"
#include "cli/patch_options.hpp"
#include "core/ir/analysis.hpp"
#include "core/text/symbols.hpp"
#include "core/types/usual_range.hpp"
#include "host/library.hpp"
#include "host/taken_files.hpp"
#include "jit/cpp/class_interface.hpp"

namespace patchfuse::cli {
namespace {

std::map<std::string, std::string> symbols_by_name(const std::vector<KnobInfo>& exposed) {
  std::map<std::string, std::string> symbols;
  const Names params = param_names(exposed);
  for (std::size_t i = 0; i < params.size(); ++i) symbols[exposed[i].name] = params[i];
  return symbols;
}

struct Summary {
  Patch patch;
  std::vector<KnobInfo> knobs;
  double rate;
  double latency;
  std::vector<TakenFile> files = taken_files(patch);
  std::map<std::string, std::string> symbols = symbols_by_name(exposed_knobs(knobs));

  /// What exports call it. It is empty unless the knob is exposed.
  [[nodiscard]] std::string symbol(const KnobInfo& knob) const {
    const auto found = symbols.find(knob.name);
    return found == symbols.end() ? "" : found->second;
  }

  [[nodiscard]] bool stereo() const { return patch.channels == Channels::stereo; }

  [[nodiscard]] std::string as_json() const {
    Names items;
    for (const KnobInfo& knob : knobs) {
      items.push_back(json::object({{"name", json::text(knob.name)},
                                    {"value", concat(knob.initial)},
                                    {"minimum", concat(knob.minimum)},
                                    {"maximum", concat(knob.maximum)},
                                    {"usual_minimum", concat(knob.usual.minimum)},
                                    {"usual_maximum", concat(knob.usual.maximum)},
                                    {"unit", json::text(symbol_of(knob.unit))},
                                    {"exposed", knob.exposed ? "true" : "false"},
                                    {"label", json::text(knob.label)},
                                    {"symbol", json::text(symbol(knob))}}));
    }
    Names taken;
    for (const TakenFile& file : files)
      taken.push_back(
          json::object({{"path", json::text(file.found.string())}, {"outside", file.is_outside ? "true" : "false"}}));
    Names tags;
    for (const std::string& tag : patch.tags) tags.push_back(json::text(tag));
    return json::document({{"name", json::text(patch.name)},
                           {"description", json::text(patch.description)},
                           {"author", json::text(patch.author)},
                           {"version", json::text(patch.version)},
                           {"id", json::text(patch.id)},
                           {"colour", json::text(patch.colour)},
                           {"tags", concat("[", join(tags, ", "), "]")},
                           {"channels", json::text(stereo() ? "stereo" : "mono")},
                           {"rate", concat(rate)},
                           {"latency", concat(latency)},
                           {"normalize", patch.normalize ? concat(*patch.normalize) : "null"},
                           {"knobs", json::array(items)},
                           {"files", json::array(taken)}});
  }

  [[nodiscard]] std::string as_text() const {
    std::string text = concat(patch.name.empty() ? patch.file.stem().string() : patch.name, "\n");
    if (!patch.description.empty()) text += patch.description + "\n";
    text += concat("\nchannels   ", stereo() ? "stereo" : "mono, run on each channel", "\nlatency    ", latency,
                   " frames (", format_fixed(1000 * latency / rate, 1), " ms) at ", rate, " Hz\n");
    if (!patch.author.empty()) text += concat("author     ", patch.author, "\n");
    if (!patch.version.empty()) text += concat("version    ", patch.version, "\n");
    if (!patch.id.empty()) text += concat("id         ", patch.id, "\n");
    if (!patch.colour.empty()) text += concat("colour     ", patch.colour, "\n");
    if (!patch.tags.empty()) text += concat("tags       ", join(patch.tags, ", "), "\n");
    if (patch.normalize) text += concat("normalize  ", *patch.normalize, "\n");
    if (!knobs.empty()) text += "\nknobs (* is exposed)\n";
    for (const KnobInfo& knob : knobs) {
      const std::string full = format_range({.minimum = knob.minimum, .maximum = knob.maximum, .unit = knob.unit});
      const bool narrower = knob.usual.minimum > knob.minimum || knob.usual.maximum < knob.maximum;
      text += concat(knob.exposed ? "* " : "  ", pad_right(knob.name, 26), " ",
                     pad_right(format_quantity(knob.initial, knob.unit), 12), full,
                     narrower ? ", usually " + format_usual_range(knob.usual, knob.unit) : "",
                     knob.label.empty() ? "" : concat("  \"", knob.label, "\""),
                     knob.symbol.empty() && !has_hash(symbol(knob)) ? "" : "  symbol " + symbol(knob), "\n");
    }
    if (!files.empty()) text += "\nfiles\n";
    for (const TakenFile& file : files)
      text += concat("  ", where_found(file), file.is_outside ? ", outside the patch's folder\n" : "\n");
    return text;
  }
};

/// Without those that an inner patch keeps to itself.
std::vector<KnobInfo> own_knobs(const Patch& patch, std::vector<KnobInfo> knobs) {
  std::erase_if(knobs, [&patch](const KnobInfo& knob) {
    return !knob.exposed && patch.find(knob.name.substr(0, knob.name.rfind('.'))) == nullptr;
  });
  return knobs;
}

struct Info {
  PatchOptions options;
  bool json = false;

  [[nodiscard]] Status run() const {
    const Patch patch = options.load();
    const CompileOptions format = options.compile_options();
    Report report(patch.file.string());
    const std::unique_ptr<Program> program = lower_patch(
        patch, {.sample_rate = format.sample_rate, .oversample = format.oversample, .antialias = format.antialias},
        report);
    print(report.sorted());
    const Summary summary{patch, own_knobs(patch, program->knobs), format.sample_rate,
                          value_at(*program, program->latency, format.sample_rate)};
    std::cout << (json ? summary.as_json() : summary.as_text());
    return Status::success;
  }
};

}  // namespace

void describe_info(Command& command) {
  const std::shared_ptr<Info> state = std::make_shared<Info>();
  state->options.describe(command);
  state->options.describe_rate(command);
  command.flag("--json", state->json, "Print JSON; its latency is in frames");
  command.examples({"patchfuse info warm-bass", "patchfuse info warm-bass --rate 44100 --json"});
  command.on_run([state] { return state->run(); });
}

}  // namespace patchfuse::cli
