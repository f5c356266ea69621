#include "tests/release/observer.hpp"

#include <random>
#include <sstream>

namespace patchfuse::test {
namespace {

/// Flags that move each knob a little, and keep it in its range.
std::string flags_to_move(const Names& knobs) {
  std::string flags;
  for (const std::string& knob : knobs) {
    std::string name;
    double value = 0, minimum = 0, maximum = 0;
    std::istringstream(knob) >> name >> value >> minimum >> maximum;
    const double raised = value == 0 ? 0.05 : 1.1 * value;
    flags += concat(" --set ", name, "=", raised <= maximum ? raised : 0.9 * value);
  }
  return flags;
}

}  // namespace

std::string released_program() {
  const char* named = std::getenv("PATCHFUSE_RELEASE");
  if (named == nullptr) throw std::runtime_error("only tests/release/remake runs this");
  return concat("'", named, "'");
}

Names lines_of(const std::string& text, const std::string& word) {
  Names lines;
  for (const std::string_view line : split(text, "\n")) {
    if (line.starts_with(word + " ")) lines.emplace_back(trim(line.substr(word.size())));
  }
  return lines;
}

Sketch Sketch::of(const Audio& audio) {
  Sketch sketch;
  std::mt19937 signs(1);  // The standard fixes its sequence.
  for (const Samples& channel : audio) {
    for (const double sample : channel) {
      sketch.sums[sketch.samples++ % sketch.sums.size()] += signs() % 2 == 0 ? sample : -sample;
      sketch.energy += sample * sample;
    }
  }
  return sketch;
}

Sketch Sketch::from_text(const std::string& text) {
  Sketch sketch;
  std::istringstream numbers(text);
  numbers >> sketch.samples >> sketch.energy;
  for (double& sum : sketch.sums) numbers >> sum;
  if (!numbers) throw std::runtime_error("not a sketch: " + text);
  return sketch;
}

std::string Sketch::text() const {
  std::string text = concat(samples, " ", format_significant(energy, 7));
  for (const double sum : sums) text += " " + format_significant(sum, 7);
  return text;
}

double Sketch::null_db(const Sketch& expected) const {
  double distance = 0;
  for (size_t i = 0; i < sums.size(); ++i) distance += std::pow(sums[i] - expected.sums[i], 2);
  return samples == expected.samples ? 10 * std::log10(distance / expected.energy) : INFINITY;
}

Names Observer::knobs(const std::string& patch) const {
  const std::string query =
      R"jq('.knobs[] | "knob \(.name) \(.value) \(.minimum) \(.maximum) \(.exposed) \(.unit)"')jq";
  Names lines = lines_of(must(concat(program, " info ", patch, " --json | jq -r ", query)), "knob");
  for (std::string& line : lines) {
    // A value in dB may differ in its last digit from one maths library to the next.
    const std::string value(split(line, " ").at(1));
    line.replace(line.find(' ') + 1, value.size(), format_significant(std::stod(value), 9));
  }
  return lines;
}

int Observer::latency(const std::string& patch, int rate) const {
  return std::stoi(must(concat(program, " info ", patch, " --json --rate ", rate, " | jq .latency")));
}

Names Observer::ports(const std::string& patch) const {
  // A host lists ports without loading the binary, so none need be compiled. The releases had no shells.
  write("no-compiler", "#!/bin/bash\necho > \"${@: -1}\"\n");
  write("ports.awk", R"(
    $1 == "Port" { number = $2 + 0; kinds = "" }
    /lv2core#(Input|Output|Audio|Control)Port/ { sub(/.*#/, ""); kinds = /put/ ? $0 " " kinds : kinds $0 }
    $1 == "Symbol:" { print "port", uri, number, $2, kinds })");
  return lines_of(
      must(concat("rm -rf lv2; mkdir lv2; chmod +x no-compiler; export LV2_PATH=$PWD/lv2\nCXX=./no-compiler ", program,
                  " export ", patch, program == "patchfuse" ? " --from-source" : "", " -o lv2/fx.lv2\n",
                  "for uri in $(lv2ls); do lv2info $uri | awk -v uri=$uri -f ports.awk; done")),
      "port");
}

Audio Observer::render(const std::string& patch, const Take& take, const Names& moved) const {
  static const Audio guitar = read_sound(recording("guit_e_fifths")).audio;
  static const Audio drums = read_sound(recording("loop_amen")).audio;
  const size_t silence = take.rate;
  Audio input(2, Samples(silence));
  for (size_t side = 0; side < 2; ++side) {
    for (size_t i = 0; i < 24000; ++i) input[side].push_back(guitar.at(side)[i] / 2 + drums.at(side)[i] / 2);
    input[side].resize(input[side].size() + take.rate / 10);
  }
  write_sound("in.wav", input, take.rate);
  must(concat(program, " render ", patch, " in.wav -o out.wav --force", take.knobs_moved ? flags_to_move(moved) : ""));
  Audio output = sound("out.wav").audio;
  // A linear-phase filter rings before the sound starts, so the end of the silence counts too.
  for (Samples& channel : output) channel.erase(channel.begin(), channel.begin() + silence * 9 / 10);
  return output;
}

}  // namespace patchfuse::test
