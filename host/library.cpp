#include "host/library.hpp"

#include <bit>

#include "core/lower/channels.hpp"
#include "core/lower/node_builder.hpp"
#include "core/patch/patch_file.hpp"
#include "core/reference/interpreter.hpp"
#include "host/audio/recording.hpp"
#include "host/files/atomic_file.hpp"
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

Lowered lower_for(Graph graph, const CompileOptions& options, Report& report, Offered offered = Offered::by_choice) {
  report.throw_if_failed();
  const StreamFormat format{options.sample_rate, options.channels};
  check_format(format, graph.nodes[Graph::output_node].ports.inputs.size() > 1);
  LowerOptions lowering{.sample_rate = options.sample_rate,
                        .oversample = options.oversample,
                        .offline = options.offline,
                        .channels = needs_channels_together(graph) ? options.channels : 1,
                        .antialias = options.antialias};
  std::unique_ptr<Program> program = lower(graph, lowering, report);
  check_state_size(*program, format, report);
  check_feedback_ranges(graph, offered, report);
  lowering.channels = 2;
  return {std::move(program), [graph = std::move(graph), lowering] {
            Report said_already("");
            return lower(graph, lowering, said_already);
          }};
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
  auto [program, lower_pair] = lower_for(std::move(graph), options, report);
  const StreamFormat format{options.sample_rate, options.channels};
  std::unique_ptr<Runner> runner =
      options.engine == Engine::reference
          ? make_interpreter(std::move(program), format)
          : make_jit_runner(*program, format, lanes_for(options), effort_for(options), lower_pair);
  runner->warnings = report.sorted();
  return Processor(std::move(runner));
}

std::function<void()> compile_rest(const Processor& processor) { return processor.runner_->rest_of_the_work(); }

std::string compiled_text(const Patch& patch, const CompileOptions& options, Stage stage) {
  Report report(patch.file.string());
  const auto [program, lower_pair] = lower_for(resolve_patch(patch, report), options, report);
  if (stage == Stage::signal) return to_text(*program);
  const auto [request, pair] =
      plan_for_jit(*program, {options.sample_rate, options.channels}, lanes_for(options), lower_pair);
  if (stage == Stage::plan) return to_text(request.plan);
  return stage == Stage::llvm ? llvm_text(request) : assembly_text(request);
}

void register_node_type(NodeType type) { node_types().add(std::move(type)); }

}  // namespace patchfuse
