#include "host/render/levelling.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "host/audio/wide_vectors.hpp"

namespace patchfuse {
namespace {

/// A sample over +12 dBFS is a stray, if few near it are.
constexpr float stray_level = 4;
constexpr std::size_t samples_for_each_stray = 50;
/// A loudness is matched only until the peak is this far over both full scale and the input's peak.
constexpr double matching_headroom = 4;

/// Sizes compare as their bits do, and integers vectorise where floats may not. What is not finite is passed over.
float peak_of(std::span<const float> samples, float so_far) {
  return with_wide_vectors([=] {
    std::int32_t peak = std::bit_cast<std::int32_t>(so_far);
    for (const float sample : samples) {
      const std::int32_t size = std::bit_cast<std::int32_t>(std::abs(sample));
      peak = std::max(peak, size < std::bit_cast<std::int32_t>(HUGE_VALF) ? size : 0);
    }
    return std::bit_cast<float>(peak);
  });
}

long whole_decibels(double level) { return std::lround(20 * std::log10(level)); }

}  // namespace

Levelling::Levelling(const AudioInfo& input, const AudioInfo& output, std::optional<double> normalize,
                     bool match_loudness)
    : ringing_frames_(static_cast<std::size_t>(input.sample_rate) / 4), normalize_(normalize) {
  if (!match_loudness) return;
  const auto side = [](const AudioInfo& info) {
    return Side{LoudnessMeter(info.sample_rate, info.channels, info.metadata.speakers),
                static_cast<std::size_t>(info.channels)};
  };
  input_ = side(input);
  output_ = side(output);
}

void Levelling::add_input(std::span<const float> samples) {
  const float peak = peak_of(samples, 0);
  input_peak_ = std::max(input_peak_, peak);
  if (!input_) return;
  if (peak > stray_level) find_strays(samples, *input_);
  measure(samples, *input_);
}

void Levelling::add_output(std::span<const float> samples) {
  output_peak_ = peak_of(samples, output_peak_);
  if (output_) measure(samples, *output_);
}

void Levelling::find_strays(std::span<const float> samples, const Side& input) {
  const auto is_stray = [](float sample) { return std::isfinite(sample) && std::abs(sample) > stray_level; };
  // A file that is hot all through has many that are nearly as high.
  const auto is_high = [](float sample) { return std::abs(sample) > stray_level / 2; };
  if (static_cast<std::size_t>(std::ranges::count_if(samples, is_high)) * samples_for_each_stray > samples.size())
    return;
  const std::scoped_lock lock(mutex_);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (!is_stray(samples[i])) continue;
    const std::size_t frame = input.frames + i / input.channels;
    // A linear-phase filter rings before it too. The output may have been measured up to this chunk.
    const std::size_t start = frame - std::min(frame - input.frames, ringing_frames_ / 8);
    if (left_out_.empty() || left_out_.back().end < start) left_out_.push_back({start, frame});
    left_out_.back().end = frame + ringing_frames_;
  }
}

void Levelling::measure(std::span<const float> samples, Side& side) {
  const std::size_t first = side.frames;
  side.frames += samples.size() / side.channels;
  std::vector<Stretch> skipped;
  {
    const std::scoped_lock lock(mutex_);
    std::copy(std::ranges::upper_bound(left_out_, first, {}, &Stretch::end), left_out_.end(),
              std::back_inserter(skipped));
  }
  skipped.push_back({side.frames, side.frames});
  std::size_t from = first;
  for (const Stretch& stretch : skipped) {
    const std::size_t to = std::clamp(stretch.start, from, side.frames);
    if (to > from) side.meter.add(samples.subspan((from - first) * side.channels, (to - from) * side.channels));
    from = std::min(stretch.end, side.frames);
  }
}

double Levelling::matching_gain() const { return input_ && output_ ? output_->meter.gain_to_match(input_->meter) : 0; }

double Levelling::highest_gain() const { return matching_headroom * std::max(input_peak_, 1.0F) / output_peak_; }

double Levelling::gain() const {
  if (output_) return std::min(matching_gain(), highest_gain());
  return normalize_ && output_peak_ > 0 ? *normalize_ / output_peak_ : 1;
}

Names Levelling::warnings() const {
  Names all;
  // A patch may count on being scaled down afterwards.
  const float blown_up = output_ || normalize_ ? 1e4F : 1e2F;
  if (output_peak_ > blown_up && output_peak_ / 10 > input_peak_) {
    all.push_back(concat("the patch blows up to +", whole_decibels(output_peak_), " dBFS",
                         output_ || normalize_ ? " before it is scaled" : ", which can hurt ears and speakers",
                         "; lower its gains, keep each feedback loop's gain under 1, or put a clipper in the loop"));
  }
  if (!left_out_.empty()) {
    all.push_back(concat("the input has stray samples of up to +", whole_decibels(input_peak_),
                         " dBFS, so its loudness was matched without them; repair the input"));
  }
  if (matching_gain() > highest_gain()) {
    all.push_back(concat("it is ", whole_decibels(matching_gain() / highest_gain()),
                         " dB quieter than the input, because its peaks would be far over full scale; if the patch "
                         "leaves an offset, end it with a dc_block"));
  }
  return all;
}

}  // namespace patchfuse
