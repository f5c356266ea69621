#pragma once

#include <patchfuse/processor.hpp>

#include <set>

#include "core/graph/components.hpp"
#include "core/graph/outline.hpp"
#include "core/report.hpp"

namespace patchfuse {

/// A wire as its target sees it.
struct Link {
  std::size_t source = 0;  ///< Index of a node.
  std::size_t output = 0;  ///< Index of that node's output.
  std::string port{};      ///< The input or knob that it feeds.
  bool into_knob = false;
  Location location{};
};

/// How a macro's value, from 0 to 1, becomes its target's.
struct Turning {
  double from = 0;
  double to = 1;
  bool logarithmic = false;

  [[nodiscard]] Signal at(Signal macro) const;
};

/// The name under which a node has the macro that turns one of its knobs. Wires into that macro arrive there.
inline std::string macro_port(std::string_view knob) { return concat(knob, "^"); }

/// What linked twins have worked out for each other, by the values that it was made from.
using SharedWork = std::map<std::vector<ValueId>, std::vector<Signal>>;

struct GraphNode : NodeOutline {
  std::map<std::string, std::uint32_t, std::less<>> knobs{};  ///< Indices into `Graph::knobs`.
  std::optional<int> oversample{};
  bool has_latency = false;
  std::vector<Link> links{};  ///< The wires that come in and matter: bypass leaves some out.
  /// Twins are the copies of one node that run the channels of a sound, as on both sides of a mono inner patch. Each of
  /// them, the first too, has the index of the first here. `link` joins them.
  std::optional<std::size_t> first_twin{};
  std::size_t channel = 0;  ///< The one that a twin runs: 0 is left, and 1 is right.
  /// The loudness weight of each twin that it hears, itself included, once lowering has linked them.
  std::vector<double> linked_twins{};
  bool joins_voices = false;  ///< It has no twins: each of those channels is a voice that runs the same program.
  std::shared_ptr<SharedWork> shared_work{};
  std::vector<std::size_t> channels_in_use{};  ///< For `NodeContext`, once lowering has found them.
  std::set<std::string> listed_knobs{};        ///< Those that an `expose` names, at any depth.
  /// The entries of `knobs` that a macro turns. Each takes its value from the entry at its `macro_port`.
  std::map<std::string, Turning, std::less<>> turnings{};
  std::optional<int> default_oversample{};  ///< From a `patch` node around it, in place of the option.
  std::optional<Nesting> nesting{};         ///< Set if it comes from another patch.

  [[nodiscard]] bool closes_cycles() const { return type != nullptr && type->closes_cycles && !bypass; }
  /// Where a parameter's value stands, or else the node.
  [[nodiscard]] Location location_of(std::string_view parameter) const;
};

/// A patch with its names looked up, its values checked and its `patch` nodes flattened. The node `clip` inside the
/// node `pedal` is called "pedal/clip".
struct Graph {
  static constexpr std::size_t input_node = Outline::input_node;
  static constexpr std::size_t output_node = Outline::output_node;

  std::vector<GraphNode> nodes;
  std::vector<KnobInfo> knobs;
  std::vector<double> loudness_weights{};  ///< Of the sound's channels, if its layout is known.

  [[nodiscard]] Needs needs() const;
  /// The same without the wires into delays, which leaves no cycle in a sound patch.
  [[nodiscard]] Needs needs_within_a_frame() const;
  /// The cycles and single nodes that reach `out`.
  [[nodiscard]] std::vector<Component> heard() const { return components(needs(), {output_node}); }
};

/// What resolving needs from the floors above.
struct Surroundings {
  const Registry& types;
  /// Throws an `Error` if the file cannot be used.
  std::function<std::shared_ptr<const Recording>(const std::filesystem::path&)> load_recording;
  /// Builds a node alone, to learn of its faults and its latency even if it is not wired.
  std::function<void(GraphNode&, Report&)> try_out;
};

/// Reports every fault that does not depend on the sample rate. The graph can be lowered only if there was none.
Graph resolve(const Patch& patch, const Surroundings& surroundings, Report& report);

/// Checks one node's type and values, and loads its files from beside `patch_file`.
GraphNode resolve_node(const NodeOutline& outline, const std::filesystem::path& patch_file,
                       const Surroundings& surroundings, Report& report);

/// Reports cycles that cannot run.
void check_cycles(const Graph& graph, Report& report);

/// Reports those, and wiring that is legal but unlikely to be meant.
void check_wiring(const Graph& graph, Report& report);

bool is_oversampling_factor(int factor);

}  // namespace patchfuse
