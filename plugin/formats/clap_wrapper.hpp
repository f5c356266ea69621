#pragma once

#include <clap/entry.h>
#include <clap/ext/audio-ports.h>
#include <clap/ext/latency.h>
#include <clap/ext/params.h>
#include <clap/ext/state.h>
#include <clap/plugin-factory.h>

#include <utility>

#include "plugin/common/plugin_state.hpp"
#include "plugin/common/plugin_text.hpp"

namespace patchfuse::plugin {

// The packaged headers lack this extension.
inline constexpr const char* clap_tail_id = "clap.tail";
struct ClapPluginTail {
  std::uint32_t(CLAP_ABI* get)(const clap_plugin_t* plugin);
};
struct ClapHostTail {
  void(CLAP_ABI* changed)(const clap_host_t* host);
};

class ClapPlugin {
 public:
  ClapPlugin(const clap_plugin_descriptor_t* descriptor, const ChannelForm& form, const clap_host_t* host)
      : plugin_{descriptor,
                this,
                call<&ClapPlugin::init>,
                call<&ClapPlugin::destroy>,
                call<&ClapPlugin::activate>,
                do_nothing,
                call<&ClapPlugin::start_processing>,
                do_nothing,
                call<&ClapPlugin::reset>,
                call<&ClapPlugin::process>,
                extension,
                do_nothing},
        host_(host),
        channels_(static_cast<std::uint32_t>(form.channels)) {}

  [[nodiscard]] const clap_plugin_t* handle() const { return &plugin_; }

 private:
  template <auto Method, class Result, class... Arguments>
  static Result CLAP_ABI call(const clap_plugin_t* plugin, Arguments... arguments) {
    return (static_cast<ClapPlugin*>(plugin->plugin_data)->*Method)(arguments...);
  }
  static void CLAP_ABI do_nothing(const clap_plugin_t* /*plugin*/) {}

  static const void* CLAP_ABI extension(const clap_plugin_t* /*plugin*/, const char* id) {
    static constexpr clap_plugin_audio_ports_t ports{call<&ClapPlugin::port_count>, call<&ClapPlugin::describe_port>};
    static constexpr clap_plugin_params_t params{call<&ClapPlugin::control_count>, call<&ClapPlugin::describe_control>,
                                                 call<&ClapPlugin::get_value>,     call<&ClapPlugin::value_to_text>,
                                                 call<&ClapPlugin::text_to_value>, call<&ClapPlugin::flush>};
    static constexpr clap_plugin_state_t state{call<&ClapPlugin::save>, call<&ClapPlugin::load>};
    static constexpr clap_plugin_latency_t latency{call<&ClapPlugin::get_latency>};
    static constexpr ClapPluginTail tail{call<&ClapPlugin::get_tail>};
    const std::string_view wanted = id;
    if (wanted == CLAP_EXT_AUDIO_PORTS) return &ports;
    if (wanted == CLAP_EXT_PARAMS) return &params;
    if (wanted == CLAP_EXT_STATE) return &state;
    if (wanted == CLAP_EXT_LATENCY) return &latency;
    return wanted == clap_tail_id ? &tail : nullptr;
  }

  bool init() {
    host_params_ = static_cast<const clap_host_params_t*>(host_->get_extension(host_, CLAP_EXT_PARAMS));
    host_latency_ = static_cast<const clap_host_latency_t*>(host_->get_extension(host_, CLAP_EXT_LATENCY));
    host_tail_ = static_cast<const ClapHostTail*>(host_->get_extension(host_, clap_tail_id));
    return true;
  }

  void destroy() { delete this; }

  bool activate(double sample_rate, std::uint32_t /*fewest_frames*/, std::uint32_t /*most_frames*/) {
    const std::uint32_t latency = core_.latency();
    if (!core_.prepare(sample_rate, channels_)) return false;
    core_.come_to_rest();
    if (core_.latency() != latency && host_latency_ != nullptr) host_latency_->changed(host_);
    return true;
  }

  // A host may hear of a new tail only on the audio thread.
  bool start_processing() {
    if (std::exchange(told_tail_, core_.tail()) != core_.tail() && host_tail_ != nullptr) host_tail_->changed(host_);
    return true;
  }

  void reset() { core_.reset(); }
  [[nodiscard]] std::uint32_t get_latency() const { return core_.latency(); }
  [[nodiscard]] std::uint32_t get_tail() const { return core_.tail(); }

  static Bus bus_at(const clap_audio_buffer_t* buffers, std::uint32_t count, std::uint32_t index) {
    return index < count ? bus_of(buffers[index].data32, buffers[index].channel_count) : Bus{};
  }

  // It never asks to sleep, because a patch with a bias rests at an offset, and a host's silence would then click.
  clap_process_status process(const clap_process_t* block) {
    if (!core_.is_prepared()) return CLAP_PROCESS_ERROR;
    const Buses buses{bus_at(block->audio_inputs, block->audio_inputs_count, 0),
                      bus_at(block->audio_inputs, block->audio_inputs_count, 1),
                      bus_at(block->audio_outputs, block->audio_outputs_count, 0)};
    play(buses, block->frames_count, block->in_events);
    if (block->audio_outputs_count > 0) block->audio_outputs[0].constant_mask = 0;
    return CLAP_PROCESS_CONTINUE;
  }

  void flush(const clap_input_events_t* events, const clap_output_events_t* /*replies*/) { play({}, 0, events); }

  /// The block is cut at each new value.
  void play(const Buses& buses, std::uint32_t frames, const clap_input_events_t* events) {
    std::uint32_t done = 0;
    const std::uint32_t count = events == nullptr ? 0 : events->size(events);
    for (std::uint32_t i = 0; i < count; ++i) {
      const clap_event_header_t* header = events->get(events, i);
      if (header->space_id != CLAP_CORE_EVENT_SPACE_ID || header->type != CLAP_EVENT_PARAM_VALUE) continue;
      const clap_event_param_value_t& event = *reinterpret_cast<const clap_event_param_value_t*>(header);
      const std::optional<std::size_t> index = core_.described.index_of(event.param_id);
      if (!index || std::isnan(event.value)) continue;
      const std::uint32_t time = std::clamp(header->time, done, frames);
      core_.process(buses, std::exchange(done, time), time);
      // CLAP reads a stepped value by cutting off its fraction.
      const Control& control = core_.described.controls[*index];
      core_.set(*index, control.held(control.kind == Kind::toggle ? std::trunc(event.value) : event.value));
    }
    core_.process(buses, done, frames);
  }

  [[nodiscard]] std::uint32_t port_count(bool is_input) const {
    return is_input && core_.described.has_sidechain ? 2 : 1;
  }

  bool describe_port(std::uint32_t index, bool is_input, clap_audio_port_info_t* info) const {
    if (index >= port_count(is_input)) return false;
    const bool is_main = index == 0;
    *info = {};
    info->id = index;
    copy_text(!is_main ? "Side-chain" : is_input ? "In" : "Out", info->name, sizeof info->name);
    if (is_main) info->flags = CLAP_AUDIO_PORT_IS_MAIN;
    info->channel_count = channels_;
    info->port_type = channels_ == 1 ? CLAP_PORT_MONO : CLAP_PORT_STEREO;
    info->in_place_pair = is_main ? 0 : CLAP_INVALID_ID;
    return true;
  }

  [[nodiscard]] std::uint32_t control_count() const {
    return static_cast<std::uint32_t>(core_.described.controls.size());
  }

  bool describe_control(std::uint32_t index, clap_param_info_t* info) const {
    if (index >= control_count()) return false;
    const Control& control = core_.described.controls[index];
    *info = {};
    info->id = control.id;
    info->flags = CLAP_PARAM_IS_AUTOMATABLE;
    if (index == core_.described.bypass()) info->flags |= CLAP_PARAM_IS_STEPPED | CLAP_PARAM_IS_BYPASS;
    copy_text(control.name, info->name, sizeof info->name);
    info->min_value = control.minimum;
    info->max_value = control.maximum;
    info->default_value = control.initial;
    return true;
  }

  bool get_value(clap_id id, double* value) const {
    const std::optional<std::size_t> index = core_.described.index_of(id);
    if (index) *value = core_.value(*index);
    return index.has_value();
  }

  bool value_to_text(clap_id id, double value, char* text, std::uint32_t size) const {
    const Control* control = core_.described.find(id);
    if (control == nullptr || size == 0) return false;
    copy_text(text_with_unit(*control, control->kind == Kind::toggle ? std::trunc(value) : value), text, size);
    return true;
  }

  bool text_to_value(clap_id id, const char* text, double* value) const {
    const Control* control = core_.described.find(id);
    const std::optional<double> read = control == nullptr ? std::nullopt : value_in(*control, text);
    if (read) *value = *read;
    return read.has_value();
  }

  bool save(const clap_ostream_t* stream) const {
    return write_state(core_, [stream](const void* bytes, std::int64_t size) {
      return stream->write(stream, bytes, static_cast<std::uint64_t>(size));
    });
  }

  bool load(const clap_istream_t* stream) {
    const std::optional<std::vector<double>> values = read_state([stream](void* bytes, std::int64_t size) {
      return stream->read(stream, bytes, static_cast<std::uint64_t>(size));
    });
    if (!values) return false;
    core_.set_all(*values);
    if (host_params_ != nullptr) host_params_->rescan(host_, CLAP_PARAM_RESCAN_VALUES);
    return true;
  }

  clap_plugin_t plugin_;
  const clap_host_t* host_;
  const clap_host_params_t* host_params_ = nullptr;
  const clap_host_latency_t* host_latency_ = nullptr;
  const ClapHostTail* host_tail_ = nullptr;
  std::uint32_t channels_;
  std::uint32_t told_tail_ = 0;
  Core core_;
};

struct ClapFactory {
  static bool CLAP_ABI init(const char* /*path*/) { return !description().forms.empty(); }
  static void CLAP_ABI deinit() {}

  static const void* CLAP_ABI find(const char* id) {
    static constexpr clap_plugin_factory_t factory{count, describe, create};
    return std::string_view(id) == CLAP_PLUGIN_FACTORY_ID ? &factory : nullptr;
  }

  static std::uint32_t CLAP_ABI count(const clap_plugin_factory_t* /*factory*/) {
    return static_cast<std::uint32_t>(description().forms.size());
  }

  static clap_plugin_descriptor_t descriptor_of(const ChannelForm& form) {
    static std::array<const char*, 4> mono{"audio-effect", "distortion", "mono", nullptr};
    static std::array<const char*, 4> stereo{"audio-effect", "distortion", "stereo", nullptr};
    const Description& all = description();
    return {CLAP_VERSION, form.id, form.name,   all.vendor, "",
            "",           "",      all.version, all.about,  (form.channels == 1 ? mono : stereo).data()};
  }

  static const clap_plugin_descriptor_t* CLAP_ABI describe(const clap_plugin_factory_t* factory, std::uint32_t index) {
    if (index >= count(factory)) return nullptr;
    static const std::array descriptors{descriptor_of(description().forms.front()),
                                        descriptor_of(description().forms.back())};
    return &descriptors[index];
  }

  static const clap_plugin_t* CLAP_ABI create(const clap_plugin_factory_t* factory, const clap_host_t* host,
                                              const char* id) {
    for (std::uint32_t i = 0; i < count(factory) && clap_version_is_compatible(host->clap_version); ++i) {
      const ChannelForm& form = description().forms[i];
      if (std::string_view(form.id) != id) continue;
      const ClapPlugin* plugin = try_new<ClapPlugin>(describe(factory, i), form, host);
      return plugin == nullptr ? nullptr : plugin->handle();
    }
    return nullptr;
  }
};

}  // namespace patchfuse::plugin

// NOLINTNEXTLINE(misc-definitions-in-headers): a plug-in is one unit.
extern "C" CLAP_EXPORT const clap_plugin_entry_t clap_entry{CLAP_VERSION_INIT, patchfuse::plugin::ClapFactory::init,
                                                            patchfuse::plugin::ClapFactory::deinit,
                                                            patchfuse::plugin::ClapFactory::find};
