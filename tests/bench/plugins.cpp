// A CLAP as it is exported by default, in our own host, against the JIT; and how long an export takes.
#include <patchfuse/export.hpp>

#include <algorithm>

#include "tests/bench/bench.hpp"
#include "tests/export/hosts/clap_host.hpp"

namespace patchfuse::bench {
namespace {

Process in_host(const std::string& file, int channels) {
  auto host = std::make_shared<hosts::ClapHost>(file, 2 - channels);
  hosts::require(host->activate(rate), "to start");
  return [host, right = Samples(2048), in = hosts::Buffers(channels), out = hosts::Buffers(channels),
          sidechain = hosts::Buffers()](const float* input, float* output, int frames) mutable {
    in.front() = in.back() = const_cast<float*>(input);
    out.back() = right.data();
    out.front() = output;
    host->process(in, sidechain, out, frames, {});
  };
}

void time_against_the_jit(const std::string& name, const Patch& patch) {
  const std::string file = work_folder() / (name + ".clap");
  export_clap(patch, file, {.force = true});
  for (const int channels : {1, 2}) require_same_sound(in_host(file, channels), jit(patch, channels), file);
  const std::vector<double> times = race({{jit(patch)}, {in_host(file, 1)}, {jit(patch, 2)}, {in_host(file, 2)}});
  row({name, rounded(times[0]), rounded(times[1] / times[0]), rounded(times[3] / times[2])});
}

/// Of the whole process.
double seconds_to_export(const std::string& program, const std::string& preset, const std::string& format) {
  shell("rm -rf timed." + format);
  return seconds_for([&] { shell(concat("'", program, "' export ", preset, " -o timed.", format, " 2>/dev/null")); });
}

void time_every_export() {
  heading("Seconds to export a preset", {"format", "median", "worst"});
  for (const std::string format : {"clap", "vst3", "lv2"}) {
    std::vector<std::pair<double, std::string>> times;
    for (const std::string& preset : preset_names())
      times.emplace_back(seconds_to_export(BUILD_FOLDER "/patchfuse", preset, format), preset);
    std::ranges::sort(times);
    row({format, rounded(times[times.size() / 2].first),
         concat(rounded(times.back().first), " (", times.back().second, ")")});
  }
}

void time_exports_against(const Release& release) {
  heading("Seconds to export a CLAP", {"patch", "today", "the release", "ratio"});
  for (const std::string preset : {"soft-clipper", "gated-high-gain"}) {
    const double today = seconds_to_export(BUILD_FOLDER "/patchfuse", preset, "clap");
    const double earlier = seconds_to_export(release.program, preset, "clap");
    row({preset, rounded(today), rounded(earlier), rounded(earlier / today) + "×"});
  }
}

}  // namespace

void plugins() {
  heading("A default plug-in's time over the JIT's", {"patch", "JIT, ns a sample", "mono", "stereo"});
  for (const std::string name :
       {"soft-clipper", "knee-clip", "warm-bass", "clean-master", "amp-and-cabinet", "diode-pedal", "moving-crossover",
        "wah", "green-overdrive", "triode-preamp", "gated-high-gain", "subtle-glue", "brickwall-limiter"})
    time_against_the_jit(name, load_patch(patch_file(name)));
  time_against_the_jit("capture", parse_patch("patchfuse: 1\nnodes: {amp: {type: capture, file: '" SOURCE_FOLDER
                                              "/tests/captures/small.nam'}}\nwires: [in -> amp -> out]\n"));
  time_every_export();
  if (const std::optional<Release> release = earlier_release()) time_exports_against(*release);
}

}  // namespace patchfuse::bench
