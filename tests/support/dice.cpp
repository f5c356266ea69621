#include "tests/support/dice.hpp"

#include <algorithm>
#include <cmath>

#include "core/types/points.hpp"
#include "core/types/usual_range.hpp"

namespace patchfuse::test {
namespace {

namespace fs = std::filesystem;

/// The three smallest of the project's files that the parameter takes, which keeps the interpreter quick.
Names files_for(const Parameter& parameter) {
  const Names extensions = parameter.kind == ParameterKind::audio_file ? Names{".wav"} : parameter.extensions;
  std::vector<std::pair<std::uintmax_t, std::string>> found;
  for (const char* folder : {SOURCE_FOLDER "/patches", SOURCE_FOLDER "/tests/captures"}) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
      if (contains(extensions, entry.path().extension().string())) found.emplace_back(entry.file_size(), entry.path());
    }
  }
  if (found.empty()) throw std::logic_error(concat("add a ", list_of(extensions), " file for random patches to draw"));
  std::ranges::sort(found);
  Names files;
  for (size_t i = 0; i < std::min<size_t>(found.size(), 3); ++i) files.push_back(found[i].second);
  return files;
}

/// A description does not say what a text means, so any other than these is stated as it starts.
Names texts_for(const Parameter& parameter) {
  if (parameter.name == "expr") {
    return {"tanh((2 + a) * x) + sin(x + b) ^ 3 / (2 + cos(c * x)) + ln(1 + abs(d * x))",
            "(2 + a) * x / sqrt(1 + x * x) + b * c", "max(-1 - abs(d), min(2 / (1 + exp(-3 * x)) - 1 + a * x, 1))"};
  }
  return parameter.name == "channel" ? Names{"first", "each", "1"} : Names{parameter.initial_text};
}

}  // namespace

double Dice::number_for(const Parameter& parameter, double usual) {
  const UsualRange range = usual_range(parameter, usual);
  if (parameter.kind == ParameterKind::integer) return range.minimum + below(size_t(range.maximum - range.minimum) + 1);
  const bool is_scaled = usual > 0 && (parameter.taper != Taper::linear || parameter.kind != ParameterKind::knob);
  // A slow oscillator would hardly move in a short test.
  const double most_octaves = parameter.unit == Unit::hertz && usual < 20 ? 7 : 1.5;
  const double number = is_scaled ? usual * std::exp2(between(-1.5, most_octaves))
                                  : usual + between(-1, 1) * std::min((range.maximum - range.minimum) / 4,
                                                                      std::max(0.5, range.maximum / 12));
  return std::clamp(std::round(number * 1e4) / 1e4, range.minimum, range.maximum);
}

std::string Dice::points() {
  std::vector<CurvePoint> all{{chance(0.5) ? 0 : -1.25, 0}};
  for (unsigned left = 1 + below(chance(0.2) ? 30 : 4); left > 0; --left)
    all.push_back({all.back().x + (2 + below(8)) / 16.0, all.back().y + (1 + below(6)) / 32.0});
  return format_points(all);
}

std::string Dice::value_for(const Parameter& parameter, double usual) {
  switch (parameter.kind) {
    case ParameterKind::knob:
    case ParameterKind::number:
    case ParameterKind::integer: return format_number(number_for(parameter, usual));
    case ParameterKind::choice: return pick(parameter.choices);
    case ParameterKind::text: return pick(texts_for(parameter));
    case ParameterKind::points: return points();
    case ParameterKind::audio_file:
    case ParameterKind::file: return pick(files_for(parameter));
  }
  throw std::logic_error("a kind of parameter is not drawn");
}

}  // namespace patchfuse::test
