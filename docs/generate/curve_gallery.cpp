#include <patchfuse/patchfuse.hpp>

#include <algorithm>

#include "docs/generate/generate.hpp"
#include "host/os/atomic_file.hpp"
#include "host/render/render.hpp"
#include "host/render/tone_test.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::docs {
namespace {

constexpr std::string_view gallery_introduction = R"(# The curves

Each clipper with its default settings, drawn for inputs from −3 to 3. [Choosing a sound](choosing.md) says how to use
these figures. They are in dB relative to the fundamental, at 48 kHz, as `patchfuse measure` gives them. A dash is below
−100 dB.

- **Harmonics** are those of a 997 Hz sine of amplitude 2. The bars are harmonics 1 to 19, over 80 dB. These symmetric
  curves make no even ones.
- **Aliasing** is all that is not a harmonic, from 20 Hz to 20 kHz, for a 4999 Hz sine of amplitude 4. That is a hard
  case. Each cell gives it plain, and then with [`antialias`](aliasing.md).

| curve | shape and harmonics | 3rd | 5th | 7th | THD | aliasing at 1× | 2× | 4× | 8× | 16× |
|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|
)";

Processor alone(const NodeType& type, int oversample, bool antialias = false) {
  Patch patch;
  patch.add("clip", type.name);
  patch.connect("in -> clip -> out");
  return compile(patch, {.oversample = oversample, .quick = true, .antialias = antialias});
}

std::string figure(double db) { return db < -100 ? "–" : replace_all(format_fixed(db, 0), "-", "−"); }

std::string cell(double db) { return concat(" ", figure(db), " |"); }

std::string aliasing_cell(const NodeType& type, int factor) {
  const auto aliasing = [&](bool antialias) {
    Processor processor = alone(type, factor, antialias);
    return figure(run_tone_test(processor, {.frequency = 4999, .amplitude = 4}).aliasing_db);
  };
  return concat(" ", aliasing(false), "<br>", aliasing(true), " |");
}

std::string drawing(Processor& processor, const ToneTest& tone) {
  std::vector<float> inputs;
  for (int step = -60; step <= 60; ++step) inputs.push_back(static_cast<float>(step) / 20);
  const std::vector<float> outputs = process_aligned(processor, {inputs}).front();
  Names points;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    points.push_back(concat(format_fixed(68 + 20 * inputs[i], 1), ",", format_fixed(48 - 22 * outputs[i], 1)));
  }
  std::string bars;
  for (std::size_t n = 0; n < 19; ++n) {
    const double height = std::clamp(80 + tone.harmonics[n].db, 0.0, 80.0);
    if (height >= 1) bars += concat("M", 146 + 5 * n, " 88v-", format_fixed(height, 0));
  }
  return concat(R"(<svg xmlns="http://www.w3.org/2000/svg" width="246" height="96">)", "\n",
                R"(<rect width="246" height="96" rx="6" fill="#f6f4f0"/>)", "\n",
                R"(<path d="M8 48h120M68 4v88M140 88.5h100" stroke="#b9b4aa"/>)", "\n",
                R"(<path d="M8 26h120M8 70h120" stroke="#d6d1c7" stroke-dasharray="3"/>)", "\n",
                R"(<polyline fill="none" stroke="#d9412e" stroke-width="2" points=")", join(points, " "), "\"/>\n",
                R"(<path stroke="#35608c" stroke-width="5" d=")", bars, "\"/>\n</svg>\n");
}

}  // namespace

void write_curve_gallery(const std::filesystem::path& root) {
  std::string text = concat(generated_notice, gallery_introduction);
  for (const NodeType* type : node_types().types()) {
    if (type->category != Category::clipper) continue;
    Processor processor = alone(*type, 1);
    const ToneTest tone = run_tone_test(processor, {.amplitude = 2});
    const std::string image = concat("images/", type->name, ".svg");
    write_file(root / "docs" / image, drawing(processor, tone), Existing::replace);
    text +=
        concat("| [`", type->name, "`](nodes.md#", type->name, ") | ![", type->summary, "](", image, ") |",
               cell(tone.harmonics[2].db), cell(tone.harmonics[4].db), cell(tone.harmonics[6].db), cell(tone.thd_db));
    for (const int factor : {1, 2, 4, 8, 16}) text += aliasing_cell(*type, factor);
    text += "\n";
  }
  write_file(root / "docs/curves.md", text, Existing::replace);
}

}  // namespace patchfuse::docs
