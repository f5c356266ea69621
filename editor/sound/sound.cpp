#include "editor/sound/sound.hpp"

#include <patchfuse/error.hpp>

namespace patchfuse::editor {

std::unique_ptr<AudioReader> open_sound(const Sound& sound) {
  if (const std::filesystem::path* file = std::get_if<std::filesystem::path>(&sound)) {
    std::error_code ignored;
    if (*file == "-" || std::filesystem::is_other(*file, ignored))
      throw Error(file->string(), "a sound to loop must be an ordinary file");
    return open_audio(*file);
  }
  return open_demo(std::holds_alternative<Demo>(sound) ? std::get<Demo>(sound) : Demo::guitar);
}

}  // namespace patchfuse::editor
