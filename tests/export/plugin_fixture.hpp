#pragma once

#include "tests/export/hosts/clap_host.hpp"
#include "tests/export/hosts/vst3_host.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {

/// For a plug-in from source. Naming a CPU saves two of three compilations.
inline constexpr const char* strict_and_quick =
    "CXXFLAGS='-O0 -march=native -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wold-style-cast -Werror' ";

/// It has latency, a tail, a side-chain, and knobs of several units.
inline constexpr const char* plugin_patch = R"(patchfuse: 1
name: Test Pedal
author: Someone
version: 1.2.3
nodes:
  push: {type: drive, amount: 3}
  clip: {type: tanh_clip, oversample: 2}
  tone: {type: filter, mode: lowpass, frequency: 2.5 kHz}
  echo: {type: delay, time: 50 ms}
  again: {type: gain, gain: 0.25}
  key: {type: sidechain}
wires: [in -> push -> clip -> tone -> out, tone -> echo -> again -> echo, again -> out, key -> out]
expose: [{knob: push.amount, label: Drive}, tone.frequency, {knob: again.gain, range: [0, 0.5]}]
)";

class PluginFolder : public InFolder {
 protected:
  /// The file that a host loads.
  std::string binary_in(const std::filesystem::path& plugin) const {
    return std::string(trim(must(concat("find '", (folder / plugin).string(), "' -type f"))));
  }

  std::unique_ptr<hosts::Host> host_for(const std::filesystem::path& plugin, int form = 0) const {
    if (plugin.extension() == ".clap") return std::make_unique<hosts::ClapHost>(folder / plugin, form);
    return std::make_unique<hosts::Vst3Host>(binary_in(plugin), form);
  }

  /// Exports it once for each build of the library and its shells, so that many tests can share it.
  std::filesystem::path shared_export(const std::string& yaml, const std::string& name) const {
    const std::filesystem::path place = concat(BUILD_FOLDER "/test-plugins/", std::hash<std::string>{}(yaml + name));
    write("shared.yaml", yaml);
    must(concat("mkdir -p '", place.string(), "' && cd '", place.string(), "' && exec 9>lock && flock 9\n",
                "[[ -e done && -z $(find -L '" BUILD_FOLDER
                "'/{libpatchfuse.so,patchfuse-shells} -newer done) ]] || {\n",
                "CXX=false patchfuse export \"$OLDPWD/shared.yaml\" --force -o ", name, " && touch done; }"));
    return place / name;
  }

  /// Not lined up. The events' times count from the start.
  static Audio play(hosts::Host& host, Audio input, const std::vector<hosts::Event>& events = {}, Audio sidechain = {},
                    uint32_t block = 700) {
    Audio output(host.outputs.at(0), Samples(input[0].size()));
    for (uint32_t done = 0; done < input[0].size(); done += block) {
      const uint32_t count = std::min<uint32_t>(block, input[0].size() - done);
      std::array<hosts::Buffers, 3> buses;
      for (size_t i = 0; i < 3; ++i) {
        for (Samples& channel : *std::array{&input, &sidechain, &output}[i]) buses[i].push_back(&channel[done]);
      }
      std::vector<hosts::Event> due;
      for (const hosts::Event& event : events) {
        if (event.time >= done && event.time < done + count) due.push_back({event.time - done, event.id, event.value});
      }
      host.process(buses[0], buses[1], buses[2], count, due);
    }
    return output;
  }

  static Audio jit(const Patch& patch, const Audio& input, const Audio& sidechain = {}, double rate = 48000) {
    Processor processor = compile(patch, {.sample_rate = rate, .channels = int(input.size())});
    return stream(processor, input, 512, sidechain);
  }

  const Audio input{noise(8000, 0.5, 1), noise(8000, 0.3, 2)};
};

}  // namespace patchfuse::test
