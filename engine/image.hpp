#pragma once

#include <limits>
#include <optional>

#include "engine/code/function.hpp"
#include "engine/inserts/inserts.hpp"

// A compiled effect, whole. It needs nothing but the engine to run, in this process or in another.
namespace patchfuse {

// Machine code has one calling convention for each kind of CPU, whatever the system.
#if defined(_WIN32) && defined(__x86_64__)
#define PATCHFUSE_KERNEL_CALL __attribute__((sysv_abi))
#else
#define PATCHFUSE_KERNEL_CALL
#endif

/// `Argument` and `Memory` say what these are. The side-chain's channels follow the inputs.
using KernelFunction = void(PATCHFUSE_KERNEL_CALL*)(const float* const* inputs, float* const* outputs,
                                                    std::size_t start, std::size_t count, std::size_t clock,
                                                    double* states, float* lines, const float* singles,
                                                    const double* exacts, float* scratch);

/// States are tidied between runs.
inline constexpr int longest_run_frames = 1024;
/// The floats in `scratch` from one output of an insert to the next: a run, and room for a vector to overhang.
inline constexpr int insert_stride = longest_swept_run + most_lanes;
/// A trip may start at the end of a line's period, and a loop inside it may write a whole quad from its last frame.
inline constexpr int spare_in_a_line = 2 * longest_trip;

/// A kernel's machine code. It comes in pieces, which are called in turn.
struct MachineCode {
  struct Piece {
    std::uint64_t entry = 0;                ///< Counted from `base`.
    std::optional<std::uint32_t> insert{};  ///< It runs after this piece.
  };

  std::vector<Piece> pieces{};
  std::uintptr_t base = 0;
  std::shared_ptr<const void> owner{};  ///< If it is set, the code lasts as long as it does.
};

/// What one node remembers, or the wires into one of its ports. Two of one name and one shape mean the same, so the
/// next image can take it over.
struct NamedMemory {
  /// Stands for what nothing reads, and so has no place.
  static constexpr std::uint32_t absent = std::numeric_limits<std::uint32_t>::max();

  /// The part of a line from `newest` frames ago, for so many `frames` further back. The numbers are places in
  /// `exacts`. Frame t lies at t mod `period`, and again one period on.
  struct Past {
    std::uint32_t offset = absent;
    std::uint32_t period = absent;
    std::uint32_t newest = absent;
    std::uint32_t frames = absent;
    bool dealt = false;  ///< Place i lies in plane i mod 4, at i / 4.
  };

  std::string name{};
  std::uint32_t channel = 0;  ///< Counted from a voice's first.
  std::vector<std::uint32_t> states{};
  std::vector<Past> pasts{};
  std::vector<std::uint32_t> inserts{};
};

struct Image {
  struct Control {
    std::string name{};
    double initial = 0;
    double minimum = 0;
    double maximum = 1;
    bool glides_by_ratio = false;
  };
  struct PlacedInsert {
    std::shared_ptr<const Insert> insert{};  ///< Null if nothing reads it.
    std::uint32_t place = 0;                 ///< Of its frames, in `scratch`.
  };
  struct Probe {
    std::string name{};
    std::uint32_t place = 0;  ///< In `scratch`, of a vector of the largest values in each lane.
  };

  int lanes = 1;
  int channels = 1;  ///< That one voice serves.
  bool hears_sidechain = false;
  std::vector<Control> controls{};

  // The lengths of the arrays.
  std::uint32_t states = 0;
  std::uint32_t singles = 0;
  std::uint32_t exacts = 0;
  std::uint32_t scratch = 0;
  // The places in `exacts` where `prepare` leaves these.
  std::uint32_t line_floats = 0;
  std::uint32_t latency = 0;
  std::uint32_t longest_run = 0;

  Function prepare{};  ///< Works out all that depends on the sample rate alone, and opens the inserts.
  Function update{};   ///< Works out all that depends on the knobs.
  Function start{};    ///< Fills cleared memory with what endless silence would leave.
  std::vector<ConstantTable> tables{};
  MachineCode general{};
  MachineCode steady{};  ///< It may have no pieces; then `general` does all.

  std::vector<PlacedInsert> inserts{};
  std::vector<Probe> probes{};
  std::vector<NamedMemory> memories{};         ///< In the order of their names, and then of their channels.
  std::vector<std::uint32_t> miss_counters{};  ///< The states that count the steps that did not converge.
};

}  // namespace patchfuse
