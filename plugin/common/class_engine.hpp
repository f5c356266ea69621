#pragma once

#include <array>

#include "plugin/common/plugin_engine.hpp"

namespace patchfuse::plugin {

/// Objects of an exported class, as it was compiled for some width of vector.
template <class Effect, std::size_t Count>
class ClassEngine final : public Engine {
 public:
  explicit ClassEngine(const EngineSetup& setup) {
    for (std::size_t i = 0; i < setup.values.size(); ++i) set(i, static_cast<float>(setup.values[i]));
    for (Effect& effect : effects_) effect.prepare(setup.sample_rate);
  }

  void reset() noexcept override {
    for (Effect& effect : effects_) effect.reset();
  }
  void set(std::size_t knob, float value) noexcept override {
    for (Effect& effect : effects_) effect.set(static_cast<typename Effect::Param>(knob), value);
  }
  void process(const float* const* inputs, const float* const* sidechain, float* const* outputs,
               int frames) noexcept override {
    for (std::size_t i = 0; i < Count; ++i) effects_[i].process(inputs + i, sidechain + i, outputs + i, frames);
  }
  [[nodiscard]] int latency() const noexcept override { return effects_[0].latency(); }

 private:
  std::array<Effect, Count> effects_;
};

/// `Stereo` may be a class of one channel, of which there are then two.
template <class Mono, class Stereo>
std::unique_ptr<Engine> make_class_engine(const EngineSetup& setup) {
  if (setup.channels == 1) return std::make_unique<ClassEngine<Mono, 1>>(setup);
  return std::make_unique<ClassEngine<Stereo, 2 / Stereo::channels>>(setup);
}

std::unique_ptr<Engine> make_baseline_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_avx2_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_avx512_engine(const EngineSetup& setup);

#ifdef PATCHFUSE_WRAPPER
std::unique_ptr<Engine> make_engine(const EngineSetup& setup) {
#ifdef PATCHFUSE_WIDE_ENGINES
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                            __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
    return has_avx512 ? make_avx512_engine(setup) : make_avx2_engine(setup);
  }
#endif
  return make_baseline_engine(setup);
}
#endif

}  // namespace patchfuse::plugin
