#pragma once

#include "jit/loop/trip.hpp"
#include "jit/recursions/flow.hpp"

namespace patchfuse {

/// A way to run a cycle: from its needs, it gives some values for a whole trip. The cycle's other values are then
/// worked out from those, like any value. So it must give all its states, or else all its values.
struct Recursion {
  std::string method;  ///< In words, for the plan and for the reader of an export.
  Tasks needs;         ///< Values below audio rate may be left in.
  std::vector<ValueId> gives;
  Layout layout;  ///< In which it takes and gives them.
  /// It need define only those of `gives` that are wanted.
  std::function<void(Trip& trip, const std::vector<ValueId>& wanted)> generate;
};

/// Each kind of recursion is one file, with a function that gives nothing unless the cycle is of that kind. It may add
/// values to the program. `region` is the tasks that are being scheduled together.
using Recogniser = std::optional<Recursion> (*)(Flow& flow, const Group& cycle, const Group& region);

std::optional<Recursion> as_phase_loop(Flow& flow, const Group& cycle, const Group& region);
std::optional<Recursion> as_fixed_scan(Flow& flow, const Group& cycle, const Group& region);
std::optional<Recursion> as_moving_scan(Flow& flow, const Group& cycle, const Group& region);
std::optional<Recursion> as_follower(Flow& flow, const Group& cycle, const Group& region);
std::optional<Recursion> as_counter(Flow& flow, const Group& cycle, const Group& region);

/// In the order in which they are tried. A cycle that none takes runs in a frame loop.
inline constexpr std::array<Recogniser, 5> recognisers{as_phase_loop, as_fixed_scan, as_moving_scan, as_follower,
                                                       as_counter};

}  // namespace patchfuse
