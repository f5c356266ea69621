#pragma once

#include "nodes/parameters.hpp"

// For a type that follows a level: it lists `link_setting`, gives `by_link` as its `channels`, and reads `loudest`.
namespace patchfuse::nodes {

inline Parameter link_setting(bool by_default) {
  Parameter link = flag("link", "Follows the loudest channel, so that the stereo image holds.");
  if (by_default) link.choices = {"true", "false"};
  return link;
}

inline ChannelUse by_link(const Settings& settings) {
  return is_set(settings, "link") ? ChannelUse::linked : ChannelUse::alike;
}

/// The size of an input's sample, on whichever linked channel it is largest.
inline Signal loudest(NodeContext& node, std::string_view port = {}, Joining joining = Joining::largest) {
  return node.across_channels(port, [](Signal x) { return abs(x); }, joining);
}

}  // namespace patchfuse::nodes
