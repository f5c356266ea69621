#include "jit/plan/plan.hpp"

#include <algorithm>

#include "core/ir/verify.hpp"
#include "core/text/text.hpp"
#include "engine/image.hpp"
#include "jit/plan/kernel_code.hpp"

namespace patchfuse {
namespace {

/// Past this many instructions, a second kernel takes longer to compile than it is likely to save.
constexpr std::size_t largest_with_two_kernels = 60000;

std::string summary_of(const Flow& flow, const std::vector<Step>& steps) {
  std::map<std::uint32_t, std::size_t> operations;
  std::string recursions;
  for (const Step& step : steps) {
    if (step.recursion) {
      const bool by_frames = step.is_serial() && !step.by_vectors;
      recursions +=
          concat(by_frames ? "  serial  " : "  vector  ", nodes_of(flow, step), ": ", step.recursion->method, "\n");
    } else if (step.is(flow.program, Op::insert)) {
      recursions += concat("  insert  ", nodes_of(flow, step), ": its own code, a run at a time\n");
    } else {
      ++operations[flow.origin_of(step.task)];
    }
  }
  std::string text;
  for (const auto& [origin, count] : operations)
    text +=
        concat("  vector  ", flow.program.origins[origin], ": ", count, count == 1 ? " operation\n" : " operations\n");
  return text + recursions;
}

Kernel make_kernel(Program& program, Plan& plan, Type shape) {
  const std::optional<int> lanes = plan.lanes;
  Draft draft{program, plan.live, program.roots};
  const auto run = [&draft](void (*pass)(Draft&), std::string_view name) {
    pass(draft);
    verify(draft.program, draft.roots, name);
  };
  if (shape == Type::vector) run(glide_knobs, "gliding the knobs");
  run(canonicalise, "the canonical form");
  run(expand_to_polynomials, "the polynomials");

  Flow flow(draft);
  std::vector<ValueId> wanted = draft.roots.outputs;
  wanted.insert(wanted.end(), draft.roots.probes.begin(), draft.roots.probes.end());
  const Schedule ordered = schedule(flow, plan.storage, {flow.tasks}, wanted, quad_parts * lanes.value_or(most_lanes));
  const std::vector<Sweep> sweeps =
      in_sweeps(program, ordered.steps, draft.roots.outputs, shape == Type::quad ? quad_parts : 1);
  const auto limit_runs = [&](Signal most) {
    plan.longest_run = program.id(min(most, program.signal(plan.longest_run)));
  };
  if (sweeps.size() > 1) limit_runs(longest_swept_run);
  for (const LineId line : ordered.open_lines) {
    limit_runs(program.signal(*program.lines[line].feedback_delay));
  }
  return {shape == Type::quad ? "steady" : "general", kernel_code(flow, plan.storage, sweeps, lanes, shape),
          summary_of(flow, ordered.steps),
          std::ranges::any_of(ordered.steps, [](const Step& step) { return step.is_serial(); })};
}

}  // namespace

Plan make_plan(Program& program, std::optional<int> lanes) {
  verify(program, program.roots, "lowering");
  const Live live = find_live(program, program.roots);
  Plan plan{lanes, program.origins, live, Storage(program, live), program.id(longest_run_frames)};
  plan.rest = plan_rest(program, live);
  plan.general = make_kernel(program, plan, Type::vector);
  std::size_t size = 0;
  for (const Kernel::Piece& piece : plan.general.pieces) size += machine_size(piece.function);
  if (size <= largest_with_two_kernels) plan.steady = make_kernel(program, plan, Type::quad);
  return plan;
}

std::string to_text(const Plan& plan) {
  return concat("steady: four vectors a trip, while the knobs rest\n",
                plan.steady.pieces.empty() ? "  left out, because the patch is very large\n" : plan.steady.summary,
                "general: one vector a trip, during glides and for what is left of a call\n", plan.general.summary);
}

}  // namespace patchfuse
