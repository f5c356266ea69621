#pragma once

#include "editor/model/document/document.hpp"

namespace patchfuse::editor {

/// The bands that are soloed or muted, and the wire that is listened to. They change what is heard, and never the
/// document. An endpoint is an output in the patch that is shown.
class Audition {
 public:
  explicit Audition(const Document& document) : document_(document) {}

  /// A solo silences the other bands of its crossover, and wins over a mute.
  void toggle_solo(const Endpoint& band) { toggle(soloed_, band); }
  void toggle_mute(const Endpoint& band) { toggle(muted_, band); }
  [[nodiscard]] bool is_soloed(const Endpoint& band) const { return holds(soloed_, here(band)); }
  [[nodiscard]] bool is_muted(const Endpoint& band) const { return holds(muted_, here(band)); }
  [[nodiscard]] bool is_silenced(const Endpoint& band) const { return silences(here(band)); }

  void listen_to(const std::optional<Endpoint>& output);
  [[nodiscard]] std::optional<Endpoint> listened() const;
  /// In any patch, shown or not.
  [[nodiscard]] bool is_on_a_wire() const { return listened_.has_value(); }

  void clear();
  /// As in "Solo low · Mute high". Empty if the patch is heard as it is.
  [[nodiscard]] std::string summary() const;
  /// The whole patch, rewired to give what is to be heard.
  [[nodiscard]] Patch patch_to_hear() const;
  /// Lets go of what an edit has taken away, without calling `on_changed`.
  void drop_what_is_gone();

  std::function<void()> on_changed = [] {};

 private:
  struct Outlet {
    Trail trail;
    Endpoint output;

    bool operator==(const Outlet&) const = default;
  };
  using Outlets = std::vector<Outlet>;

  static bool holds(const Outlets& places, const Outlet& place) {
    return std::ranges::find(places, place) != places.end();
  }
  [[nodiscard]] Outlet here(const Endpoint& output) const { return {document_.trail(), output}; }
  [[nodiscard]] bool silences(const Outlet& band) const;
  [[nodiscard]] std::optional<Diagram> diagram_at(const Trail& trail) const;
  void toggle(Outlets& places, const Endpoint& band);

  const Document& document_;
  Outlets soloed_;
  Outlets muted_;
  std::optional<Outlet> listened_;
};

}  // namespace patchfuse::editor
