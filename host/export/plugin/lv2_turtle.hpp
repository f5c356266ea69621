#pragma once

#include "host/export/plugin/plugin_facts.hpp"

// What an LV2 host reads before it loads the binary.
namespace patchfuse {

std::string lv2_manifest(const PluginFacts& plugin, std::string_view binary);
/// plugin.ttl, which has the ports.
std::string lv2_description(const PluginFacts& plugin);

}  // namespace patchfuse
