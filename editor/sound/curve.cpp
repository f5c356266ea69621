#include "editor/sound/curve.hpp"

#include <algorithm>
#include <cmath>

#include "core/ir/analysis.hpp"
#include "editor/sound/rerouting.hpp"
#include "host/library.hpp"
#include "host/render/render.hpp"

namespace patchfuse::editor {
namespace {

using Samples = std::vector<float>;

/// A low rate gives a circuit the most time to settle in the fewest frames.
constexpr double settling_rate = limits::lowest_rate;

/// Takes away oversampling and anti-aliasing, which add latency and memory, and hardly change a curve.
void make_plain(Node& node) {
  node.erase("oversample");
  node.erase("antialias");
}

bool has_memory(const Patch& patch) {
  Report report("");
  return !is_memoryless(*lower_patch(patch, {settling_rate}, report));
}

class Tracer {
 public:
  explicit Tracer(const Patch& patch)
      : processor_(compile(patch, {.sample_rate = settling_rate, .engine = Engine::reference})),
        hold_(has_memory(patch) ? 6 : 1) {}

  Curve trace(std::string title, double reach, std::size_t points) {
    Samples inputs;
    for (std::size_t i = 0; i < points; ++i)
      inputs.push_back(static_cast<float>(reach * (2 * static_cast<double>(i) / static_cast<double>(points - 1) - 1)));
    Curve curve{std::move(title), reach, outputs_for(inputs)};
    mark_zones(curve);
    curve.ceiling = limit(1);
    curve.floor = limit(-1);
    // A curve that folds or inverts has its top on the other side.
    if (curve.ceiling.value_or(0) < 0 && curve.floor.value_or(1) > 0) std::swap(curve.ceiling, curve.floor);
    return curve;
  }

 private:
  Samples outputs_for(const Samples& inputs) {
    Samples held;
    for (const float input : inputs) held.insert(held.end(), hold_, input);
    processor_.reset();
    const Samples all = process_aligned(processor_, {held}).front();
    Samples outputs;
    for (std::size_t i = hold_ - 1; i < all.size(); i += hold_) outputs.push_back(all[i]);
    return outputs;
  }

  /// The furthest output on one side, unless it is still growing at an input of 10000.
  std::optional<double> limit(float side) {
    constexpr int steps = 160;
    Samples inputs;
    for (int i = 0; i <= steps; ++i) inputs.push_back(side * std::pow(10.0F, -1 + 5 * static_cast<float>(i) / steps));
    const Samples outputs = outputs_for(inputs);
    const auto magnitude = [](float output) { return std::abs(output); };
    const float early = std::ranges::max(std::span(outputs).first(steps * 4 / 5), {}, magnitude);
    const float furthest = std::ranges::max(outputs, {}, magnitude);
    if (furthest == 0 || std::abs(furthest) > 1.01 * std::abs(early)) return std::nullopt;
    return furthest;
  }

  /// Linear is as steep as just beside 0 on the same side, and flat is hardly rising at all.
  static void mark_zones(Curve& curve) {
    std::vector<double> slopes;
    for (std::size_t i = 1; i < curve.outputs.size(); ++i) slopes.push_back(curve.outputs[i] - curve.outputs[i - 1]);
    const std::size_t middle = slopes.size() / 2;
    const double usual = std::max(std::abs(slopes[middle - 1]), std::abs(slopes[middle]));
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      const double central = slopes[i < middle ? middle - 1 : middle];
      const Zone rising = std::abs(slopes[i] - central) <= 0.03 * std::abs(central) ? Zone::linear : Zone::knee;
      curve.zones.push_back(std::abs(slopes[i]) <= 0.02 * usual ? Zone::flat : rising);
    }
  }

  Processor processor_;
  std::size_t hold_;
};

}  // namespace

std::optional<Curve> shaper_curve(const Node& node, std::size_t points, double reach) {
  Patch alone{.nodes = {node}, .wires = {{{"in"}, {node.name}}, {{node.name}, {"out"}}}};
  alone.nodes.front().erase("bypass");
  make_plain(alone.nodes.front());
  try {
    return Tracer(alone).trace(node.name, reach, points);
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::optional<Curve> patch_curve(Patch patch, std::size_t points) {
  std::ranges::for_each(patch.nodes, make_plain);
  try {
    if (patch.channels == Channels::stereo || has_memory(patch)) return std::nullopt;
    return Tracer(patch).trace("whole patch", 1, points);
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace patchfuse::editor
