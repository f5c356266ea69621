#pragma once

#include <patchfuse/patchfuse.hpp>

#include "core/graph/gaps.hpp"
#include "host/render/planes.hpp"

namespace patchfuse {

/// A compiled patch in parts, each with some of the channels, which may run at once. A stereo patch stays in one
/// part, as does a mono one whose channels are linked or differ.
class SplitProcessor {
 public:
  /// As `compile`. `speakers` is as in `Metadata`.
  SplitProcessor(const Patch& patch, const CompileOptions& options, std::size_t most_parts,
                 const std::vector<int>& speakers = {});

  [[nodiscard]] std::size_t parts() const { return parts_.size(); }
  void process(std::size_t part, Planes& planes, int block);
  void reset();

  [[nodiscard]] int latency() const { return parts_.front().latency(); }
  [[nodiscard]] std::int64_t memory() const { return parts_.front().memory(); }
  [[nodiscard]] Gaps gaps() const { return gaps_; }
  [[nodiscard]] int input_channels() const { return channels_; }
  [[nodiscard]] int output_channels() const { return parts() == 1 ? parts_.front().output_channels() : channels_; }
  [[nodiscard]] bool has_sidechain() const { return parts_.front().has_sidechain(); }
  [[nodiscard]] std::uint64_t unconverged_steps() const;
  [[nodiscard]] const Diagnostics& warnings() const { return warnings_; }

 private:
  [[nodiscard]] int first_channel(std::size_t part, std::size_t count) const;

  int channels_;
  Gaps gaps_;
  std::vector<Processor> parts_;
  Diagnostics warnings_;
};

}  // namespace patchfuse
