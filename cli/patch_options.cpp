#include "cli/patch_options.hpp"

#include <iostream>

#include "core/patch/edit.hpp"
#include "core/text/leading_number.hpp"
#include "host/library.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::cli {

namespace {

void check_bare_name(const std::string& text, Patch& patch) {
  const std::string_view name = trim(std::string_view(text).substr(0, text.find('=')));
  if (name.find('.') != std::string_view::npos || macro_called(name, patch) != nullptr) return;
  Names macros;
  for (const Macro& macro : patch.macros) macros.push_back(macro.name);
  throw UsageError(concat("--set ", quote(text), ": write it as NODE.PARAM=VALUE, as in drive.amount=4",
                          macros.empty() ? "" : ", or name a macro" + suggestion(name, macros)));
}

}  // namespace

void PatchOptions::describe(Command& command) {
  command.text("PATCH", "", patch, "A patch file, or a preset's name", Need::required);
  describe_overrides(command);
}

void PatchOptions::describe_overrides(Command& command) {
  command.texts("--set", "NODE.PARAM=VALUE", overrides,
                "Change a parameter, NODE.type, or a macro by its bare name; repeatable");
  command.choice("--oversample", {"1", "2", "4", "8", "16"}, oversample,
                 "For each clipper and shaper that does not state its own");
  command.flag("--antialias", antialias, "For each curve that does not state its own");
}

void PatchOptions::describe_rate(Command& command) {
  const Parameter any_rate{.kind = ParameterKind::number,
                           .minimum = limits::lowest_rate,
                           .maximum = limits::highest_rate,
                           .unit = Unit::hertz};
  command.number("--rate", "HZ", any_rate, rate, "The sample rate (default 48000)");
}

Patch PatchOptions::load() const {
  for (const std::string& text : overrides) {
    if (text.find('=') == std::string::npos) {
      throw UsageError(concat("--set ", quote(text), ": write it as NODE.PARAM=VALUE, as in drive.amount=4"));
    }
  }
  const std::filesystem::path file = find_patch(patch);
  Report report(file.string());
  Patch loaded = read_patch_file(file, report);
  if (!report.failed()) {
    for (const std::string& text : overrides) {
      check_bare_name(text, loaded);
      const std::size_t wires = loaded.wires.size();
      apply_override(loaded, text, node_types());
      if (loaded.wires.size() < wires)
        report.warning({}, concat("--set ", quote(text), " drops the wires that the new type has no port for"));
    }
  }
  const Diagnostics warnings_of_form = report.sorted();
  resolve_patch(loaded, report);
  report.throw_if_failed();
  print(warnings_of_form);
  return loaded;
}

CompileOptions PatchOptions::compile_options() const {
  return {.sample_rate = rate.value_or(48000), .oversample = leading_number<int>(oversample), .antialias = antialias};
}

void print(const Diagnostics& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics) std::cerr << to_string(diagnostic) + "\n";
}

}  // namespace patchfuse::cli
