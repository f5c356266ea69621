// Today's library against an earlier build of it. The two have the same symbols, so each runs in a process of its own.
#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

#include "tests/bench/bench.hpp"

namespace patchfuse::bench {
namespace {

struct Times {
  double run = HUGE_VAL;      ///< Nanoseconds a frame.
  double compile = HUGE_VAL;  ///< Milliseconds.
};

Release built_in(const std::string& checkout, const std::string& build) {
  return {build + "/patchfuse", build,
          concat("-I'", checkout, "'/core/include -I'", checkout, "'/jit/include -I'", checkout, "'/host/include"),
          checkout + "/patches"};
}

Release installed_in(const std::string& prefix) {
  return {prefix + "/bin/patchfuse", prefix + "/lib", concat("-I'", prefix, "/include'"),
          prefix + "/share/patchfuse/patches"};
}

Release built_from(const std::string& commit) {
  const std::string checkout = work_folder() / ("release-" + commit);
  if (!std::filesystem::exists(checkout + "/build/patchfuse")) {
    shell(concat("mkdir -p '", checkout, "' && cd '", checkout, "' && git -C '" SOURCE_FOLDER "' archive '", commit,
                 "' | tar -x && cmake -B build -G Ninja -DBUILD_TESTING=OFF -DPATCHFUSE_EDITOR=OFF >&2"
                 " && cmake --build build --target patchfuse_cli >&2"));
  }
  return built_in(checkout, checkout + "/build");
}

void build_timer(const std::string& name, const Release& release) {
  shell(concat("c++ -O2 -std=c++20 '" SOURCE_FOLDER "/tests/bench/timer/timer.cpp' ", release.include_flags, " -L'",
               release.library_folder, "' -lpatchfuse -Wl,-rpath,'", release.library_folder, "' -o ", name));
}

/// The earlier build's times and then ours, taken in turns: at least two each, and more for two seconds.
std::array<Times, 2> times_of(const std::string& earlier, const std::string& today) {
  std::array<Times, 2> best;
  const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  for (int round = 0; round < 4 || round % 2 == 1 || std::chrono::steady_clock::now() < end; ++round) {
    shell(concat(round % 2 == 0 ? "./earlier '" + earlier : "./today '" + today, "' > times"));
    Times times;
    std::ifstream(work_folder() / "times") >> times.run >> times.compile;
    Times& side = best[round % 2];
    side = {std::min(side.run, times.run), std::min(side.compile, times.compile)};
  }
  return best;
}

}  // namespace

std::optional<Release> earlier_release() {
  const char* named = std::getenv("PATCHFUSE_RELEASE");
  if (named == nullptr) {
    std::cout
        << "\nTo compare with a release, set PATCHFUSE_RELEASE to its commit, its install prefix, or a checkout of "
           "it that has a build folder.\n";
    return std::nullopt;
  }
  if (!std::filesystem::is_directory(named)) return built_from(named);
  const std::string folder = std::filesystem::absolute(named);
  return std::filesystem::exists(folder + "/bin/patchfuse") ? installed_in(folder)
                                                            : built_in(folder, folder + "/build");
}

void against_release() {
  const std::optional<Release> release = earlier_release();
  if (!release) return;
  build_timer("earlier", *release);
  build_timer("today", built_in(SOURCE_FOLDER, BUILD_FOLDER));
  heading("Against the release, in nanoseconds a sample", {"patch", "today", "the release", "ratio"});
  for (const std::string name : {"diode-pedal", "tanh-4x", "moving-crossover", "swept-filter", "swept-bell-4x",
                                 "swept-feedback", "audio-rate-sweep"}) {
    // Each build plays its own copy of a preset, since today's may use keys that the earlier one lacks.
    const bool is_preset = std::filesystem::exists(concat(release->presets, "/", name, ".yaml"));
    const std::string patch = is_preset ? name : patch_file(name).string();
    const auto [earlier, today] = times_of(patch, patch);
    row({name, rounded(today.run), rounded(earlier.run), rounded(earlier.run / today.run) + "×"});
  }
  const auto [plain, antialiased] = times_of(patch_file("plain-8x"), patch_file("antialiased-4x"));
  row({"`hard_clip` with `antialias` at 4×, against plain at 8×", rounded(antialiased.run), rounded(plain.run),
       rounded(plain.run / antialiased.run) + "×"});
  std::array<std::vector<std::pair<double, std::string>>, 2> ratios;
  for (const auto& entry : std::filesystem::directory_iterator(release->presets)) {
    if (entry.path().extension() != ".yaml") continue;
    const auto [earlier, today] = times_of(entry.path().stem(), entry.path().stem());
    ratios[0].emplace_back(today.run / earlier.run, entry.path().stem());
    ratios[1].emplace_back(today.compile / earlier.compile, entry.path().stem());
  }
  heading("Today's time over the release's, for its presets", {"to", "median", "worst"});
  for (const int which : {0, 1}) {
    auto& sorted = ratios[which];
    std::ranges::sort(sorted);
    row({which == 0 ? "run" : "compile", rounded(sorted[sorted.size() / 2].first),
         concat(rounded(sorted.back().first), " (", sorted.back().second, ")")});
  }
}

}  // namespace patchfuse::bench
