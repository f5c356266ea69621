#include "host/export/plugin/plugin_facts.hpp"

#include <algorithm>

#include "core/text/decode.hpp"
#include "core/types/quantity.hpp"
#include "host/export/plugin/lasting_ids.hpp"
#include "host/library.hpp"
#include "jit/cpp/class_names.hpp"

namespace patchfuse {

PluginFacts::PluginFacts(const Patch& original, const ExportOptions& options, const std::string& stereo_id,
                         const std::string& mono_id)
    : patch(credited(original, options)), title(wanted_class_name(patch, options.name)), forms{{stereo_id, 2}} {
  Report report(patch.file.string());
  knobs = exposed_knobs(resolve_patch(patch, report).knobs);
  report.throw_if_failed();
  symbols = param_names(knobs);
  if (!trim(patch.name).empty()) title = patch.name;
  if (patch.channels == Channels::mono) forms.push_back({mono_id, 1});
}

std::string PluginFacts::name_of(const PluginForm& form) const {
  return title + (form.channels == 1 ? " (mono)" : " (stereo)");
}

// A name is one line, whatever the patch says.
DescribedPlugin::DescribedPlugin(const PluginFacts& facts, const std::string& notices) {
  const Patch& patch = facts.patch;
  description = {.vendor = kept(one_line(patch.author.empty() ? "patchfuse" : patch.author)),
                 .version = kept(one_line(patch.version.empty() ? "1.0.0" : patch.version)),
                 .about = kept(one_line(std::string(trim(patch.description)))),
                 .has_sidechain = facts.has_sidechain,
                 .tail_seconds = facts.tail_seconds,
                 .notices = kept(notices)};
  for (const PluginForm& form : facts.forms) {
    description.forms.push_back({kept(form.id), kept(one_line(facts.name_of(form))),
                                 static_cast<std::size_t>(form.channels), hashed_id(form.id)});
  }
  const Names numbered = numbered_param_names(facts.knobs);
  const Names aliases = param_aliases(facts.knobs);
  for (std::size_t i = 0; i < facts.knobs.size(); ++i) {
    const KnobInfo& knob = facts.knobs[i];
    description.controls.push_back(
        {.id = control_id(facts.symbols[i]),
         .name = kept(one_line(control_name(knob))),
         .unit = kept(std::string(symbol_of(knob.unit))),
         .kind = knob.unit == Unit::gain ? plugin::Kind::level : plugin::Kind::number,
         .initial = knob.initial,
         .minimum = std::min(knob.usual.minimum, knob.usual.maximum),
         .maximum = std::max(knob.usual.minimum, knob.usual.maximum),
         .by_ratio = turns_by_ratio(knob),
         .glides_by_ratio = glides_by_ratio(knob),
         .lineage = {!knob.symbol.empty(), control_id(knob.name), control_id(numbered[i]), !aliases[i].empty()}});
  }
  description.controls.push_back({control_id(bypass_symbol), "Bypass", "", plugin::Kind::toggle, 0, 0, 1});
}

const char* DescribedPlugin::kept(std::string text) { return texts_.emplace_back(std::move(text)).c_str(); }

bool turns_by_ratio(const KnobInfo& knob) {
  return knob.taper != Taper::linear && knob.usual.minimum > 0 && knob.usual.maximum > 0;
}

void check_control_ids(const PluginFacts& facts) {
  std::map<std::uint32_t, std::string> symbols{{control_id(bypass_symbol), "the bypass"}};
  for (const std::string& symbol : facts.symbols) {
    const auto [other, is_new] = symbols.emplace(control_id(symbol), quote(symbol));
    if (is_new) continue;
    throw Error(facts.patch.file.string(),
                concat(quote(symbol), " and ", other->second, " would have the same id in a host; rename one of them"));
  }
}

}  // namespace patchfuse
