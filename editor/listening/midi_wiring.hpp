#pragma once

#include <functional>
#include <optional>

#include "core/text/text.hpp"

// RtMidi does not say when a connection fails or ends, so the MIDI systems are asked themselves.
namespace patchfuse::editor {

/// Gives the names of the ports that something is connected to, without their clients'. Nothing if it cannot tell.
using FedPorts = std::function<std::optional<Names>()>;

FedPorts fed_ports_on_alsa();
FedPorts fed_ports_on_jack();

}  // namespace patchfuse::editor
