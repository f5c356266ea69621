#include "cli/output_names.hpp"

#include <patchfuse/error.hpp>

#include <map>
#include <set>

#include "cli/command.hpp"
#include "host/audio/audio_reader.hpp"
#include "host/audio/audio_writer.hpp"

namespace patchfuse::cli {
namespace {

namespace fs = std::filesystem;

/// The input's own, unless its audio is lossy or its name misleads.
std::string extension_for(const fs::path& input) {
  std::error_code ignored;
  if (input == "-" || !fs::is_regular_file(input, ignored)) return ".wav";
  try {
    const AudioInfo info = open_audio(input)->info;
    if (info.encoding == Encoding::lossy) return ".wav";
    return container_for(input) == info.container ? input.extension().string()
                                                  : std::string(usual_extension(info.container));
  } catch (const Error&) {
    return ".wav";  // Its turn will report it.
  }
}

/// Some file systems ignore letter case.
std::string identity(const fs::path& path) {
  std::error_code ignored;
  return lowercase(fs::weakly_canonical(fs::absolute(path, ignored), ignored).string());
}

}  // namespace

std::vector<fs::path> output_names(const Names& inputs, const std::string& destination, const std::string& patch_name) {
  std::error_code failure;
  const bool names_file = destination == "-" || container_for(destination).has_value();
  const bool to_folder =
      !destination.empty() && destination != "-" &&
      (fs::is_directory(destination, failure) || destination.ends_with('/') || (inputs.size() > 1 && !names_file));
  if (!destination.empty() && !to_folder) {
    if (inputs.size() > 1) throw UsageError("with several inputs, -o must name a folder");
    return {destination};
  }
  if (to_folder && !fs::is_directory(destination, failure) && !fs::create_directories(destination, failure)) {
    throw Error(destination, "cannot make the folder: " + failure.message());
  }
  std::set<std::string> taken;
  for (const std::string& input : inputs) taken.insert(identity(input));
  std::map<std::string, int> last_numbers;  // So that many inputs of one name do not each count up from 2.
  std::vector<fs::path> outputs;
  for (const fs::path input : inputs) {
    if (input == "-" && !to_folder) {
      outputs.emplace_back("-");
      continue;
    }
    const fs::path start = (to_folder ? fs::path(destination) : input.parent_path()) /
                           concat(input == "-" ? "stdin" : input.stem().string(), "_", patch_name);
    const std::string extension = extension_for(input);
    std::string name = start.string() + extension;
    int& number = last_numbers.try_emplace(name, 1).first->second;
    while (!taken.insert(identity(name)).second) name = concat(start.string(), "_", ++number, extension);
    outputs.emplace_back(name);
  }
  return outputs;
}

}  // namespace patchfuse::cli
