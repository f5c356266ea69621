#include <algorithm>

#include "core/types/describe.hpp"
#include "docs/generate/generate.hpp"
#include "host/os/atomic_file.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::docs {
namespace {

constexpr std::string_view reference_introduction = R"(# Nodes

A **knob** can change while audio runs, and takes wires. A **setting** changes the code. Every node also takes `bypass`,
and one with no latency takes `oversample`; see [the patch format](patch-format.md). `patchfuse list nodes TYPE` prints
the same facts.

A knob takes any value in its range. Dials and plug-in controls span its **usual range**, widened to hold the patch's
value. Where none is given, that is the whole range.
)";

constexpr std::string_view about_clippers = R"(
Each curve f is given for x ≥ 0. Where `sat` appears, the output is x up to `sat`. [The gallery](curves.md) draws them.
Every clipper has the setting `form`:

| `form` | x ≥ 0 | x < 0 |
|---|---|---|
| `symmetric` (default) | f(x) | −f(−x) |
| `positive` | f(x) | x |
| `negative` | x | −f(−x) |
| `asymmetric` | f(x) | −f(−x), with a second set of knobs named with `_neg`, such as `sat_neg`. They are magnitudes, and each starts at its twin's value. |

At every value of every knob, the output is within 5e-6·max(1, |y|) of the exact curve for |x| ≤ 100, within 1e-5 of it
relatively for |x| ≤ 0.01, and finite for |x| ≤ 1e6.
)";

constexpr std::string_view about_dynamics = R"(
Each gives all channels [one gain](patch-format.md#linked-channels) unless `link` is `false`. A level is a plain factor
that also takes dB, so write `threshold: -18 dB`, and not `threshold: -18`.
)";

std::string_view introduction_to(Category category) {
  if (category == Category::clipper) return about_clippers;
  return category == Category::dynamics ? about_dynamics : "";
}

std::string paragraph(std::string_view text) {
  constexpr std::size_t width = 120;
  std::string lines;
  std::size_t column = 0;
  for (const std::string_view word : split(text, " ")) {
    const bool fits = column + 1 + character_count(word) <= width;
    if (column > 0) lines += fits ? " " : "\n";
    column = (column > 0 && fits ? column + 1 : 0) + character_count(word);
    lines += word;
  }
  return lines + "\n";
}

std::string section(const NodeType& type) {
  std::string text = concat("\n### `", type.name, "`\n\n", type.summary, ".\n\n", paragraph(type.help));
  if (type.ports) text += concat("\n", paragraph(describe_ports(type)));
  std::string rows;
  for (const Parameter& parameter : type.parameters) {
    if (type.category == Category::clipper && (parameter.name == "form" || !parameter.twin.empty())) continue;
    rows += concat("| `", parameter.name, "` | ", parameter.kind == ParameterKind::knob ? "knob" : "setting", " | ",
                   describe_default(parameter), " | ", describe_values(parameter), " | ", describe_purpose(parameter),
                   " |\n");
  }
  return rows.empty() ? text
                      : concat(text, "\n| parameter | kind | default | values | |\n|---|---|---|---|---|\n", rows);
}

}  // namespace

void write_node_reference(const std::filesystem::path& root) {
  std::vector<const NodeType*> types = node_types().types();
  std::ranges::stable_sort(types, {}, &NodeType::category);
  std::string text = concat(generated_notice, reference_introduction);
  std::optional<Category> category;
  for (const NodeType* type : types) {
    if (type->category != category)
      text += concat("\n## ", name_of(type->category), "\n", introduction_to(type->category));
    category = type->category;
    text += section(*type);
  }
  write_file(root / "docs/nodes.md", text, Existing::replace);
}

}  // namespace patchfuse::docs
