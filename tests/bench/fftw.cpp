// Our convolver against the same scheme, uniformly partitioned overlap-save, on FFTW's real transforms.
#include <array>
#include <cmath>

#include "engine/inserts/inserts.hpp"
#include "tests/bench/bench.hpp"

namespace patchfuse::bench {
namespace {

// It is built for this CPU, like the other peers. Spectra are split into real and imaginary parts, which vectorises
// best.
constexpr const char* fftw_scheme = R"(
#include <fftw3.h>
#include <algorithm>
#include <cmath>
#include <cstring>
constexpr int parts = (taps + hop - 1) / hop, bins = hop + 16;
struct alignas(64) Spectrum { float re[bins], im[bins]; };
struct alignas(64) Scheme {
  Spectrum signal[parts], filter[parts], sum;
  float time[2 * hop], result[2 * hop];
  fftwf_complex packed[bins];
  fftwf_plan forward, inverse;
  int newest;
  void transform(Spectrum& to) {
    fftwf_execute(forward);
    for (int i = 0; i < bins; ++i) to.re[i] = packed[i][0], to.im[i] = packed[i][1];
  }
};
extern "C" void* make() {
  Scheme* s = new Scheme{};
  s->forward = fftwf_plan_dft_r2c_1d(2 * hop, s->time, s->packed, FFTW_PATIENT);
  s->inverse = fftwf_plan_dft_c2r_1d(2 * hop, s->packed, s->result, FFTW_PATIENT);
  for (int p = 0; p < parts; ++p) {
    for (int i = 0; i < 2 * hop; ++i) s->time[i] = i < hop && p * hop + i < taps ? std::sin(double(p * hop + i) * (p * hop + i)) / (2 * hop) : 0;
    s->transform(s->filter[p]);
  }
  std::fill_n(s->time, 2 * hop, 0.0f);
  return s;
}
extern "C" void run(Scheme* s, const float* in, float* out, int frames) {
  for (int at = 0; at < frames; at += hop) {
    std::memcpy(out + at, s->result + hop, hop * sizeof(float));  // A hop late, as ours is.
    std::memcpy(s->time, s->time + hop, hop * sizeof(float));
    std::memcpy(s->time + hop, in + at, hop * sizeof(float));
    s->newest = (s->newest + parts - 1) % parts;
    s->transform(s->signal[s->newest]);
    s->sum = {};
    for (int p = 0; p < parts; ++p) {
      const Spectrum &x = s->signal[(s->newest + p) % parts], &h = s->filter[p];
      for (int i = 0; i < bins; ++i) {
        s->sum.re[i] += x.re[i] * h.re[i] - x.im[i] * h.im[i];
        s->sum.im[i] += x.re[i] * h.im[i] + x.im[i] * h.re[i];
      }
    }
    for (int i = 0; i < bins; ++i) s->packed[i][0] = s->sum.re[i], s->packed[i][1] = s->sum.im[i];
    fftwf_execute(s->inverse);
  }
})";

void chirp(const double* /*arguments*/, const float* /*data*/, int /*data_size*/, float* taps, int count) {
  for (int i = 0; i < count; ++i) taps[i] = std::sin(static_cast<double>(i) * i);
}

Process ours(size_t hop, size_t taps) {
  const auto insert =
      std::make_shared<Insert>(Insert{.kind = Insert::Kind::filters, .shape = {0}, .filters = {{"chirp", chirp}}});
  const std::shared_ptr<RunningInsert> filters = open_insert(*insert, std::array{1.0 * hop, 1.0 * taps}.data(), 1);
  return [insert, filters](const float* input, float* output, int frames) {
    std::copy_n(input, frames, output);
    filters->process(std::array{output}, frames, 0);
  };
}

}  // namespace

void against_fftw() {
  heading("FFT convolution, in nanoseconds a sample", {"taps", "hop", "patchfuse", "FFTW", "ratio"});
  for (const auto& [hop, taps] : {std::pair{64, 1024}, {512, 16384}, {1024, 16384}}) {
    const Process peer = load("fftw", concat("constexpr int hop = ", hop, ", taps = ", taps, ";", fftw_scheme),
                              "g++ -Ofast -march=native -mprefer-vector-width=512", "-lfftw3f");
    const Process own = ours(hop, taps);
    require_same_sound(peer, own, "FFTW's convolution");
    const std::vector<double> times = race({{own, 1024}, {peer, 1024}});
    row({concat(taps), concat(hop), rounded(times[0]), rounded(times[1]), rounded(times[1] / times[0]) + "×"});
  }
}

}  // namespace patchfuse::bench
