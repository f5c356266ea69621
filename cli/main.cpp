#include <patchfuse/error.hpp>

#include <iostream>

#include "cli/commands.hpp"
#include "host/os/atomic_file.hpp"

int main(int count, char** arguments) {
  using namespace patchfuse::cli;
  patchfuse::clean_up_on_signals();
  try {
    const Status status = run_command_line(
        count, arguments,
        {
            {"render", "Process audio files", describe_render},
            {"export", "Write a patch as a C++ header, a plug-in or a web page", describe_export},
            {"pack", "Copy a patch and every file that it needs into a folder", describe_pack},
            {"play", "Play a file or the live input through a patch", describe_play},
            {"edit", "Open the editor", describe_edit},
            {"plot", "Draw the editor's plots to a picture", describe_plot},
            {"demo", "Write a built-in guitar or drum loop", describe_demo},
            {"measure", "Measure a patch with a test tone, or the loudness of an audio file", describe_measure},
            {"check", "Report every error and warning", describe_check},
            {"info", "Show a patch's knobs and latency", describe_info},
            {"list", "List the presets or the node types", describe_list},
            {"ir", "Show the compiled form", describe_ir},
        });
    if (!std::cout.flush()) throw patchfuse::Error("standard output", "cannot write it");
    return static_cast<int>(status);
  } catch (const patchfuse::Error& error) {
    std::cerr << error.what() << "\n";
  } catch (const std::bad_alloc&) {
    std::cerr << "error: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << "\n";
  }
  return static_cast<int>(Status::bad_input);
}
