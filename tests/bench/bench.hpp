#pragma once

#include <patchfuse/patchfuse.hpp>

#include <chrono>
#include <optional>

#include "core/text/text.hpp"

namespace patchfuse::bench {

using Samples = std::vector<float>;
/// Mono, at 48 kHz.
using Process = std::function<void(const float* input, float* output, int frames)>;
inline constexpr int rate = 48000;

/// Uniform, with an RMS of -14 dBFS.
Samples noise(size_t frames);
/// One of the twins, one of tests/bench/patches, or a preset.
std::filesystem::path patch_file(const std::string& name);
/// With two channels, both get the input, and the first gives the output.
Process jit(const Patch& patch, int channels = 1);
/// Throws unless both give the same sound from a fresh start, to -60 dB.
void require_same_sound(const Process& got, const Process& expected, const std::string& what);

template <class Work>
double seconds_for(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct Entry {
  Process process;
  int block = 512;
};
/// Nanoseconds a sample for each: the best of many rounds, taken in turns so that all meet the same machine.
std::vector<double> race(const std::vector<Entry>& entries, int repeats = 32);

/// Where builds and long files go. It is kept between runs.
std::filesystem::path work_folder();
void shell(const std::string& command);
struct Cost {
  double seconds;
  double megabytes;
};
/// Of a whole process: the best time of some runs, and the peak memory.
Cost cost_of(const std::string& command, int runs);
/// Builds C++ that defines `make` and `run`, and loads it.
Process load(const std::string& name, const std::string& source, const std::string& compiler,
             const std::string& libraries = "");
Process exported(const Patch& patch, const std::string& compiler = "g++");

/// Another version of patchfuse, built.
struct Release {
  std::string program;
  std::string library_folder;
  std::string include_flags;
  std::string presets;
};
/// The one that PATCHFUSE_RELEASE names: an install prefix, a checkout with a build folder, or a commit, which is then
/// built in the work folder. If there is none, it says so.
std::optional<Release> earlier_release();

std::string rounded(double number);
void heading(const std::string& title, const Names& columns);
void row(const Names& cells);

void against_faust();
void without_aliasing();
void against_fftw();
void against_ngspice();
void against_the_peak();
void against_release();
void in_stereo();
void whole_renders();
void exports();
void plugins();
void real_time();
void scaling();

}  // namespace patchfuse::bench
