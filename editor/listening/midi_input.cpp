#include "editor/listening/midi_input.hpp"

#include <RtMidi.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "host/device/sound_system.hpp"
#include "host/os/process.hpp"

namespace patchfuse::editor {
namespace {

constexpr unsigned most_waiting_messages = 4096;

/// With no source, it is a port for others to connect to. Null if it does not open.
std::shared_ptr<RtMidiIn> open_midi_port(RtMidi::Api system, std::optional<unsigned> source, const std::string& name) {
  const Hush hush;
  try {
    std::shared_ptr<RtMidiIn> port = std::make_shared<RtMidiIn>(system, "patchfuse", most_waiting_messages);
    if (port->getCurrentApi() != system) return nullptr;
    // Or RtMidi would print its warnings, and throw when a source goes while it is being listed.
    port->setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
    source ? port->openPort(*source, name) : port->openVirtualPort(name);
    return port;
  } catch (const RtMidiError&) {
    return nullptr;
  }
}

std::optional<MidiMessage> message_in(const std::vector<unsigned char>& bytes) {
  const unsigned status = bytes.front();
  const int channel = static_cast<int>(status & 0x0FU) + 1;
  if (status >> 4U == 0xB && bytes.size() == 3)
    return MidiMessage{MidiMessage::Kind::control, channel, bytes[1], std::min<int>(bytes[2], 127)};
  if (status >> 4U == 0xC && bytes.size() == 2) return MidiMessage{MidiMessage::Kind::program, channel, bytes[1]};
  return std::nullopt;
}

}  // namespace

struct MidiInput::System {
  std::string name;
  RtMidi::Api api;
  FedPorts (*look_on)();
};

MidiInput::MidiInput(Names ignored)
    : ignored_(std::move(ignored)), watcher_([this](const std::stop_token& stop) { watch(stop); }) {}
MidiInput::~MidiInput() = default;

void MidiInput::use_jack(bool wanted) {
  const std::scoped_lock lock(mutex_);
  if (std::exchange(jack_, wanted) == wanted) return;
  changed_ = true;
  wake_.notify_one();
}

void MidiInput::ignore(const Names& sources) {
  const std::scoped_lock lock(mutex_);
  ignored_ = sources;
  changed_ = true;
  wake_.notify_one();
}

Names MidiInput::sources() const {
  const std::scoped_lock lock(mutex_);
  return sources_;
}

std::vector<MidiMessage> MidiInput::take() {
  const std::scoped_lock lock(mutex_);
  std::vector<MidiMessage> messages;
  std::vector<unsigned char> bytes;
  for (const auto& [name, port] : ports_) {
    for (bool more = true; more; more = !bytes.empty()) {
      port.input->getMessage(&bytes);
      if (const std::optional<MidiMessage> message = bytes.empty() ? std::nullopt : message_in(bytes))
        messages.push_back(*message);
    }
  }
  return messages;
}

// A source that is replugged between two scans is listed as before, so only the lost connection shows it.
void MidiInput::scan(const System& system, const Names& ignored, Names& sources, Ports& ports) {
  const std::string own_name = "midi_in";
  Port own =
      ports_.contains(system.name) ? ports_.at(system.name) : Port{open_midi_port(system.api, {}, own_name), own_name};
  if (!own.input) return;
  if (!own.fed_ports) own.fed_ports = system.look_on();
  ports[system.name] = own;
  const std::optional<Names> fed = own.fed_ports();
  Names listed;
  for (unsigned index = 0; index < own.input->getPortCount(); ++index)
    listed.push_back(concat(own.input->getPortName(index), " (", system.name, ")"));
  sources.insert(sources.end(), listed.begin(), listed.end());
  const std::vector<MidiSource> named = name_sources(listed, ignored);
  for (unsigned index = 0; index < named.size(); ++index) {
    if (!named[index].heard) continue;
    const Ports::const_iterator open = ports_.find(listed[index]);
    if (open != ports_.end() && (!fed || contains(*fed, open->second.name))) {
      ports.insert(*open);
      continue;
    }
    const std::string name = concat("source-", process_id(), "-", ++ports_opened_);
    if (std::shared_ptr<RtMidiIn> input = open_midi_port(system.api, index, name))
      ports[listed[index]] = {std::move(input), name};
  }
}

void MidiInput::watch(const std::stop_token& stop) {
  // Leaving a JACK server that has gone writes to a closed socket.
  survive_broken_pipes();

  std::unique_lock lock(mutex_);
  while (!stop.stop_requested()) {
    const bool on_jack = jack_;
    const Names ignored = ignored_;
    changed_ = false;
    lock.unlock();
    Ports ports;
    Names sources;
    scan({"ALSA", RtMidi::LINUX_ALSA, fed_ports_on_alsa}, ignored, sources, ports);
    if (on_jack) scan({"JACK", RtMidi::UNIX_JACK, fed_ports_on_jack}, ignored, sources, ports);
    lock.lock();
    ports_.swap(ports);
    sources_ = sources;
    lock.unlock();
    ports.clear();  // Closing may take long.
    lock.lock();
    wake_.wait_for(lock, stop, std::chrono::seconds(1), [this] { return changed_; });
  }
  ports_.clear();
}

}  // namespace patchfuse::editor
