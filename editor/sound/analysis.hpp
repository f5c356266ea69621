#pragma once

#include "editor/sound/curve.hpp"
#include "editor/sound/sound.hpp"
#include "host/device/source.hpp"
#include "host/render/render.hpp"
#include "host/render/tone_test.hpp"

namespace patchfuse::editor {

inline constexpr std::size_t curve_points = 401;

/// The first channel of some audio.
struct Trace {
  std::vector<float> samples;
  /// The dB in a sixth of an octave, at even steps on a log axis from 20 Hz to 20 kHz, as far as Nyquist.
  std::vector<double> spectrum;
};

inline constexpr std::size_t spectrum_points = 301;

/// Sums a power spectrum into the steps of a `Trace`, and leaves them as powers.
std::vector<double> sixth_octaves(const std::vector<double>& power, double sample_rate);

inline constexpr double excerpt_seconds = 5;

/// The part of a sound that is plotted.
struct Excerpt {
  /// The loudest five seconds.
  explicit Excerpt(AudioReader& reader, const std::optional<Sound>& second_sound = {});
  /// If the sound ends before the stretch, as much from its start.
  Excerpt(const Sound& sound, Stretch stretch, const std::optional<Sound>& second_sound);

  std::string name;
  double sample_rate = 0;
  double start = 0;  ///< In seconds.
  Audio stereo;
  Audio sidechain;  ///< What the second sound plays meanwhile, in stereo. Empty if there is none.
  Trace trace;

 private:
  void finish(const AudioReader& reader, const std::optional<Sound>& second_sound);
};

/// What the plots show.
struct Analysis {
  std::shared_ptr<const Excerpt> original;
  Trace processed;
  std::optional<Curve> curve;
  TestTone tone;
  ToneTest harmonics;
  std::size_t overs = 0;           ///< The processed samples that pass full scale, on all channels.
  std::vector<double> response{};  ///< The gain in dB for a faint sound, at the steps of a spectrum.
};

/// Keeps its last code, so that a turned knob needs no compiling.
class Analyser {
 public:
  /// Throws if the patch is not valid.
  Analysis analyse(const Patch& patch, std::shared_ptr<const Excerpt> excerpt, TestTone tone = {});

 private:
  std::string compiled_for_;
  std::optional<Processor> processor_;
};

}  // namespace patchfuse::editor
