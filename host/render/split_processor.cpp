#include "host/render/split_processor.hpp"

#include <algorithm>
#include <future>

#include "core/lower/channels.hpp"
#include "host/analysis/loudness.hpp"
#include "host/library.hpp"

namespace patchfuse {

SplitProcessor::SplitProcessor(const Patch& patch, const CompileOptions& options, std::size_t most_parts,
                               const std::vector<int>& speakers)
    : channels_(options.channels) {
  Report report(patch.file.string());
  Graph graph = resolve_patch(patch, report);
  report.throw_if_failed();
  gaps_ = gaps_of(graph);
  std::ranges::transform(speakers, std::back_inserter(graph.loudness_weights), loudness_weight);
  const std::size_t count = std::min<std::size_t>(most_parts, patch.channels == Channels::stereo ? 1 : channels_);
  if (count <= 1 || needs_channels_together(graph)) {
    warnings_ = parts_.emplace_back(compile(std::move(graph), options, report)).warnings();
    return;
  }
  // The limit on memory is for all channels together.
  warnings_ = check(patch, options);
  if (has_errors(warnings_)) throw Error(warnings_);
  std::vector<std::future<Processor>> compiling;
  for (std::size_t part = 0; part < count; ++part) {
    CompileOptions share = options;
    share.channels = first_channel(part + 1, count) - first_channel(part, count);
    const std::launch where = part == 0 ? std::launch::deferred : std::launch::async;
    compiling.push_back(std::async(where, [&patch, share] { return compile(patch, share); }));
  }
  for (std::future<Processor>& part : compiling) parts_.push_back(part.get());
}

int SplitProcessor::first_channel(std::size_t part, std::size_t count) const {
  return static_cast<int>(part * channels_ / count);
}

void SplitProcessor::process(std::size_t part, Planes& planes, int block) {
  planes.process(parts_[part], block, first_channel(part, parts()));
}

std::uint64_t SplitProcessor::unconverged_steps() const {
  std::uint64_t count = 0;
  for (const Processor& part : parts_) count += part.unconverged_steps();
  return count;
}

void SplitProcessor::reset() {
  for (Processor& part : parts_) part.reset();
}

}  // namespace patchfuse
