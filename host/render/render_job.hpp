#pragma once

#include <patchfuse/patchfuse.hpp>

#include "host/render/render.hpp"

namespace patchfuse {

/// Renders sounds through a patch, one after another, for the command line and the editor alike.
class RenderJob {
 public:
  using Warn = std::function<void(const Diagnostics&)>;

  /// Each sound sets the rate and channels of `options`. `warn` gets the patch's own warnings whenever it is compiled.
  /// `jobs` is how many run at once, and so share the cores.
  RenderJob(Patch patch, const CompileOptions& options, Warn warn, std::size_t jobs = 1);

  /// As `render_file`. It also refuses to overwrite a file that the patch reads.
  Diagnostics render(AudioReader& input, const std::filesystem::path& output, const RenderOptions& options);

 private:
  /// The last processor serves again while the format stays the same.
  SplitProcessor& processor_for(const AudioInfo& input);

  Patch patch_;
  CompileOptions options_;
  Warn warn_;
  std::size_t cores_;
  std::optional<InputFiles> needed_files_;
  std::vector<int> speakers_;
  std::optional<SplitProcessor> processor_;
};

}  // namespace patchfuse
