#pragma once

#include "editor/model/diagram/diagram.hpp"

namespace patchfuse::editor {

enum class Zone { linear, knee, flat };

/// The output for evenly spaced inputs from `-reach` to `reach`.
struct Curve {
  std::string title{};
  double reach = 1;
  std::vector<float> outputs{};
  std::vector<Zone> zones{};  ///< Between each point and the next.
  std::optional<double> ceiling{};
  std::optional<double> floor{};
  std::optional<double> height{};  ///< Of its plot, if that is not to follow the outputs.
};

/// Nothing if the node is at fault. A shaper with memory gives what it settles to.
std::optional<Curve> shaper_curve(const Node& node, std::size_t points, double reach = 2);
/// Nothing unless the patch is valid, mono and without memory. Oversampling and anti-aliasing are left out.
std::optional<Curve> patch_curve(Patch patch, std::size_t points);

}  // namespace patchfuse::editor
