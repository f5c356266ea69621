#include "host/render/render_job.hpp"

#include <thread>

#include "core/patch/named_files.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse {

RenderJob::RenderJob(Patch patch, const CompileOptions& options, Warn warn, std::size_t jobs)
    : patch_(std::move(patch)),
      options_(options),
      warn_(std::move(warn)),
      cores_(std::thread::hardware_concurrency() / jobs) {
  options_.offline = true;
}

Diagnostics RenderJob::render(AudioReader& input, const std::filesystem::path& output, const RenderOptions& options) {
  if (std::error_code ignored; output == "-" || std::filesystem::exists(output, ignored)) {
    if (!needed_files_) {
      InputFiles& files = needed_files_.emplace();
      for (const std::filesystem::path& needed : needed_files(patch_, node_types())) files.add(needed);
    }
    needed_files_->refuse_to_overwrite(output);
  }
  return render_file(processor_for(input.info), input, output, options);
}

SplitProcessor& RenderJob::processor_for(const AudioInfo& input) {
  if (!processor_ || options_.sample_rate != input.sample_rate || options_.channels != input.channels ||
      speakers_ != input.metadata.speakers) {
    processor_.reset();
    options_.sample_rate = input.sample_rate;
    options_.channels = input.channels;
    speakers_ = input.metadata.speakers;
    // Each part is compiled anew, which a short sound does not repay.
    constexpr std::int64_t long_seconds = 20;
    processor_.emplace(patch_, options_, input.likely_frames > long_seconds * input.sample_rate ? cores_ : 1,
                       speakers_);
    warn_(processor_->warnings());
  }
  processor_->reset();
  return *processor_;
}

}  // namespace patchfuse
