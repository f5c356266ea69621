#include "host/export/build_folder.hpp"

#include <cstdlib>
#include <list>
#include <thread>

#include "host/os/child_process.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

fs::path place_to_build() {
  std::error_code failure;
  const fs::path folder = fs::temp_directory_path(failure);
  if (failure) throw Error("cannot make a temporary folder; set TMPDIR to a folder that you can write to");
  return folder / "patchfuse-build";
}

struct RunningStep {
  RunningStep(const Names& command, fs::path file)
      : process(command, nullptr, Stopping::with_its_children), output(std::move(file)) {}

  void check(const Compiler& compiler) {
    const std::string name = quote(compiler.command.front());
    if (!process.started()) throw BuildError(concat("there is no C++ compiler called ", name, "; ", compiler.remedy));
    if (!process.finish()) throw BuildError("the compiler failed:\n" + process.errors());
    if (std::error_code ignored; !fs::is_regular_file(output, ignored) || fs::is_empty(output, ignored))
      throw BuildError(concat(name, " wrote nothing; check CXX and CXXFLAGS"));
  }

  ChildProcess process;
  fs::path output;
};

}  // namespace

BuildFolder::BuildFolder(ExportProgress progress) : folder_(place_to_build()), progress_(std::move(progress)) {}

std::string BuildFolder::write(const std::string& name, std::string_view bytes) { return folder_.write(name, bytes); }

std::string BuildFolder::path(const std::string& name) const { return folder_.path() / name; }

std::string BuildFolder::build(const Compiler& compiler, const std::vector<BuildStep>& steps, const BuildStep& last) {
  return build_each(compiler, steps, {last}).front();
}

std::vector<std::string> BuildFolder::build_each(const Compiler& compiler, const std::vector<BuildStep>& steps,
                                                 const std::vector<BuildStep>& lasts) {
  steps_done_ = 0;
  step_count_ = steps.size() + lasts.size();
  run(compiler, steps);
  run(compiler, lasts);
  std::vector<std::string> written;
  written.reserve(lasts.size());
  for (const BuildStep& last : lasts) written.push_back(read_file(path(last.output)));
  return written;
}

void BuildFolder::run(const Compiler& compiler, const std::vector<BuildStep>& steps) {
  // The steps are few, and two of three would leave a core idle for half of the time.
  const std::size_t at_once = std::thread::hardware_concurrency() + 1;
  std::list<RunningStep> running;
  for (std::size_t next = 0; next < steps.size() || !running.empty();) {
    for (; next < steps.size() && running.size() < at_once; ++next) {
      Names command = compiler.command;
      command.insert(command.end(), steps[next].arguments.begin(), steps[next].arguments.end());
      command.insert(command.end(), {"-o", path(steps[next].output)});
      running.emplace_back(command, folder_.expect(steps[next].output));
    }
    steps_done_ += running.remove_if([&compiler](RunningStep& step) {
      if (!step.process.ends_within(std::chrono::milliseconds(20))) return false;
      step.check(compiler);
      return true;
    });
    const double share = static_cast<double>(steps_done_) / static_cast<double>(step_count_);
    if (progress_) progress_(steps_done_ == 0 ? std::nullopt : std::optional(share));
  }
}

Names words_of(std::string_view text) {
  Names words;
  for (const std::string_view word : split(text, " ")) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

Names words_from_environment(const char* variable, std::string_view otherwise) {
  const char* value = std::getenv(variable);
  return words_of(value != nullptr && !trim(value).empty() ? value : otherwise);
}

}  // namespace patchfuse
