#pragma once

#include <memory>
#include <span>
#include <vector>

namespace patchfuse {

/// What ITU-R BS.1770 multiplies a channel's power by. `speaker` is as in `Metadata`.
double loudness_weight(int speaker);

/// Integrated loudness by ITU-R BS.1770.
class LoudnessMeter {
 public:
  enum class Peaks { ignored, measured };

  /// `speakers` is as in `Metadata`.
  LoudnessMeter(int sample_rate, int channels, const std::vector<int>& speakers = {}, Peaks peaks = Peaks::ignored);

  void add(std::span<const float> interleaved);
  /// Minus infinity if the audio is shorter than 0.4 s or quieter than -70 LUFS.
  [[nodiscard]] double lufs() const;
  /// The largest sample of any channel, and the highest that the wave goes between samples. Both need
  /// `Peaks::measured`.
  [[nodiscard]] double peak() const;
  [[nodiscard]] double true_peak() const;
  /// The gain that makes this audio as loud as the other. Where LUFS has no answer, it matches their energies.
  [[nodiscard]] double gain_to_match(const LoudnessMeter& other) const;

 private:
  std::shared_ptr<void> state_;
  std::size_t channels_;
  std::vector<float> finite_;
  double energy_ = 0;
};

}  // namespace patchfuse
