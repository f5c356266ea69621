#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>

#include "editor/model/diagram/diagram.hpp"

namespace patchfuse::editor {

/// The peak at each node's outputs, by the node's name.
using Levels = std::map<std::string, float>;

/// How far a signal has gone each way.
struct Swing {
  float low = INFINITY;
  float high = -INFINITY;

  void reach(float value) { *this = {std::min(low, value), std::max(high, value)}; }
  [[nodiscard]] float peak() const { return std::max(-low, high); }
  [[nodiscard]] float middle() const { return (low + high) / 2; }
};

/// What the meters of the nodes that are shown have seen in one tick, of about 25 ms.
struct Measured {
  Levels levels{};
  /// By "node.port": what arrives at each shaper's input and at each knob that has a wire.
  std::map<std::string, Swing> swings{};
  /// By node, in dB.
  std::map<std::string, float> reductions{};
};

/// Where its wires take a knob, in the knob's own units.
struct KnobReading {
  double low = 0;
  double high = 0;
  double now = 0;
};

/// What the nodes that are shown are doing to the sound.
struct Readings {
  /// By node: the dB by which a shaper's peak of the last second is lower than its input's.
  std::map<std::string, float> taken_off{};
  /// By "node.knob". The range is that of the last ten seconds.
  std::map<std::string, KnobReading> knobs{};
  /// By node: how far a shaper's input has just swung.
  std::map<std::string, Swing> inputs{};
  /// By node: the dB by which it has just turned the sound down. A patch has the most of any node inside.
  std::map<std::string, float> reductions{};
};

/// Holds what the meters have seen for long enough to be read.
class ProbeHistory {
 public:
  void add(const Measured& measured);
  [[nodiscard]] Readings readings(const Diagram& diagram) const;

 private:
  /// By name, and the newest first.
  using Ticks = std::map<std::string, std::deque<Swing>>;

  Ticks ticks_;  ///< A node's own name has its output's peak.
  Ticks reductions_;
};

}  // namespace patchfuse::editor
