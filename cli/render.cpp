
#include <algorithm>
#include <atomic>
#include <thread>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/editor_program.hpp"
#include "cli/output_names.hpp"
#include "cli/patch_options.hpp"
#include "cli/play.hpp"
#include "host/os/process.hpp"
#include "host/render/render_job.hpp"

namespace patchfuse::cli {
namespace {

struct RenderArguments {
  PatchOptions patch;
  Names inputs;
  std::string destination;
  std::string encoding;
  std::string plot;
  std::string tail;
  std::string sidechain;
  std::string engine = "jit";
  std::optional<double> normalize;
  std::optional<double> block;
  std::optional<double> jobs;
  bool force = false;
  bool quiet = false;
  bool dither = false;
  bool play = false;
  bool loop = false;
  bool no_normalize = false;
  bool match_loudness = false;
};

Ending ending_of(const RenderArguments& given) {
  if (given.loop && !given.tail.empty()) throw UsageError("--loop wraps the tail round, so it cannot go with --tail");
  if (given.loop) return Looped{};
  if (given.tail.empty()) return FixedTail{};
  if (lowercase(trim(given.tail)) == "auto") return WholeTail{};
  const Parsed<double> seconds = parse_number(given.tail, {.minimum = 0, .maximum = 86400});
  if (const std::string* complaint = std::get_if<std::string>(&seconds))
    throw UsageError(concat("--tail takes seconds or 'auto': ", *complaint));
  return FixedTail{std::get<double>(seconds)};
}

RenderOptions render_options(const RenderArguments& given, const Patch& patch) {
  const std::map<std::string, Encoding> encodings{
      {"pcm16", Encoding::pcm16}, {"pcm24", Encoding::pcm24}, {"pcm32", Encoding::pcm32}, {"float", Encoding::float32}};
  RenderOptions options{{given.force ? Existing::replace : Existing::keep, std::nullopt, given.dither}};
  if (!given.encoding.empty()) options.output.encoding = encodings.at(given.encoding);
  if (!given.no_normalize) options.normalize = given.normalize ? given.normalize : patch.normalize;
  options.match_loudness = given.match_loudness;
  options.ending = ending_of(given);
  options.sidechain = given.sidechain;
  options.remedies = {.clipping = "lower the output gain, or use --normalize or --encoding float",
                      .cut_tail = "use --tail auto to keep the rest, or --loop to wrap it round",
                      .endless_tail = "use --tail SECONDS to choose the length",
                      .no_sidechain = "give one with --sidechain FILE"};
  if (given.block) options.block = static_cast<int>(*given.block);
  return options;
}

class Batch {
 public:
  explicit Batch(const RenderArguments& given)
      : given_(given),
        patch_(given.patch.load()),
        options_(render_options(given, patch_)),
        outputs_(output_names(given.inputs, given.destination, patch_.file.stem().string())),
        failed_(given.inputs.size()),
        console_(given.inputs.size(), given.quiet) {
    for (const std::string& input : given.inputs) input_files_.add(input);
  }

  Status run() {
    if (std::ranges::count(outputs_, "-") > 0 && is_a_terminal(StandardStream::output)) {
      throw UsageError("the audio would go to the terminal; pipe it somewhere, or give -o FILE");
    }
    if (given_.play && std::ranges::count(outputs_, "-") > 0) throw UsageError("--play needs an output file");
    const double wanted = given_.jobs.value_or(std::max(std::thread::hardware_concurrency(), 1U));
    const std::size_t workers = std::min(static_cast<std::size_t>(wanted), outputs_.size());
    std::vector<std::jthread> others(workers - 1);
    for (std::jthread& thread : others) thread = std::jthread([this, workers] { work(workers); });
    work(workers);
    others.clear();

    Names failures;
    for (std::size_t i = 0; i < failed_.size(); ++i) {
      if (failed_[i]) failures.push_back(given_.inputs[i]);
    }
    if (failures.empty()) return show_results();
    if (failed_.size() > 1)
      console_.report(
          {{.message = concat(failures.size(), " of ", failed_.size(), " files failed: ", join(failures, ", "))}});
    return Status::bad_input;
  }

 private:
  Status show_results() {
    if (!given_.plot.empty()) {
      write_plot(given_.patch, given_.inputs.front(), given_.plot, given_.force);
      console_.note("wrote " + given_.plot);
    }
    if (given_.play) std::ranges::for_each(outputs_, play_file);
    return Status::success;
  }

  void work(std::size_t workers) {
    CompileOptions compiling = given_.patch.compile_options();
    compiling.engine = given_.engine == "jit" ? Engine::jit : Engine::reference;
    RenderJob renderer(patch_, compiling, [this](const Diagnostics& warnings) { console_.report(warnings); }, workers);
    for (std::size_t job = next_job_++; job < outputs_.size(); job = next_job_++) {
      Diagnostics found;
      try {
        found = render(job, renderer);
      } catch (const Error& error) {
        found = error.diagnostics();
      } catch (const std::bad_alloc&) {
        found = {{.message = "out of memory"}};
      } catch (const std::exception& error) {
        found = {{.message = error.what()}};
      }
      for (Diagnostic& diagnostic : found) {
        if (diagnostic.file.empty()) diagnostic.file = given_.inputs[job];
      }
      console_.report(found);
      failed_[job] = has_errors(found);
      if (!failed_[job] && outputs_[job] != "-") console_.note("wrote " + outputs_[job].string());
      console_.progress(job, 1);
    }
  }

  Diagnostics render(std::size_t job, RenderJob& renderer) {
    input_files_.refuse_to_overwrite(outputs_[job]);
    RenderOptions options = options_;
    options.progress = [this, job](std::optional<double> share) { console_.progress(job, share); };
    return renderer.render(*open_audio(given_.inputs[job]), outputs_[job], options);
  }

  const RenderArguments& given_;
  const Patch patch_;
  const RenderOptions options_;
  const std::vector<std::filesystem::path> outputs_;
  InputFiles input_files_;
  std::vector<std::atomic<bool>> failed_;
  std::atomic<std::size_t> next_job_ = 0;
  Console console_;
};

Status run(const RenderArguments& given) {
  if (given.normalize && (given.no_normalize || given.match_loudness)) {
    throw UsageError("--normalize cannot go with --no-normalize or --match-loudness");
  }
  if (std::ranges::count(given.inputs, "-") + (given.sidechain == "-" ? 1 : 0) > 1)
    throw UsageError("standard input can be read only once");
  if (std::error_code ignored;
      given.inputs.size() > 1 && (given.sidechain == "-" || std::filesystem::is_fifo(given.sidechain, ignored)))
    throw UsageError("a pipe can be read only once, so a batch needs a file for --sidechain");
  if (!given.plot.empty() && given.inputs.size() > 1) throw UsageError("--plot takes one input");
  if (!given.plot.empty()) check_plot_names(given.inputs.front(), given.plot, given.force);
  return Batch(given).run();
}

}  // namespace

void describe_render(Command& command) {
  const std::shared_ptr<RenderArguments> given = std::make_shared<RenderArguments>();
  const auto whole_up_to = [](double most) {
    return Parameter{.kind = ParameterKind::integer, .minimum = 1, .maximum = most};
  };
  given->patch.describe(command);
  command.texts("INPUT", "", given->inputs, "Audio files; - reads a pipe", Need::required);
  command.text("-o,--output", "FILE|FOLDER", given->destination,
               "Default: INPUT_PATCH.ext beside the input; - writes WAV to a pipe");
  command.flag("--force", given->force, "Replace an existing output");
  command.flag("-q,--quiet", given->quiet, "Print only warnings and errors");
  command.choice("--encoding", {"pcm16", "pcm24", "pcm32", "float"}, given->encoding,
                 "Default: the input's, or float for lossy input");
  command.flag("--dither", given->dither, "Add triangular dither to integer output");
  command.number("--normalize", "PEAK", normalize_parameter(), given->normalize,
                 "Scale the result to this peak, plain or in dB");
  command.flag("--no-normalize", given->no_normalize, "Ignore the patch's 'normalize'");
  command.flag("--match-loudness", given->match_loudness, "Scale the result to the input's LUFS");
  command.text("--sidechain", "FILE", given->sidechain, "The sound for the patch's sidechain nodes");
  command.text("--tail", "SECONDS|auto", given->tail, "Go on after the input ends; auto stops when it has died away");
  command.flag("--loop", given->loop, "The input is a loop: keep its seam clean, and wrap the tail round");
  command.number("--block", "FRAMES", whole_up_to(1 << 20), given->block,
                 "Frames in each call; it does not change the sound");
  command.choice("--engine", {"jit", "reference"}, given->engine,
                 "reference is a slow interpreter in double precision");
  command.number("-j,--jobs", "JOBS", whole_up_to(1024), given->jobs, "Files at once (default: one for each core)");
  command.text("--plot", "FILE", given->plot, "Also draw the editor's plots, to a .png or .svg");
  command.flag("--play", given->play, "Play the result when it is written");
  command.examples({"patchfuse render warm-bass guitar.flac",
                    "patchfuse render soft-clipper drums.wav -o loud.wav --set drive.amount=4 --oversample 4",
                    "patchfuse render my-fuzz.yaml takes/*.wav -o fuzzed/ --match-loudness",
                    "sox in.mp3 -t wav - | patchfuse render fuzz-face - -o - | aplay"});
  command.on_run([given] { return run(*given); });
}

}  // namespace patchfuse::cli
