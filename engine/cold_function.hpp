#pragma once

#include "engine/image.hpp"
#include "engine/run/settler.hpp"
#include "engine/run/transport.hpp"
#include "engine/simd/aligned_floats.hpp"

namespace patchfuse {

/// A copy of the state, which serves as many channels as the image has.
struct Voice {
  std::vector<double> states{};
  runtime::AlignedFloats lines{};
  runtime::AlignedFloats scratch{};
  std::vector<const float*> inputs{};  ///< And then the side-chain.
  std::vector<float*> outputs{};
};

/// All that an image's functions work on.
struct Workings {
  const Image& image;
  double sample_rate;
  std::vector<runtime::Knob> knobs{};
  std::vector<double> exacts{};
  runtime::AlignedFloats singles{};
  std::vector<Voice> voices{};
  std::vector<std::unique_ptr<RunningInsert>> inserts{};
};

/// Interprets a function of the loop IR that has no vectors. It runs so seldom that this costs less than compiling it
/// would. What it stores in `states` or `lines` goes to every voice. Only `Action::open` allocates.
class ColdFunction {
 public:
  /// Both must outlive it.
  ColdFunction(const Function& function, Workings& workings);

  void run() { run(0, steps_.size()); }
  /// For a function with no loops: it passes over each instruction whose operands are as they were the last time.
  void run_for_changes() noexcept;

 private:
  using TableDesign = void (*)(const double* arguments, float* table) noexcept;

  struct Step {
    const Instruction* instruction;
    Register result;
    std::array<Register, max_operands> operands{};  ///< A shorter list repeats its first.
    double (*evaluate)(const Operands&) = nullptr;
    TableDesign design = nullptr;
    std::size_t end = 0;  ///< For a loop, the step that closes it.
    std::vector<Register> variables{};
  };

  void run(std::size_t first, std::size_t end);
  void run_loop(std::size_t index);
  void run_balance(std::size_t index);
  double result_of(const Step& step);
  void store(const Instruction& instruction, std::size_t place, double value);
  /// They last until the next call.
  const double* values_of(const std::vector<Register>& registers);

  Workings& workings_;
  std::vector<Step> steps_;
  IdVector<Register, double> values_;
  IdVector<Register, std::uint8_t> changed_;
  bool has_run_ = false;
  std::vector<double> gathered_;
  runtime::Settler settler_;
};

}  // namespace patchfuse
