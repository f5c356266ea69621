#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "editor/listening/midi_sources.hpp"
#include "editor/listening/midi_wiring.hpp"

class RtMidiIn;

namespace patchfuse::editor {

struct MidiMessage {
  enum class Kind { control, program };

  Kind kind = Kind::control;
  int channel = 1;  ///< From 1.
  int number = 0;   ///< Of the controller or the program, from 0.
  int value = 0;    ///< From 0 to 127.
};

/// Listens to every MIDI source on ALSA, and on JACK if asked to, and has a port of its own on each. A thread does all
/// the opening and closing, and each second connects any source that is not connected.
class MidiInput {
 public:
  explicit MidiInput(Names ignored = {});
  MidiInput(const MidiInput&) = delete;
  MidiInput& operator=(const MidiInput&) = delete;
  ~MidiInput();

  void use_jack(bool wanted);
  void ignore(const Names& sources);
  /// As RtMidi lists them, those that are ignored too.
  [[nodiscard]] Names sources() const;
  /// What has arrived since the last call.
  std::vector<MidiMessage> take();

 private:
  struct System;
  struct Port {
    std::shared_ptr<RtMidiIn> input;
    std::string name;
    FedPorts fed_ports{};  ///< Of its whole system, for a port of our own.
  };
  using Ports = std::map<std::string, Port>;

  void watch(const std::stop_token& stop);
  /// Adds the system's sources, and the ports that are to be open on it.
  void scan(const System& system, const Names& ignored, Names& sources, Ports& ports);

  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  bool jack_ = false;
  bool changed_ = false;
  Names ignored_;
  Names sources_;
  Ports ports_;  ///< By source, or by system for a port of our own. Only the watcher changes it.
  int ports_opened_ = 0;
  std::jthread watcher_;
};

}  // namespace patchfuse::editor
