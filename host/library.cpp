#include "host/library.hpp"

#include <bit>

#include "core/lower/channels.hpp"
#include "core/lower/node_builder.hpp"
#include "core/patch/patch_file.hpp"
#include "core/reference/interpreter.hpp"
#include "host/audio/recording.hpp"
#include "host/os/atomic_file.hpp"
#include "jit/image/make_image.hpp"
#include "jit/jit_runner.hpp"

namespace patchfuse {
namespace {

int lanes_for(const CompileOptions& options) {
  if (options.lanes == 0) return host_lanes();
  if (options.lanes < 0 || options.lanes > most_lanes || !std::has_single_bit(static_cast<unsigned>(options.lanes))) {
    throw Error(concat(options.lanes, " is not a lane count; use 1, 2, 4, 8 or 16"));
  }
  return options.lanes;
}

Effort effort_for(const CompileOptions& options) { return options.quick ? Effort::quick : Effort::full; }

struct Lowered {
  std::unique_ptr<Program> program;
  LowerPair lower_pair;
};

Lowered lower_for(Graph graph, const CompileOptions& options, Report& report, Offered offered = Offered::by_choice,
                  bool probes = false) {
  report.throw_if_failed();
  const bool is_jit = options.engine == Engine::jit;
  const StreamFormat format{options.sample_rate, options.channels};
  check_format(format, graph.nodes[Graph::output_node].ports.inputs.size() > 1);
  LowerOptions lowering{.sample_rate = options.sample_rate,
                        .oversample = options.oversample,
                        .offline = options.offline,
                        .channels = needs_channels_together(graph) ? options.channels : 1,
                        .antialias = options.antialias,
                        // A pair of twins shares the work that follows a link, and is short enough.
                        .may_join_voices = is_jit && options.channels > 2,
                        .rolling = is_jit ? rolling_for_speed : Rolling{},
                        .probes = probes};
  std::unique_ptr<Program> program = lower(graph, lowering, report);
  check_state_size(*program, format, report);
  check_feedback_ranges(graph, offered, report);
  lowering.channels = 2;
  lowering.may_join_voices = false;
  return {std::move(program), [graph = std::move(graph), lowering] {
            Report said_already("");
            return lower(graph, lowering, said_already);
          }};
}

Processor compile_lowered(Lowered lowered, const CompileOptions& options, const Report& report) {
  auto& [program, lower_pair] = lowered;
  const StreamFormat format{options.sample_rate, options.channels};
  std::unique_ptr<Runner> runner =
      options.engine == Engine::reference
          ? make_interpreter(std::move(program), format)
          : make_jit_runner(*program, format, lanes_for(options), effort_for(options), lower_pair);
  runner->warnings = report.sorted();
  return Processor(std::move(runner));
}

}  // namespace

std::string_view version() { return PATCHFUSE_VERSION; }

Graph resolve_patch(const Patch& patch, Report& report, const Registry& types) {
  return resolve(patch, {types, load_impulse_response, try_out}, report);
}

Patch read_patch_file(const std::filesystem::path& file, Report& report) {
  Patch patch = read_patch(read_patch_bytes(file), node_types(), report);
  patch.file = file;
  return patch;
}

Patch parse_patch(std::string_view yaml, const std::filesystem::path& file) {
  Report report(file.string());
  Patch patch = read_patch(yaml, node_types(), report);
  patch.file = file;
  resolve_patch(patch, report);
  report.throw_if_failed();
  return patch;
}

Patch load_patch(const std::filesystem::path& file_or_preset) {
  const std::filesystem::path file = find_patch(file_or_preset);
  return parse_patch(read_patch_bytes(file), file);
}

void save_patch(const Patch& patch, const std::filesystem::path& file) {
  Patch moved = patch;
  move_patch(moved, file, node_types());
  write_file(file, to_yaml(moved), Existing::replace);
}

std::unique_ptr<Program> lower_patch(const Patch& patch, const LowerOptions& options, Report& report) {
  const Graph graph = resolve_patch(patch, report);
  report.throw_if_failed();
  return lower(graph, options, report);
}

bool needs_channels_together(const Patch& patch) {
  Report report(patch.file.string());
  const Graph graph = resolve_patch(patch, report);
  report.throw_if_failed();
  return needs_channels_together(graph);
}

Diagnostics check(const Patch& patch, const CompileOptions& options) {
  return check(patch, options, Offered::by_choice);
}

Diagnostics check(const Patch& patch, const CompileOptions& options, Offered offered) {
  Report report(patch.file.string());
  try {
    lower_for(resolve_patch(patch, report), options, report, offered);
  } catch (const Error& error) {
    return error.diagnostics();
  }
  return report.sorted();
}

Processor compile(const Patch& patch, const CompileOptions& options) {
  Report report(patch.file.string());
  return compile(resolve_patch(patch, report), options, report);
}

Processor compile(Graph graph, const CompileOptions& options, Report& report) {
  return compile_lowered(lower_for(std::move(graph), options, report), options, report);
}

Processor compile_with_probes(Graph graph, const CompileOptions& options, Report& report) {
  return compile_lowered(lower_for(std::move(graph), options, report, Offered::by_choice, true), options, report);
}

std::function<void()> compile_steady(const Processor& processor) { return runner_of(processor).steady_job(); }

std::shared_ptr<ImageRunner> image_runner_of(const Processor& processor) {
  std::shared_ptr<ImageRunner> runner = runner_of(processor).image_runner();
  if (!runner) throw Error("the reference engine cannot play live");
  return runner;
}

std::string portable_images(const Patch& patch, int oversample, bool antialias, Architecture architecture) {
  Report report(patch.file.string());
  const Graph graph = resolve_patch(patch, report);
  report.throw_if_failed();
  const auto lower_for_any_rate = [&](int channels) {
    return lower(graph,
                 {.oversample = oversample, .exposed_knobs_only = true, .channels = channels, .antialias = antialias},
                 report);
  };
  return compile_portable(lower_for_any_rate, needs_channels_together(graph), architecture);
}

std::string compiled_text(const Patch& patch, const CompileOptions& options, Stage stage) {
  Report report(patch.file.string());
  const auto [program, lower_pair] = lower_for(resolve_patch(patch, report), options, report);
  if (stage == Stage::signal) return to_text(*program);
  auto [plan, pair] = plan_for_jit(*program, options.channels, lanes_for(options), lower_pair);
  if (stage == Stage::plan) return to_text(plan);
  if (stage == Stage::loop) return loop_text(make_image(pair ? *pair : *program, plan), plan);
  return stage == Stage::llvm ? llvm_text(plan) : assembly_text(plan);
}

void register_node_type(NodeType type) { node_types().add(std::move(type)); }

}  // namespace patchfuse
