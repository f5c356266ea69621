#pragma once

#include "core/rest/rest.hpp"
#include "jit/loop/storage.hpp"

namespace patchfuse {

/// The loop over the frames. A long one comes in pieces, which are called in turn.
struct Kernel {
  struct Piece {
    Function function;
    std::optional<std::uint32_t> insert{};  ///< It runs after this piece.
  };

  std::string name{};
  std::vector<Piece> pieces{};
  std::string summary{};  ///< A line for each node and recursion, which says how it runs.
  bool has_serial_loop = false;
};

/// The kernels, and the memory that they work on.
struct Plan {
  std::optional<int> lanes;
  std::vector<std::string> origins;  ///< See `Program::origins`.
  Live live;
  Storage storage;
  /// A set-up value. Sweeps have room for only so many frames, and feedback that nothing waits for must outlast a run.
  ValueId longest_run;
  Kernel steady{};   ///< Whole quads with resting knobs. It may have no pieces; then `general` does all.
  Kernel general{};  ///< One vector a trip, any number of frames, and gliding knobs.
  Rest rest{};
};

/// Adds the values that the kernels need to the program. No `lanes` makes a plan for C++: it works at any width,
/// and cuts a kernel only at its inserts.
Plan make_plan(Program& program, std::optional<int> lanes);

std::string to_text(const Plan& plan);

}  // namespace patchfuse
