#include <dlfcn.h>
#include <patchfuse/export.hpp>

#include <cmath>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <random>

#include "engine/run/transport.hpp"
#include "tests/bench/bench.hpp"

namespace patchfuse::bench {

Samples noise(size_t frames) {
  std::mt19937 random(1);
  Samples samples(frames);
  for (float& sample : samples) sample = 0.3456 * (random() / 0x1p31 - 1);
  return samples;
}

std::filesystem::path patch_file(const std::string& name) {
  for (const char* folder : {"tests/bench/twins", "tests/bench/patches"}) {
    const std::string file = concat(SOURCE_FOLDER "/", folder, "/", name, ".yaml");
    if (std::filesystem::exists(file)) return file;
  }
  return concat(SOURCE_FOLDER "/patches/", name, ".yaml");
}

Process jit(const Patch& patch, int channels) {
  auto processor = std::make_shared<Processor>(compile(patch, {.sample_rate = rate, .channels = channels}));
  if (channels == 1)
    return [processor](const float* input, float* output, int frames) { processor->process(&input, &output, frames); };
  return [processor, right = Samples(2048)](const float* input, float* output, int frames) mutable {
    processor->process(std::array{input, input}.data(), std::array{output, right.data()}.data(), frames);
  };
}

void require_same_sound(const Process& got, const Process& expected, const std::string& what) {
  constexpr size_t block = 1024;
  const Samples input = noise(48 * block);
  Samples first(block);
  Samples second(block);
  double energy = 0;
  double error = 0;
  for (size_t at = 0; at < input.size(); at += block) {
    got(&input[at], first.data(), block);
    expected(&input[at], second.data(), block);
    for (size_t i = 0; i < block; ++i) {
      energy += std::pow(second[i], 2);
      error += std::pow(first[i] - second[i], 2);
    }
  }
  if (!(error < 1e-6 * energy))
    throw Error(concat(what, " differs by ", rounded(10 * std::log10(error / energy)), " dB"));
}

std::vector<double> race(const std::vector<Entry>& entries, int repeats) {
  constexpr int frames = 2048;  // Input and output stay in the first cache, as a host's buffers do.
  alignas(64) static float input[frames];
  alignas(64) static float output[frames];
  std::ranges::copy(noise(frames), input);
  const runtime::FlushToZero for_the_peers;
  std::vector<double> best(entries.size(), HUGE_VAL);
  for (int round = 0; round < 60; ++round) {
    for (size_t i = 0; i < entries.size(); ++i) {
      const auto& [process, block] = entries[i];
      const double seconds = seconds_for([&] {
        for (int at = 0; at < frames * repeats; at += block) process(input + at % frames, output + at % frames, block);
      });
      best[i] = std::min(best[i], 1e9 * seconds / (frames * repeats));
    }
  }
  return best;
}

std::filesystem::path work_folder() {
  std::filesystem::create_directories(BUILD_FOLDER "/bench");
  return BUILD_FOLDER "/bench";
}

void shell(const std::string& command) {
  if (std::system(concat("cd '", work_folder().string(), "' && ", command).c_str()) != 0)
    throw Error("failed: " + command);
}

Cost cost_of(const std::string& command, int runs) {
  Cost cost{HUGE_VAL, 0};
  for (int run = 0; run < runs; ++run) {
    shell("rm -f out.wav && sync");
    cost.seconds = std::min(cost.seconds, seconds_for([&] { shell("/usr/bin/time -f %M -o memory " + command); }));
    double kilobytes = 0;
    std::ifstream(work_folder() / "memory") >> kilobytes;
    cost.megabytes = std::max(cost.megabytes, kilobytes * 1024 / 1e6);
  }
  return cost;
}

Process load(const std::string& name, const std::string& source, const std::string& compiler,
             const std::string& libraries) {
  const std::string file = concat(name, "-", std::hash<std::string>{}(source + compiler));
  const std::filesystem::path library = work_folder() / (file + ".so");
  if (!std::filesystem::exists(library)) {
    std::ofstream(work_folder() / (file + ".cpp")) << source;
    // Linking is a step of its own, because -Ofast there would switch flush-to-zero on for the whole benchmark.
    shell(concat(compiler, " -std=c++17 -fPIC -c ", file, ".cpp && c++ -shared ", file, ".o ", libraries, " -o ", file,
                 ".so"));
  }
  void* handle = dlopen(library.c_str(), RTLD_NOW);
  if (handle == nullptr) throw Error(dlerror());
  void* effect = reinterpret_cast<void* (*)()>(dlsym(handle, "make"))();
  const auto run = reinterpret_cast<void (*)(void*, const float*, float*, int)>(dlsym(handle, "run"));
  return [effect, run](const float* input, float* output, int frames) { run(effect, input, output, frames); };
}

Process exported(const Patch& patch, const std::string& compiler) {
  return load("export", export_cpp(patch, {.name = "Effect"}) + R"(
extern "C" void* make() { Effect* fx = new Effect; fx->prepare(48000); return fx; }
extern "C" void run(Effect* fx, const float* in, float* out, int frames) { fx->process(&in, &out, frames); })",
              compiler + " -O3 -march=native -fvisibility-inlines-hidden");
}

std::string rounded(double number) {
  std::ostringstream text;
  const double size = std::abs(number);
  text << std::fixed << std::setprecision(size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 3) << number;
  return text.str();
}

void heading(const std::string& title, const Names& columns) {
  std::cout << "\n" << title << "\n\n";
  row(columns);
  row(Names(columns.size(), "---"));
}

void row(const Names& cells) { std::cout << "| " << join(cells, " | ") << " |\n" << std::flush; }

}  // namespace patchfuse::bench
