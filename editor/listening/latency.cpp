#include "editor/listening/latency.hpp"

#include "editor/model/edits/inner_patches.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

constexpr double rate_for_timing = 48000;
/// Oversampling and anti-aliasing take less, and are left alone.
constexpr double noticed_seconds = 0.005;

/// Of the node alone, since a change to one of two late paths would not show in the whole. Nothing if it is at fault.
std::optional<double> seconds_late(const Patch& host, const Face& face, const Node& node) {
  Patch alone{.nodes = {node}, .file = host.file};
  for (const std::string& port : face.ports.inputs) alone.wires.push_back({{"in"}, {node.name, port}});
  alone.wires.push_back({{node.name}, {"out"}});
  try {
    return compile(alone, {.sample_rate = rate_for_timing, .engine = Engine::reference}).latency() / rate_for_timing;
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::optional<LatencyCure> cure_for(const Patch& host, const Face& face, const Trail& trail) {
  const double late = seconds_late(host, face, face.written).value_or(0);
  if (late < noticed_seconds) return std::nullopt;
  std::optional<LatencyCure> best;
  double least = late / 2;
  for (const Parameter& setting : face.type->parameters) {
    for (const std::string& value : setting.choices) {
      const double seconds = seconds_late(host, face, Node(face.written).set(setting.name, value)).value_or(late);
      if (seconds >= least) continue;
      least = seconds;
      best = {trail, {face.name(), setting.name}, value};
    }
  }
  return best;
}

void add_cures(const Patch& patch, const Trail& trail, std::vector<LatencyCure>& cures) {
  const Diagram diagram(patch);
  for (const Face& face : diagram.faces) {
    if (face.type == nullptr || face.bypass || !face.heard) continue;
    if (face.used) {
      Trail further = trail;
      further.push_back(face.name());
      add_cures(patch_run_by(patch, face.written), further, cures);
    } else if (std::optional<LatencyCure> cure = cure_for(patch, face, trail)) {
      cures.push_back(std::move(*cure));
    }
  }
}

}  // namespace

std::vector<LatencyCure> cures_for_latency(const Patch& whole) {
  std::vector<LatencyCure> cures;
  try {
    add_cures(whole, {}, cures);
  } catch (const Error&) {
    cures.clear();  // A file that it uses has just gone.
  }
  return cures;
}

void cure_latency(Document& document) {
  const std::vector<LatencyCure> cures = cures_for_latency(document.whole());
  if (cures.empty()) throw Error("No setting takes this patch's latency away. Shorten a look-ahead, if it has one.");
  document.edit_at({}, "Switch to " + cures.front().value, [&cures](Patch& whole) {
    for (const LatencyCure& cure : cures) {
      const Edit change = [&cure](Patch& patch) { set_parameter(patch, cure.setting, cure.value); };
      copy_borrowed(whole, cure.trail);
      edit_inside(whole, cure.trail, change);
    }
  });
}

}  // namespace patchfuse::editor
