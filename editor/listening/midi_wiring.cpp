#include "editor/listening/midi_wiring.hpp"

#include <alsa/asoundlib.h>
#include <jack/jack.h>

#include <memory>

#include "host/device/sound_system.hpp"

namespace patchfuse::editor {
namespace {

constexpr const char* onlooker = "patchfuse-onlooker";

Names fed_ports_in(snd_seq_t* sequencer) {
  snd_seq_client_info_t* client = nullptr;
  snd_seq_port_info_t* port = nullptr;
  snd_seq_client_info_alloca(&client);
  snd_seq_port_info_alloca(&port);
  Names names;
  snd_seq_client_info_set_client(client, -1);
  while (snd_seq_query_next_client(sequencer, client) >= 0) {
    snd_seq_port_info_set_client(port, snd_seq_client_info_get_client(client));
    snd_seq_port_info_set_port(port, -1);
    while (snd_seq_query_next_port(sequencer, port) >= 0) {
      if (snd_seq_port_info_get_write_use(port) > 0) names.emplace_back(snd_seq_port_info_get_name(port));
    }
  }
  return names;
}

Names fed_ports_in(jack_client_t* client) {
  Names names;
  const char** ports = jack_get_ports(client, nullptr, JACK_DEFAULT_MIDI_TYPE, JackPortIsInput);
  if (ports == nullptr) return names;
  for (const char** name = ports; *name != nullptr; ++name) {
    const jack_port_t* port = jack_port_by_name(client, *name);
    if (port != nullptr && jack_port_connected(port) > 0) names.emplace_back(jack_port_short_name(port));
  }
  jack_free(static_cast<void*>(ports));
  return names;
}

template <class Client>
FedPorts asking(Client* opened, int (*close_client)(Client*)) {
  if (opened == nullptr) return [] { return std::nullopt; };
  return [client = std::shared_ptr<Client>(opened, close_client)] { return fed_ports_in(client.get()); };
}

}  // namespace

FedPorts fed_ports_on_alsa() {
  const Hush hush;
  snd_seq_t* sequencer = nullptr;
  if (snd_seq_open(&sequencer, "default", SND_SEQ_OPEN_INPUT, 0) >= 0) snd_seq_set_client_name(sequencer, onlooker);
  return asking(sequencer, snd_seq_close);
}

FedPorts fed_ports_on_jack() {
  const Hush hush;
  return asking(jack_client_open(onlooker, JackNoStartServer, nullptr), jack_client_close);
}

}  // namespace patchfuse::editor
