#include "jit/jit_runner.hpp"

#include <mutex>

#include "engine/image_runner.hpp"
#include "jit/image/make_image.hpp"

namespace patchfuse {
namespace {

static_assert(runtime::Transport::grid == control_grid &&
              runtime::Transport::floats_in_a_ramp == Storage::floats_in_a_ramp);

/// Past this many values, a second channel takes longer to compile than a serial loop's share of the time is worth.
constexpr std::size_t largest_paired_program = 1500;

/// The two kernels work on the same memory, so the steady one can arrive while the general one plays.
struct LateKernel {
  explicit LateKernel(Plan made) : plan(std::move(made)) {}

  Plan plan;
  std::once_flag compiled{};
};

class JitRunner final : public Runner {
 public:
  /// `program` is what the plan was made from: the one that was lowered, or a pair of it.
  JitRunner(const Program& lowered, Program& program, Plan plan, const StreamFormat& format, Effort effort)
      : Runner(lowered, format) {
    Image image = make_image(program, plan);
    const bool both = effort == Effort::full;
    const std::vector<MachineCode> code =
        compile_native(plan, both ? std::vector<const Kernel*>{&plan.general, &plan.steady}
                                  : std::vector<const Kernel*>{&plan.general});
    image.general = code.front();
    if (both) image.steady = code.back();
    if (!both) late_ = std::make_shared<LateKernel>(std::move(plan));
    runner_ = std::make_shared<ImageRunner>(std::make_shared<const Image>(std::move(image)), format.sample_rate,
                                            format.channels);
  }

  [[nodiscard]] std::function<void()> steady_job() const override {
    if (!late_) return Runner::steady_job();
    return [late = late_, weak = std::weak_ptr(runner_)] {
      if (weak.expired()) return;
      std::call_once(late->compiled, [&] {
        MachineCode code = compile_native(late->plan, {&late->plan.steady}).front();
        if (const std::shared_ptr<ImageRunner> runner = weak.lock()) runner->add_steady(std::move(code));
      });
    };
  }

  [[nodiscard]] std::shared_ptr<ImageRunner> image_runner() const override { return runner_; }
  void set(std::size_t knob, float value) noexcept override { runner_->set(knob, value); }
  void process(const AudioBlock& block) noexcept override { runner_->process(block); }
  void reset() noexcept override { runner_->reset(); }
  [[nodiscard]] std::uint64_t unconverged_steps() const noexcept override { return runner_->unconverged_steps(); }

 private:
  std::shared_ptr<ImageRunner> runner_;
  std::shared_ptr<LateKernel> late_;
};

}  // namespace

// Two calls cannot share their waiting, because each has a loop of its own.
bool suits_pairing(const Program& program) {
  return program.roots.outputs.size() == 1 && !program.joins_voices && program.calls.empty() &&
         program.size() <= largest_paired_program;
}

JitPlan plan_for_jit(Program& program, int channels, int lanes, const LowerPair& lower_pair) {
  const bool may_pair = lower_pair && channels > 1 && suits_pairing(program);
  Plan plan = make_plan(program, lanes);
  if (!may_pair || !plan.steady.has_serial_loop) return {std::move(plan)};
  std::unique_ptr<Program> pair = lower_pair();
  return {make_plan(*pair, lanes), std::move(pair)};
}

std::unique_ptr<Runner> make_jit_runner(Program& program, const StreamFormat& format, int lanes, Effort effort,
                                        const LowerPair& lower_pair) {
  auto [plan, pair] = plan_for_jit(program, format.channels, lanes, lower_pair);
  return std::make_unique<JitRunner>(program, pair ? *pair : program, std::move(plan), format, effort);
}

}  // namespace patchfuse
