#pragma once

#include <QLockFile>

#include "editor/model/document/document.hpp"

namespace patchfuse::editor {

std::filesystem::path recovery_folder();

/// A copy of unsaved work, which outlives a crash. Each editor locks its own, so a copy with no lock has been left
/// behind.
class Recovery {
 public:
  Recovery();

  /// Writes or removes the copy, as the document needs. Throws if it cannot be written.
  void keep(const Document& document);
  void keep(const std::filesystem::path& origin, const std::string& yaml);
  void forget();

  /// Offers each copy that was left behind, until `decide` restores one.
  enum class Decision { restore, discard, later };
  void offer(Document& document, const std::function<Decision(const Patch&)>& decide);

 private:
  std::filesystem::path file_;
  QLockFile lock_;
  std::string kept_;
};

}  // namespace patchfuse::editor
