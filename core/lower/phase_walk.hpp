#pragma once

#include <deque>
#include <limits>

#include "core/lower/resampler.hpp"

namespace patchfuse {

/// Which work of an oversampled node stays a loop over the phases. The rest is written out for each phase.
struct Rolling {
  std::size_t fewest_operations = std::numeric_limits<std::size_t>::max();
  bool with_states = false;
  bool in_feedback = false;
};

/// A recursion is quicker written out, as one scan then takes all its phases. So is a short body, which a loop would
/// send through memory.
inline constexpr Rolling rolling_for_speed{.fewest_operations = 100};
inline constexpr Rolling rolling_for_readers{.fewest_operations = 1, .with_states = true, .in_feedback = true};

/// Takes a piece of a node's maths through the phases of a frame, and threads its states through them in order.
class PhaseWalk {
 public:
  using Body = std::function<std::vector<Signal>()>;

  PhaseWalk(Program& program, std::size_t phases, Rolling rolling)
      : program_(program), phases_(phases), rolling_(rolling) {}

  /// Each of the body's results, phase by phase. The body is first tried once, on stand-ins, as that of a loop. If that
  /// will not do, it is called for each phase.
  std::vector<Phases> each(const Body& body);

  // For the body.
  Signal present(const Phases& signal);
  State state();
  /// For what a loop cannot hold, such as a past for each phase. If this is the try, that has now failed, and the body
  /// should add nothing to the program that lasts.
  bool stops_the_try() { return is_trying_ && (has_failed_ = true); }
  /// Outside the try.
  [[nodiscard]] std::size_t phase() const { return phase_; }

  [[nodiscard]] std::size_t phases() const { return phases_; }
  [[nodiscard]] std::vector<Signal> states() const;

 private:
  struct Slot {
    Signal first;
    Signal current;
  };

  std::optional<std::vector<Phases>> as_loop(const Body& body);
  std::vector<Phases> written_out(const Body& body);
  Phases after_the_loop(Signal result, const std::set<ValueId>& inside);
  void leave(const Slot& slot, Signal next);

  Program& program_;
  std::size_t phases_;
  Rolling rolling_;
  std::uint32_t loop_ = 0;
  std::size_t phase_ = 0;
  bool is_trying_ = false;
  bool has_failed_ = false;
  std::deque<Slot> slots_;
  std::size_t slots_used_ = 0;
};

}  // namespace patchfuse
