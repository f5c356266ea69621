#pragma once

#include "cli/patch_options.hpp"

// The editor is a program of its own, so that the command line needs no Qt.
namespace patchfuse::cli {

/// The editor's path, and the arguments that open this patch and input. Throws if the editor is not installed.
Names editor_command(const PatchOptions& patch, const std::string& input);

/// Draws the editor's plots to a PNG or SVG file. With no input, it uses the guitar loop.
void write_plot(const PatchOptions& patch, const std::string& input, const std::string& picture, bool force);
/// Throws what `write_plot` would for these names, so that long work need not come first.
void check_plot_names(const std::string& input, const std::string& picture, bool force);

}  // namespace patchfuse::cli
