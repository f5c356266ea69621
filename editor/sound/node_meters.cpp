#include "editor/sound/node_meters.hpp"

namespace patchfuse::editor {

void NodeMeters::clear() {
  empty_ticks_ = 0;
  levels_ = {};
  history_ = {};
  readings_ = {};
}

void NodeMeters::add(const ProbeValues& values) {
  constexpr int most_empty_ticks = 40;
  empty_ticks_ = values.empty() ? empty_ticks_ + 1 : 0;
  if (empty_ticks_ > most_empty_ticks) clear();
  if (values.empty()) return;
  const Measured measured = measured_at(document_.trail(), values);
  for (const auto& [node, peak] : measured.levels) levels_[node] = std::max(levels_[node], peak);
  history_.add(measured);
  readings_ = history_.readings(document_.diagram());
}

}  // namespace patchfuse::editor
