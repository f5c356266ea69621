#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace patchfuse::plugin {

/// The patch, for one or two channels. A shell plays an image, and a plug-in from source an exported class.
class Engine {
 public:
  virtual ~Engine() = default;
  virtual void reset() noexcept = 0;
  virtual void set(std::size_t knob, float value) noexcept = 0;
  virtual void process(const float* const* inputs, const float* const* sidechain, float* const* outputs,
                       int frames) noexcept = 0;
  [[nodiscard]] virtual int latency() const noexcept = 0;
};

struct EngineSetup {
  std::size_t channels;
  double sample_rate;
  std::vector<double> values;  ///< Of the knobs. The engine finds its rest for these.
};

/// With the widest vectors that this CPU and its system allow.
std::unique_ptr<Engine> make_engine(const EngineSetup& setup);

}  // namespace patchfuse::plugin
