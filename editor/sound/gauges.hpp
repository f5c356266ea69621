#pragma once

#include <deque>
#include <optional>

#include "editor/sound/meter.hpp"
#include "engine/live/block.hpp"
#include "host/render/render.hpp"

namespace patchfuse::editor {

/// Of the first channel, in the steps of a `Trace`.
struct Spectra {
  std::vector<double> original;
  std::vector<double> processed;
};

/// Measures what has been played into the patch and out of it.
class Gauges {
 public:
  explicit Gauges(double sample_rate) : input(sample_rate), output(sample_rate), sample_rate_(sample_rate) {}

  void add(std::span<const Moment> moments);
  /// Of the last moment, falling slowly from one call to the next. Nothing until enough has been played.
  std::optional<Spectra> spectra();
  /// The last three seconds of one of the sounds, in stereo.
  [[nodiscard]] Audio recent(Frame Moment::* sound) const;
  void forget_recent() { recent_.clear(); }

  Meter input;
  Meter output;

 private:
  double sample_rate_;
  std::deque<Moment> recent_;
  Spectra powers_;
};

}  // namespace patchfuse::editor
