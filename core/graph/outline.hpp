#pragma once

#include "core/graph/read_file.hpp"

// The first half of resolving: what a patch's names refer to. It reports nothing, reads only the files that give
// nodes their parameters, and takes any patch, however wrong, so the editor draws from it. `resolve` goes on to check
// it.
namespace patchfuse {

struct UsedPatch;
struct PatchScope;
class PatchLoader;

/// What a patch comes to once it is flattened.
struct FlatSize {
  std::size_t nodes = 0;
  std::size_t wires = 0;  ///< Without those at `in` and `out`, which merge with the wires outside.
  std::size_t macros = 0;
  std::size_t patch_nodes = 0;
  std::size_t depth = 0;
};

/// A node with its type looked up, and the default in place of each bad value.
struct NodeOutline {
  Node written{};
  const NodeType* type = nullptr;  ///< Null for `in` and `out`, and if the type is unknown.
  Settings settings{};
  /// A node of an unknown type has those that its wires name. `bypass` has an entry for each output.
  Ports ports{};
  bool bypass = false;
  /// For a `patch` node, what it runs, or why it cannot. Its `type` is made from that, and is null if there is a fault.
  std::shared_ptr<const UsedPatch> used{};
  std::shared_ptr<const NodeType> own_type{};
  std::shared_ptr<const ReadFile> file{};  ///< If it names one for a parameter of kind `file`. It holds `type`.

  /// Makes `settings` from `written` and `file`. It must have a type.
  void read_settings();

  [[nodiscard]] const std::string& name() const { return written.name; }
  [[nodiscard]] bool is(Category category) const { return type != nullptr && type->category == category; }
  /// What its type says of it. That is nothing, if it has no type.
  [[nodiscard]] const Role& role() const;
  [[nodiscard]] ChannelUse channel_use() const {
    return type != nullptr && type->channels ? type->channels(settings) : ChannelUse::alike;
  }
  /// Those that the settings leave in use.
  [[nodiscard]] std::vector<const Parameter*> all_knobs() const;
  [[nodiscard]] const Parameter* find_knob(std::string_view knob) const;
  /// The knobs that part its bands. With any, its first outputs are the bands, one more than these.
  [[nodiscard]] Names splits() const;

  // The port that one end of a wire means, where an empty name is the first. Nothing if there is no such port.
  [[nodiscard]] std::optional<std::size_t> find_output(std::string_view port) const;
  /// An input or a knob.
  [[nodiscard]] std::optional<std::string> find_target(std::string_view port) const;
};

/// A wire whose two ends exist. It may yet be refused, or be left out by bypass.
struct Connection {
  std::size_t source = 0;  ///< Index of a node.
  std::size_t output = 0;  ///< Index of that node's output.
  std::size_t target = 0;  ///< Index of a node.
  std::string port{};      ///< The input or knob that it feeds.
  bool into_knob = false;
};

class Outline {
 public:
  static constexpr std::size_t input_node = 0;
  static constexpr std::size_t output_node = 1;

  Outline(const Patch& patch, const Registry& types);
  /// For a patch that others are around.
  Outline(const PatchScope& scope, PatchLoader& loader);

  /// `in`, `out`, then the patch's nodes, without any whose name is taken or not allowed.
  [[nodiscard]] const std::vector<NodeOutline>& nodes() const { return nodes_; }
  [[nodiscard]] std::optional<std::size_t> index_of(std::string_view name) const;
  /// Where a wire runs, whether or not the patch has it. Nothing if an end is loose.
  [[nodiscard]] std::optional<Connection> connection_of(const Wire& wire) const;
  [[nodiscard]] const FlatSize& flat_size() const { return size_; }

 private:
  void fill(const PatchScope& scope, PatchLoader& loader);
  NodeOutline patch_node(const Node& written, const PatchScope& scope, PatchLoader& loader);
  void add(NodeOutline node);
  void adopt_port(const Endpoint& end, Names Ports::* side);

  std::vector<NodeOutline> nodes_;
  std::map<std::string, std::size_t, std::less<>> indices_;
  FlatSize size_;
};

}  // namespace patchfuse
