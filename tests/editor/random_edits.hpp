#pragma once

#include <random>

#include "editor/model/commands/commands.hpp"

namespace patchfuse::test {

/// What an edit promises to leave as it was. Each includes those before it.
enum class Keeps { nothing, sound, controls };

/// Writes a patch that holds a circuit, a capture and a response, nested, with the files that random edits draw on.
std::filesystem::path write_files_to_edit(const std::filesystem::path& folder);

/// Gives any of the editor's commands, on any node type, to a document whose file is in that folder.
class RandomEdits {
 public:
  struct Kind {
    std::string name;
    Keeps keeps;
    std::function<void()> run;
  };

  RandomEdits(editor::Commands& commands, std::filesystem::path folder, unsigned seed);

  /// Each comes once before any comes again.
  const Kind& next();
  std::size_t below(std::size_t count) { return random_() % count; }

 private:
  /// Thrown by a choice among none, which ends that edit.
  struct NoChoice {};

  template <class Items>
  typename Items::value_type one_of(const Items& items) {
    if (items.empty()) throw NoChoice();
    return *std::next(items.begin(), static_cast<std::ptrdiff_t>(below(items.size())));
  }
  double share() { return static_cast<double>(below(1001)) / 1000; }
  Position position() { return {800 * share(), 400 * share()}; }
  const editor::Diagram& diagram() const { return document_.diagram(); }
  std::string word();
  std::string type();
  std::string node(const std::function<bool(const editor::Face&)>& suits = {});
  std::string patch_node();
  std::string macro();
  Endpoint knob_on(const std::string& name);
  Endpoint knob() { return knob_on(node()); }
  Endpoint turned_knob();
  Endpoint output();
  Wire wire() { return one_of(diagram().cables).wire; }
  std::filesystem::path file();
  std::string value_for(const Parameter& parameter);
  void select_some();
  void drag(const Endpoint& dial);

  void add(const std::string& name, Keeps keeps, const std::function<void()>& run);
  void add_edit(const std::string& name, Keeps keeps, const editor::Edit& change);
  void add_building();
  void add_setting();
  void add_controls();
  void add_arranging();

  editor::Commands& commands_;
  editor::Document& document_;
  std::filesystem::path folder_;
  std::mt19937 random_;
  std::vector<Kind> kinds_;
  std::vector<std::size_t> kinds_left_;
};

}  // namespace patchfuse::test
