#include "editor/model/diagram/bands.hpp"

#include <algorithm>

#include "editor/model/diagram/values.hpp"

namespace patchfuse::editor {
namespace {

/// The text of a level node's gain, or an empty string if it has none.
std::string gain_of(const Face& face) {
  const Parameter* level = face.find_knob(face.role().level);
  return level != nullptr && !face.bypass ? shown_value(face, *level) : "";
}

/// The nodes from an output on, by the first audio wire out of each.
std::vector<const Face*> chain_from(const Diagram& diagram, Endpoint output) {
  std::vector<const Face*> chain;
  while (true) {
    const auto next = std::ranges::find_if(diagram.cables, [&](const Cable& cable) {
      return cable.wire.from == output && !cable.into_knob &&
             !diagram.find(cable.wire.to.node)->is(Category::modulator);
    });
    const Face* face = next == diagram.cables.end() ? nullptr : diagram.find(next->wire.to.node);
    if (face == nullptr || face->ports.outputs.empty() || std::ranges::find(chain, face) != chain.end()) return chain;
    chain.push_back(face);
    output = {face->name(), face->ports.outputs.front()};
  }
}

void describe(const std::vector<const Face*>& chain, Band& band, Bands& all) {
  const auto extend = [](std::string& text, std::string_view separator, const std::string& more) {
    if (!more.empty()) text += concat(text.empty() ? "" : separator, more);
  };
  const auto is_own_shaper = [&band](const Face* face) { return face->tint == band.tint && face->is_shaper(); };
  bool before_curve = std::ranges::any_of(chain, is_own_shaper);
  for (const Face* face : chain) {
    if (is_own_shaper(face)) {
      before_curve = false;
      if (!face->bypass) extend(band.curve, " + ", face->written.type);
    } else if (face->tint == band.tint) {
      extend(before_curve ? band.drive : band.gain, " × ", gain_of(*face));
    } else if (const Parameter* blend = face->find_knob(face->role().blend); blend != nullptr && !face->bypass) {
      all.mix = value_text(*blend, face->settings.number(blend->name), "%");
    } else if (all.output.empty()) {
      all.output = gain_of(*face);
    }
  }
}

}  // namespace

Bands bands_of(const Diagram& diagram, const Face* selected) {
  const auto splits_sound = [](const Face& face) { return !face.splits().empty() && !face.bypass; };
  const auto first = std::ranges::find_if(diagram.faces, splits_sound);
  if (first == diagram.faces.end()) return {};
  const Face& crossover = selected != nullptr && splits_sound(*selected) ? *selected : *first;

  Bands all;
  for (const std::string& knob : crossover.splits())
    all.splits.push_back({{crossover.name(), knob}, crossover.settings.number(knob)});
  std::ranges::stable_sort(all.splits, {}, &Split::frequency);
  for (std::size_t i = 0; i <= all.splits.size(); ++i) {
    const std::string& port = crossover.ports.outputs[i];
    Band band{port, crossover.tint_of(port), i == 0 ? 20 : all.splits[i - 1].frequency,
              i == all.splits.size() ? 20000 : all.splits[i].frequency};
    describe(chain_from(diagram, {crossover.name(), port}), band, all);
    band.heard = std::ranges::any_of(diagram.cables_from(crossover.name()), [&](const Cable& cable) {
      return cable.wire.from.port == port && diagram.find(cable.wire.to.node)->heard;
    });
    all.bands.push_back(std::move(band));
  }
  return all;
}

}  // namespace patchfuse::editor
