#pragma once

#include <variant>

#include "core/ir/analysis.hpp"

// A kernel is the loop body as a list of steps. Each step handles a block: `parts` vectors of consecutive frames. It
// says nothing of the lane count, which an export learns only from the compiler that builds it.
namespace patchfuse {

inline constexpr int steady_parts = 4;
inline constexpr int most_lanes = 16;
inline constexpr int longest_trip = steady_parts * most_lanes;

/// How a value's frames lie. Values below audio rate have no layout, and serve in any.
enum class Layout : std::uint8_t {
  time,    ///< Frames in order, vector after vector.
  phases,  ///< Vector p holds frames p, p + parts, p + 2·parts and so on. One scan then serves all the vectors.
  frame,   ///< One `double`, inside a frame loop.
};

/// Works out a value from operands that have the same layout.
struct Compute {
  ValueId value;
  Layout layout;
};

/// Makes a value available in the other block layout.
struct Reorder {
  ValueId value;
  Layout to;
};

struct Write {
  LineId line;
  ValueId value;
};

struct Output {
  std::size_t channel;
  ValueId value;
};

/// Runs a linear recursion by prefix scan. With no readouts it is s' = A·s + inputs, and gives a block of each state.
/// With them it is s' = A·s + B·input, and gives only the readouts, which takes less work.
struct Scan {
  std::vector<ValueId> states;
  std::vector<ValueId> inputs;
  std::size_t table;
  Layout layout;
  std::vector<ValueId> readouts{};
};

/// Runs a level follower: sign·s' is the larger of keep·sign·s + take·input for `rise` and for `fall`.
struct Follow {
  struct Motion {
    ValueId keep;
    ValueId take;
  };
  ValueId state;
  ValueId input;
  ValueId result;  ///< The state after each frame.
  Layout layout;
  ValueId sign;
  Motion rise;
  Motion fall;
  std::vector<ValueId> slopes{};  ///< What a lane's frames keep of the state, for each count of rises among them.
};

/// Runs any other recursion one frame at a time. Its inputs and outputs are blocks in time order.
struct FrameLoop {
  std::vector<ValueId> inputs;
  std::vector<ValueId> states;
  std::vector<ValueId> next;
  std::vector<std::variant<Compute, Write>> body;
  std::vector<ValueId> outputs;
};

using Step = std::variant<Compute, Reorder, Write, Output, Scan, Follow, FrameLoop>;

struct Kernel {
  int parts = 1;
  std::vector<Step> steps{};
};

inline constexpr std::size_t largest_scan_order = 2;

/// The A of a scan, row by row, and its B if it has readouts. Both are padded with zeros.
struct ScanMatrix {
  std::array<ValueId, largest_scan_order * largest_scan_order> entries;
  std::array<ValueId, largest_scan_order> gains;
  int parts;

  auto operator<=>(const ScanMatrix&) const = default;
};

/// All that a back end needs besides the program's values.
struct Plan {
  Kernel steady{};   ///< Whole blocks with resting knobs. It may have no steps; then `general` does all.
  Kernel general{};  ///< One vector a trip, any number of frames, and gliding knobs.
  std::vector<ScanMatrix> matrices{};
  std::map<ValueId, std::size_t> readouts{};  ///< The matrix of each.
  Live live{};
  std::map<LineId, ValueId> reaches{};
  std::vector<ValueId> controls{};  ///< Each value below audio rate that is needed, in rising order.
};

enum class Effort { quick, full };

/// Adds the values that the kernels need to the program. `Effort::quick` leaves out the steady kernel.
Plan vectorise(Program& program, Effort effort);

/// What the tables of the scans and the readouts are worked out from.
std::vector<ValueId> table_values(const Program& program, const Plan& plan);

/// Each value that a step reads, at any rate.
std::vector<ValueId> values_read(const Program& program, const Step& step);

}  // namespace patchfuse
