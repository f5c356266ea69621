#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>

#if defined(__SSE__) && !defined(PATCHFUSE_PLAIN)
#include <xmmintrin.h>
#endif

namespace patchfuse::runtime {

/// While it lives, subnormal numbers count as 0, because they are slow. Then it restores the caller's mode.
class FlushToZero {
 public:
  FlushToZero() noexcept : saved_(mode()) {
    if ((saved_ & flags) != flags) set_mode(saved_ | flags);
  }
  ~FlushToZero() {
    if ((saved_ & flags) != flags) set_mode(saved_);
  }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

 private:
#if defined(__SSE__) && !defined(PATCHFUSE_PLAIN)
  static constexpr unsigned flags = 0x9FC0;  // Flush results and operands, and trap on nothing.
  static unsigned mode() noexcept { return _mm_getcsr(); }
  static void set_mode(unsigned mode) noexcept { _mm_setcsr(mode); }
#elif defined(__aarch64__) && defined(__GNUC__) && !defined(PATCHFUSE_PLAIN)
  static constexpr unsigned flags = 1U << 24;
  static unsigned mode() noexcept {
    std::uint64_t mode = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return static_cast<unsigned>(mode);
  }
  static void set_mode(unsigned mode) noexcept {
    __asm__ volatile("msr fpcr, %0" : : "r"(std::uint64_t{mode}) : "memory");
  }
#else
  static constexpr unsigned flags = 0;
  static unsigned mode() noexcept { return 0; }
  static void set_mode(unsigned /*mode*/) noexcept {}
#endif
  unsigned saved_;
};

/// Clears a state that has blown up, so that the patch recovers, or that has all but died away.
inline void tidy(double& state) noexcept {
  const double size = std::abs(state);
  state = size < 1e30 && size > 1e-20 ? state : 0;
}

/// An atomic that can be copied, so that a whole effect can be.
template <class Value>
struct Shared : std::atomic<Value> {
  Shared() noexcept : std::atomic<Value>(Value{}) {}
  Shared(const Shared& other) noexcept : std::atomic<Value>(other.load()) {}
  Shared& operator=(const Shared& other) noexcept {
    if (this != &other) this->store(other.load());
    return *this;
  }
};

struct Knob {
  double target = 0;
  double stepped = 0;  ///< Follows the glide every 64 frames, for filter coefficients.
  double step = 0;     ///< For each frame: a difference, or the logarithm of a ratio.
  int frames_left = 0;
  bool prefers_ratios = false;  ///< It is a level or a frequency.
  bool by_ratio = false;        ///< The present glide.
  Shared<float> request;
  Shared<bool> requested;

  [[nodiscard]] double value() const noexcept {
    if (frames_left == 0) return target;
    return by_ratio ? target * std::exp(-step * frames_left) : target - step * frames_left;
  }
};

/// Takes knob moves from any thread, and cuts a call into the runs that the generated code can handle.
class Transport {
 public:
  static constexpr int grid = 64;
  /// A knob's ramp is a curve of `grid` floats, then its target, start, scale and end. At frame i of a run, the knob is
  /// start + scale * curve[i] while i < end, and then its target.
  static constexpr unsigned floats_in_a_ramp = 80;

  /// `code` has these functions, and `reset()`:
  ///
  ///   ramps()                 gives where glides are written
  ///   set_up()                allocates, and gives the most frames that a run may have
  ///   update()                follows the knobs
  ///   start_at_rest()         fills cleared memory
  ///   steady(offset, count)   runs whole trips of `trip` frames, with resting knobs
  ///   general(offset, count)  runs any other frames
  template <class Code, class Knobs>
  void prepare(Code& code, Knobs& knobs, double sample_rate, int trip) {
    glide_frames_ = static_cast<int>(std::lround(0.02 * sample_rate));
    trip_ = trip;
    jump_to_requests(knobs, code.ramps());
    longest_run_ = code.set_up();
    // The code remembers the rest that it finds, so the first block need not solve for it unless a knob moves.
    reset();
    start(code, knobs);
    code.reset();
  }

  void reset() noexcept {
    frame_ = 0;
    started_ = false;
  }

  /// Counts from `reset`. Everything that is worked out from it is a power of two, so it may wrap.
  [[nodiscard]] std::uint32_t frame() const noexcept { return frame_; }

  void set(Knob& knob, float value, double minimum, double maximum) noexcept {
    if (std::isnan(value)) return;
    knob.request.store(std::clamp(value, static_cast<float>(minimum), static_cast<float>(maximum)));
    knob.requested.store(true);
    requested_.store(true);
  }

  /// Does what comes before the first frame, unless that has been done since the last reset.
  template <class Code, class Knobs>
  void start(Code& code, Knobs& knobs) noexcept {
    if (started_) return;
    const FlushToZero flush;
    jump_to_requests(knobs, code.ramps());
    code.update();
    code.start_at_rest();
    started_ = true;
  }

  template <class Code, class Knobs>
  void run(Code& code, Knobs& knobs, int frames) noexcept {
    if (frames <= 0) return;
    const FlushToZero flush;
    start(code, knobs);
    bool moved = requested_.load(std::memory_order_relaxed) && take_requests(knobs, code.ramps());
    if (moved) advance(knobs, 0, code.ramps());
    for (int done = 0; done < frames;) {
      int count = std::min(frames - done, longest_run_);
      if (gliding_ && frame_ % grid == 0) {
        step(knobs);
        moved = true;
      }
      if (moved) code.update();
      moved = false;
      if (gliding_) {
        count = std::min(count, grid - static_cast<int>(frame_ % grid));
        code.general(done, count);
        advance(knobs, count, code.ramps());
      } else if (count >= trip_) {
        count &= -trip_;
        code.steady(done, count);
      } else {
        code.general(done, count);
      }
      done += count;
      frame_ += static_cast<std::uint32_t>(count);
    }
  }

 private:
  template <class Knobs>
  bool take_requests(Knobs& knobs, float* ramp) noexcept {
    requested_.store(false);
    bool moved = false;
    for (Knob& knob : knobs) {
      // A knob may start finer than a request can say. To ask for that same value leaves it so.
      const float held = static_cast<float>(knob.target);
      const float request = knob.requested.load() && knob.requested.exchange(false) ? knob.request.load() : held;
      if (request < held || request > held) {
        start_glide(knob, static_cast<double>(request), ramp);
        moved = true;
      }
      ramp += floats_in_a_ramp;
    }
    gliding_ = gliding_ || moved;
    return moved;
  }

  template <class Knobs>
  void jump_to_requests(Knobs& knobs, float* ramps) noexcept {
    take_requests(knobs, ramps);
    for (Knob& knob : knobs) knob.frames_left = 0;
    advance(knobs, 0, ramps);
    step(knobs);
  }

  void start_glide(Knob& knob, double target, float* curve) const noexcept {
    const double start = knob.value();
    knob.by_ratio = knob.prefers_ratios && start * target > 0;
    knob.step = (knob.by_ratio ? std::log(target / start) : target - start) / glide_frames_;
    knob.target = target;
    knob.frames_left = glide_frames_;
    // The curve is ratio^(i + 1) - 1, or i + 1.
    const double first = knob.by_ratio ? std::expm1(knob.step) : 1;
    const double ratio = knob.by_ratio ? 1 + first : 1;
    double height = first;
    for (int i = 0; i < grid; ++i) {
      curve[i] = static_cast<float>(std::min(height, 1e38));
      height = height * ratio + first;
    }
  }

  template <class Knobs>
  void step(Knobs& knobs) noexcept {
    gliding_ = false;
    for (Knob& knob : knobs) {
      knob.stepped = knob.value();
      gliding_ = gliding_ || knob.frames_left > 0;
    }
  }

  /// Sets each ramp for the next run.
  template <class Knobs>
  static void advance(Knobs& knobs, int frames, float* ramps) noexcept {
    for (Knob& knob : knobs) {
      knob.frames_left = std::max(knob.frames_left - frames, 0);
      const double start = knob.value();
      ramps[grid] = static_cast<float>(knob.target);
      ramps[grid + 1] = static_cast<float>(start);
      ramps[grid + 2] = static_cast<float>(knob.by_ratio ? start : knob.step);
      ramps[grid + 3] = static_cast<float>(knob.frames_left - 1);
      ramps += floats_in_a_ramp;
    }
  }

  Shared<bool> requested_;
  std::uint32_t frame_ = 0;
  int glide_frames_ = 1;
  int longest_run_ = 1;
  int trip_ = 1;
  bool started_ = false;
  bool gliding_ = false;
};

}  // namespace patchfuse::runtime
