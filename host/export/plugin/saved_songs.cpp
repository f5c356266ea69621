#include "host/export/saved_songs.hpp"

#include <algorithm>

#include "core/patch/identity.hpp"
#include "core/text/decode.hpp"
#include "core/types/quantity.hpp"
#include "host/export/plugin/plugin_facts.hpp"
#include "host/export/plugin/plugin_record.hpp"
#include "host/export/plugin/vst3_bundle.hpp"
#include "host/library.hpp"
#include "jit/cpp/source_text.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

fs::path without_last_slash(const fs::path& path) { return path.has_filename() ? path : path.parent_path(); }

const std::string& stated_id(const Patch& patch, const ExportOptions& options) {
  const std::string& id = options.id.empty() ? patch.id : options.id;
  if (const std::optional<std::string> fault = fault_in_id(id)) throw Error(*fault);
  return id;
}

/// Where there is no earlier plug-in.
std::string fresh_id(const std::string& stated, const ExportTarget& target, const fs::path& path) {
  const std::string name = without_last_slash(path).stem().string();
  if (target.name != "lv2") return stated.empty() ? "patchfuse." + percent_encoded(name) : stated;
  if (stated.find(':') != std::string::npos && is_letter(stated.front())) return stated;
  return "urn:patchfuse:" + percent_encoded(stated.empty() ? name : stated);
}

std::optional<PluginRecord> earlier_plugin(const ExportTarget& target, const fs::path& path, ExportPlatform platform,
                                           const std::vector<KnobInfo>& knobs) {
  if (target.name == "lv2") return read_lv2_record(path);
  for (const fs::path& binary :
       target.name == "vst3" ? vst3_binaries(without_last_slash(path), platform) : std::vector{path}) {
    if (std::optional<PluginRecord> record = read_binary_record(binary, knobs)) return record;
  }
  return std::nullopt;
}

/// VST3's automation is a share of the range, so any change moves it.
std::optional<std::string> loss_of_range(const ControlRecord& before, const KnobInfo& knob, bool is_by_share) {
  const ControlRecord now = record_of(knob, before.symbol);
  const UsualRange range = now.range.value_or(knob.usual);
  const auto span = [&knob](UsualRange ends) {
    return concat(format_quantity(ends.minimum, knob.unit), " to ", format_quantity(ends.maximum, knob.unit));
  };
  if (!before.range) {
    return concat("the control ", quote(before.label), " had another range than ", span(range),
                  ", so songs may lose a part of it; check its 'range'");
  }
  const std::string change = concat("the control ", quote(before.label), " had the range ", span(*before.range),
                                    " and now has ", span(range), ", so ");
  if (range.minimum > before.range->minimum || range.maximum < before.range->maximum)
    return change + "songs lose the values outside it; give it the old 'range' to keep them";
  const bool moves =
      range.minimum < before.range->minimum || range.maximum > before.range->maximum || before.by_ratio != now.by_ratio;
  if (moves && is_by_share) return change + "songs' automation of it moves; give it the old 'range' to keep that";
  return std::nullopt;
}

std::optional<std::string> loss_of_control(const ControlRecord& before, const std::vector<KnobInfo>& knobs,
                                           bool is_by_share) {
  if (before.symbol.empty()) {
    return concat("the control ", quote(before.label),
                  " had another symbol, so songs lose it; state the old one as its 'symbol'");
  }
  const Names symbols = param_names(knobs);
  const Names aliases = param_aliases(knobs);
  if (const auto same = std::ranges::find(symbols, before.symbol); same != symbols.end())
    return loss_of_range(before, knobs[static_cast<std::size_t>(same - symbols.begin())], is_by_share);
  for (std::size_t i = 0; i < knobs.size(); ++i) {
    if (knobs[i].name != before.knob && aliases[i] != before.symbol) continue;
    return concat("the control ", quote(before.label), " was ", before.symbol, " and is now ", symbols[i],
                  ", so songs may lose their automation of it; to keep that, give it 'symbol: ", before.symbol, "'");
  }
  return concat("songs lose the control ", quote(before.label),
                "; if another knob takes its place, give that 'symbol: ", before.symbol, "'");
}

}  // namespace

std::string plugin_id(const Patch& patch, const ExportTarget& target, const fs::path& path,
                      const ExportOptions& options) {
  if (target.kind != TargetKind::plugin) return "";
  return inherited_id(patch, target, path, options).value_or(fresh_id(stated_id(patch, options), target, path));
}

std::optional<std::string> inherited_id(const Patch& patch, const ExportTarget& target, const fs::path& path,
                                        const ExportOptions& options) {
  if (target.kind != TargetKind::plugin || !stated_id(patch, options).empty()) return std::nullopt;
  const std::optional<PluginRecord> earlier = earlier_plugin(target, path, options.platform, {});
  if (!earlier || earlier->id == fresh_id("", target, path) || fault_in_id(earlier->id)) return std::nullopt;
  return earlier->id;
}

Names song_losses(const Patch& patch, const ExportTarget& target, const fs::path& path, const ExportOptions& options) {
  if (target.kind != TargetKind::plugin) return {};
  Report report(patch.file.string());
  const std::vector<KnobInfo> knobs = resolve_patch(patch, report).knobs;
  report.throw_if_failed();
  const std::string id = plugin_id(patch, target, path, options);
  const std::optional<PluginRecord> earlier = earlier_plugin(target, path, options.platform, knobs);
  if (!earlier) return {};
  Names losses;
  if (earlier->id != id) {
    losses.push_back(concat("the id was ", one_line(earlier->id), " and is now ", id,
                            ", so songs lose the whole plug-in; keep the old id, or export to another name"));
  }
  if (earlier->has_mono_form && patch.channels == Channels::stereo)
    losses.emplace_back(
        "songs lose the mono form, which a stereo patch has not; keep it mono, or export to another name");
  for (const ControlRecord& control : earlier->controls) {
    if (std::optional<std::string> loss = loss_of_control(control, exposed_knobs(knobs), target.name == "vst3"))
      losses.push_back(std::move(*loss));
  }
  return losses;
}

}  // namespace patchfuse
