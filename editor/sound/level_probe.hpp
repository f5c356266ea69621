#pragma once

#include <patchfuse/processor.hpp>

#include "editor/model/nesting/trail.hpp"
#include "engine/live/block.hpp"

namespace patchfuse::editor {

/// The peak at each node's outputs, by the node's name.
using Levels = std::map<std::string, float>;

/// How far a signal has gone each way, and where it was last.
struct Swing {
  float low = INFINITY;
  float high = -INFINITY;
  float last = 0;

  [[nodiscard]] float peak() const { return std::max(-low, high); }
};

/// What arrives at each shaper's input and at each knob that has a wire, by "node.port".
using Swings = std::map<std::string, Swing>;

/// The fused loop has no buffers between nodes to look at. So a second copy of the patch runs off the audio thread,
/// with every output wired to one extra node, which sends out each one's peak in turn.
class LevelProbe {
 public:
  /// Measures the nodes at the end of the trail. Throws if the patch is not valid.
  LevelProbe(Patch patch, double sample_rate, const Trail& trail = {});

  void set(std::string_view knob, float value) { processor_->set(knob, value); }
  /// Raises `levels` to what this input gives.
  void measure(Block input, std::size_t frames, Levels& levels, const Block& sidechain = {});
  /// Since the last call.
  Swings take_swings();

 private:
  enum class Reading { peak, high, low };
  struct Turn {
    std::string name;
    Reading reading;
  };

  /// Makes the patch give only the scanner's output, and gives the scanner's type.
  NodeType scan(Patch& patch);
  [[nodiscard]] NodeType scanner_type() const;

  std::vector<Turn> turns_;
  std::optional<Processor> processor_;
  std::size_t frames_ = 0;
  Swings swings_;
  float last_high_ = 0;
};

}  // namespace patchfuse::editor
