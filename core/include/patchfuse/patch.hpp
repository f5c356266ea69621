#pragma once

#include <patchfuse/error.hpp>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace patchfuse {

/// A parameter as its author wrote it, unit and all, so that saving changes nothing.
struct Assignment {
  std::string name{};
  std::string value{};
  Location name_location{};
  Location value_location{};
};

struct Node {
  std::string name{};
  std::string type{};
  std::vector<Assignment> parameters{};
  Location location{};
  Location type_location{};

  [[nodiscard]] const Assignment* find(std::string_view parameter) const;
  Node& set(std::string_view parameter, std::string_view value);
  Node& set(std::string_view parameter, double value);
  void erase(std::string_view parameter);
};

/// A port or knob of a node. An empty `port` means the node's first.
struct Endpoint {
  std::string node{};
  std::string port{};
  Location location{};

  bool operator==(const Endpoint& other) const { return node == other.node && port == other.port; }
};

std::string to_string(const Endpoint& endpoint);

struct Wire {
  Endpoint from{};
  Endpoint to{};

  bool operator==(const Wire&) const = default;
};

struct Position {
  double x = 0;
  double y = 0;

  bool operator==(const Position&) const = default;
};

/// The comment lines above an entry of a patch file, and the comment at the end of its line.
struct Comment {
  std::vector<std::string> above{};
  std::string beside{};
};

enum class Channels { mono, stereo };

/// The two ends of a range as their author wrote them, units and all.
struct Ends {
  std::string from{};
  std::string to{};
  Location from_location{};
  Location to_location{};
};

/// A knob that a macro turns, and its values when the macro is at 0 and at 1.
struct Turn {
  Endpoint knob{};
  Ends ends{};
};

/// A knob from 0 to 1 that turns others. It goes by its bare name.
struct Macro {
  std::string name{};
  std::string label{};
  std::string value{};  ///< As written. Empty means 0.
  std::vector<Turn> turns{};
  Location location{};
  Location value_location{};
  std::string symbol{};  ///< Its name in exports and saved songs, in place of `name`.
};

/// What an entry of `expose` states beside its knob. It counts only while the knob is in that list.
struct Control {
  Endpoint knob{};
  std::string label{};
  std::optional<Ends> range{};
  std::string symbol{};  ///< Its name in exports and saved songs, in place of `NODE_PARAM`.

  [[nodiscard]] bool states_nothing() const { return label.empty() && !range && symbol.empty(); }
};

/// Words that the editor shows on its canvas. They do nothing to the sound.
struct Note {
  std::string text{};   ///< It may have several lines.
  Position position{};  ///< Its top left, in the coordinates of `layout`.

  bool operator==(const Note&) const = default;
};

/// A template, so that `Patch` can hold a vector of these before it is complete.
template <class Held>
struct NamedPatch {
  std::string name{};
  Held patch{};
  Location location{};
};

struct Patch;
/// An entry of `patches`. Its `file` stays empty: it stands in the file of the patch that holds it.
using InnerPatch = NamedPatch<Patch>;

/// A patch as it stands in its file. It may be wrong: `check` and `compile` find out.
struct Patch {
  std::string name{};
  std::string description{};
  Channels channels = Channels::mono;
  std::optional<double> normalize{};
  std::vector<Node> nodes{};
  std::vector<Wire> wires{};
  std::optional<std::vector<Endpoint>> expose{};  ///< Every knob, if absent.
  std::map<std::string, Position> layout{};
  std::map<std::string, Comment> comments{};  ///< By entry: "name", "nodes/clip", "wires/in -> clip", or "" at the end.
  std::filesystem::path file{};               ///< Named in messages; a relative `file` parameter starts beside it.
  std::string author{};
  std::string version{};
  std::vector<std::string> tags{};
  std::vector<InnerPatch> patches{};  ///< For the `patch` nodes of this patch, and of the patches inside it.
  std::vector<Macro> macros{};
  std::vector<Control> controls{};
  std::vector<Note> notes{};
  std::string id{};      ///< What hosts know its plug-in by, such as "com.example.fuzz".
  std::string colour{};  ///< Of its window and its web page, as "#d9822b".

  /// The reference lasts until the next node is added.
  Node& add(std::string node_name, std::string type);
  /// Adds a chain of wires, such as "in -> clip -> mix.wet". Add its nodes first.
  void connect(std::string_view chain);
  [[nodiscard]] Node* find(std::string_view node_name);
  [[nodiscard]] const Node* find(std::string_view node_name) const;
  [[nodiscard]] const Macro* find_macro(std::string_view macro_name) const;
  [[nodiscard]] const Control* find_control(const Endpoint& knob) const;
};

/// The text of a patch file. Reading it gives the same patch, comments included.
std::string to_yaml(const Patch& patch);

}  // namespace patchfuse
