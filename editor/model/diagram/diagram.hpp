#pragma once

#include <patchfuse/patch.hpp>

#include <algorithm>
#include <utility>

#include "core/graph/outline.hpp"
#include "editor/model/diagram/sweep.hpp"

namespace patchfuse::editor {

struct Box {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] double right() const { return x + width; }
  [[nodiscard]] double bottom() const { return y + height; }
  [[nodiscard]] Position centre() const { return {x + width / 2, y + height / 2}; }
  [[nodiscard]] bool overlaps(const Box& other) const {
    return x < other.right() && other.x < right() && y < other.bottom() && other.y < bottom();
  }
  /// The smallest box that holds both.
  [[nodiscard]] Box joined_with(const Box& other) const {
    const Position corner{std::min(x, other.x), std::min(y, other.y)};
    return {corner.x, corner.y, std::max(right(), other.right()) - corner.x,
            std::max(bottom(), other.bottom()) - corner.y};
  }
};

/// What a wire carries, which gives it its colour.
enum class Tint { audio, modulation, low, low_mid, mid, high_mid, high };

Tint band_tint(std::size_t band, std::size_t bands);

/// A node as the canvas shows it. `in` and `out` have one too.
struct Face : NodeOutline {
  static constexpr double header_height = 34;
  static constexpr double row_height = 17;

  std::vector<const Parameter*> knobs{};  ///< The first few that do anything, and any that a wire or a macro turns.
  std::vector<Sweep> sweeps{};            ///< `written` and `settings` have these knobs where their macros put them.
  bool wired = false;
  bool heard = false;  ///< Wires lead from it to `out`.
  Tint tint = Tint::audio;
  Box box{};
  std::map<std::string, std::string> labels{};  ///< For a patch node, those that this patch gives its knobs.

  [[nodiscard]] bool is_terminal() const { return name() == "in" || name() == "out"; }
  [[nodiscard]] bool is_shaper() const { return type != nullptr && distorts(type->category); }
  /// Null if no macro turns the knob.
  [[nodiscard]] const Sweep* find_sweep(std::string_view knob) const;
  /// The input that an output passes on when the node is bypassed or removed, or an empty string.
  [[nodiscard]] std::string passed_to(const std::string& output) const;
  /// The outputs that together carry the whole sound: a crossover's bands, or else the first.
  [[nodiscard]] Names main_outputs() const;
  [[nodiscard]] Tint tint_of(const std::string& output) const;

  [[nodiscard]] Position output_at(const std::string& port) const;
  /// An input, or a shown knob.
  [[nodiscard]] Position input_at(const std::string& port) const;
  /// The knob with its labels.
  [[nodiscard]] Box knob_box(std::size_t index) const;
  [[nodiscard]] Box dial_box(std::size_t index) const;
  [[nodiscard]] Box curve_box() const;
  [[nodiscard]] Box meter_box() const;
};

/// Whether its sound is told by a curve. One that plays a file, as a circuit does, is not.
bool has_a_curve(const Face& face);
/// The `use` of a node that runs another patch. For any other node it is empty.
std::string use_of(const Node& node);

/// A wire whose two ends exist, with both ports named.
struct Cable {
  Wire wire;
  bool into_knob = false;
  Tint tint = Tint::audio;
};

struct KnobOnFace {
  const Face& face;
  const Parameter& knob;
};

/// A patch as the resolver's outline has it, with a place and a colour for each part. The patch need not be valid.
class Diagram {
 public:
  explicit Diagram(const Patch& patch);

  /// Catches up with a node in which only knobs have moved, and so no port or wire.
  void take_knobs_from(const Node& node);
  /// Catches up with a macro of which only the value has changed.
  void take_value_from(const Macro& macro);

  [[nodiscard]] const Face* find(const std::string& name) const;
  [[nodiscard]] bool has_knob(const Endpoint& knob) const;
  /// Throws if there is no such knob.
  [[nodiscard]] KnobOnFace knob_at(const Endpoint& knob) const;
  [[nodiscard]] const Sweep* find_sweep(const Endpoint& knob) const;
  /// With both ports named, or nothing if an end is loose.
  [[nodiscard]] std::optional<Wire> spelt_out(const Wire& wire) const;
  /// Without the port of a node that has only one, as a person would write it.
  [[nodiscard]] Wire shortened(Wire wire) const;
  [[nodiscard]] std::vector<Cable> cables_from(const std::string& node) const;
  [[nodiscard]] std::vector<Cable> cables_into(const std::string& node) const;
  [[nodiscard]] Box bounds() const;

  std::vector<Face> faces;  ///< `in`, then the nodes, then `out`.
  std::vector<Cable> cables;
  std::vector<Note> notes;
  std::map<std::string, double> macros;  ///< Their values, by name.

 private:
  void add_sweeps(const Macro& macro);
  void spread_tints();
  void mark_heard();

  /// Where a node stands in `faces`.
  [[nodiscard]] std::size_t place_of(const std::string& name) const;
  [[nodiscard]] Wire wire_of(const Connection& connection) const;

  Outline outline_;
};

}  // namespace patchfuse::editor
