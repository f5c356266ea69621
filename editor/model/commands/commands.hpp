#pragma once

#include "editor/model/commands/adding.hpp"
#include "editor/model/commands/arranging.hpp"
#include "editor/model/commands/setting.hpp"

namespace patchfuse::editor {

/// The document, and the edits that the panels share.
class Commands : public Editing {
 public:
  Commands() = default;
  Commands(const Commands&) = delete;
  Commands& operator=(const Commands&) = delete;

  Adding adding{*this};
  Setting setting{*this};
  Arranging arranging{*this};
};

}  // namespace patchfuse::editor
