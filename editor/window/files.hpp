#pragma once

#include "editor/model/files/file_watch.hpp"
#include "editor/window/recovery.hpp"
#include "editor/workspace.hpp"

class QWidget;

namespace patchfuse::editor {

/// Opens and saves the document, and asks before any work could be lost.
class Files {
 public:
  Files(Workspace& workspace, QWidget* parent);

  void start_new();
  void open(const std::filesystem::path& file);
  /// The same with no question. Undo brings back what was not saved.
  void browse(const std::filesystem::path& file);
  void ask_and_open();
  /// False if it was cancelled or failed.
  bool save();
  bool save_as();
  /// False if the user wants to stay.
  bool close();
  [[nodiscard]] std::vector<std::filesystem::path> recent() const;

  /// Applies what is being typed into a field.
  void finish_typing();
  void offer_recovery();
  /// Those that a crash has cut short.
  void offer_takes();
  /// Keeps the recovery copy fresh, and notices files that another program has changed. Call it now and then.
  void poll();

 private:
  bool may_discard();
  /// Unsaved work that is not shown: what browsing has set aside, and the other of A and B.
  [[nodiscard]] std::vector<const Version*> hidden_work() const;
  bool may_discard_hidden_work();
  void keep_hidden_work();
  bool save_to(const std::filesystem::path& file);

  void follow_disk();
  void follow_used_files();
  [[nodiscard]] std::optional<std::string> bytes_on_disk() const;

  Workspace& workspace_;
  Document& document_;
  QWidget* parent_;
  Recovery recovery_;
  std::deque<Recovery> hidden_recoveries_;
  FileWatch watch_;
  std::optional<std::string> known_bytes_;  ///< What the file held when it was last read or written.
  std::filesystem::path known_file_;
  std::map<std::filesystem::path, std::optional<std::string>> earlier_bytes_;  ///< The same for those shown before.
};

}  // namespace patchfuse::editor
