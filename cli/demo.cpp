#include "host/audio/demo.hpp"

#include "cli/commands.hpp"
#include "host/audio/audio_writer.hpp"
#include "host/os/process.hpp"

namespace patchfuse::cli {
namespace {

struct DemoFile {
  std::string loop = "guitar";
  std::string output;
  bool force = false;

  [[nodiscard]] Status run() const {
    if (output == "-" && is_a_terminal(StandardStream::output))
      throw UsageError("the audio would go to the terminal; pipe it somewhere, or give -o FILE");
    const std::unique_ptr<AudioReader> reader = open_demo(loop == "guitar" ? Demo::guitar : Demo::drums);
    AudioWriter writer(output, reader->info, {force ? Existing::replace : Existing::keep});
    const std::size_t channels = static_cast<std::size_t>(reader->info.channels);
    std::vector<float> samples(4096 * channels);
    while (const std::size_t frames = reader->read(samples)) writer.write(std::span(samples).first(frames * channels));
    writer.finish();
    return Status::success;
  }
};

}  // namespace

void describe_demo(Command& command) {
  const std::shared_ptr<DemoFile> state = std::make_shared<DemoFile>();
  command.choice("LOOP", {"guitar", "drums"}, state->loop, "Which loop (default guitar)");
  command.text("-o,--output", "FILE", state->output, "The audio file; - writes WAV to a pipe", Need::required);
  command.flag("--force", state->force, "Replace an existing output");
  command.examples({"patchfuse demo drums -o drums.wav"});
  command.on_run([state] { return state->run(); });
}

}  // namespace patchfuse::cli
