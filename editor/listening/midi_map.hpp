#pragma once

#include <chrono>
#include <span>

#include "editor/listening/midi_input.hpp"
#include "editor/model/commands/commands.hpp"

namespace patchfuse::editor {

/// Which MIDI controller turns which knob. A knob goes by its name, so its controller works in every patch that has
/// one of that name. An endpoint is a knob of the patch that is shown, or with no port a macro.
class MidiMap {
 public:
  explicit MidiMap(Commands& commands);

  /// Gives the knob to the next controller that moves. Asking again cancels. Throws if the knob cannot be changed.
  void learn(const Endpoint& knob);
  void forget(const Endpoint& knob);
  void forget_all();
  /// Knobs of the patch that is shown have new names, and keep their controllers.
  void follow(const KnobMoves& moves);
  [[nodiscard]] bool is_learning(const Endpoint& knob) const { return learning_ == here(knob); }
  /// As in "CC 21", or an empty string.
  [[nodiscard]] std::string controller_of(const Endpoint& knob) const;
  /// False if nothing was waiting for a controller.
  bool cancel_learning();

  /// Call it often, with or without messages. Moves that follow each other closely make one undo step.
  void receive(std::span<const MidiMessage> messages);
  /// Ends that step now.
  void let_go();

  /// A line for each knob: "CHANNEL CONTROLLER pedal/node.knob". `load` skips any that it cannot read.
  [[nodiscard]] Names lines() const;
  void load(const Names& lines);

  std::function<void()> on_changed = [] {};
  /// The number is from 0.
  std::function<void(int)> on_program = [](int) {};

 private:
  struct Target {
    Trail trail;
    Endpoint knob;

    bool operator==(const Target&) const = default;
  };
  struct Binding {
    int channel;
    int controller;
    Target target;
  };

  [[nodiscard]] Target here(const Endpoint& knob) const { return {document_.trail(), knob}; }
  /// The text that puts the knob at a share of its dial. Nothing if the patch has no such knob that can be changed.
  [[nodiscard]] std::optional<std::string> value_for(const Target& target, double share) const;
  [[nodiscard]] std::optional<Target> moved(Target target, const KnobMoves& moves) const;
  void bind(const MidiMessage& message);
  void move(const MidiMessage& message);
  void write(const Target& target, const std::string& value);

  Commands& commands_;
  Document& document_;
  std::vector<Binding> bindings_;  ///< The newest first.
  std::optional<Target> learning_;
  std::optional<std::chrono::steady_clock::time_point> gesture_ends_;
};

}  // namespace patchfuse::editor
