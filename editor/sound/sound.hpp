#pragma once

#include <variant>

#include "host/audio/demo.hpp"

namespace patchfuse::editor {

enum class LiveInput { mono = 1, stereo = 2 };
using Sound = std::variant<Demo, std::filesystem::path, LiveInput>;

/// The live input cannot be read ahead, so the guitar loop stands in for it.
std::unique_ptr<AudioReader> open_sound(const Sound& sound);

}  // namespace patchfuse::editor
