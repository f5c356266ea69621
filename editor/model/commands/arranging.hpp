#pragma once

#include "editor/model/commands/editing.hpp"

namespace patchfuse::editor {

/// The commands that rename, retype, regroup, move or remove what is there.
class Arranging {
 public:
  explicit Arranging(Editing& editing) : editing_(editing), document_(editing.document) {}

  void rename(const std::string& node, const std::string& new_name);
  /// Each gives the name that the macro has afterwards. One with a made-up name, which no song knows, follows its
  /// label.
  std::string rename_macro(const std::string& macro, const std::string& new_name);
  std::string label_macro(const std::string& macro, const std::string& label);
  void retype(const std::string& node, const std::string& type) { retype_all({node}, type); }
  void retype_all(const NodeSet& nodes, const std::string& type);

  void set_channels(Channels channels);
  /// With no index it adds a note at the position. With no text it removes one.
  void write_note(std::optional<std::size_t> index, const std::string& text, Position position);

  // These act on the selection.
  void remove(Heal heal);
  void group();
  void ungroup();
  void nudge(Position offset);

 private:
  Editing& editing_;
  Document& document_;
};

}  // namespace patchfuse::editor
