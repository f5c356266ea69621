#pragma once

#include <lv2/core/lv2.h>

#include "plugin/common/plugin_core.hpp"

namespace patchfuse::plugin {

/// The ports are the inputs, the outputs, a control for each knob, the latency, any side-chain, `enabled`, and
/// another control for each knob that has an alias.
class Lv2Plugin {
 public:
  explicit Lv2Plugin(const ChannelForm& form) : channels_(form.channels), ports_(enabled_port() + 1) {
    for (const Control& control : core_.described.controls) {
      if (control.lineage.has_alias) ports_.push_back(nullptr);
    }
  }

  static LV2_Descriptor describe(const ChannelForm& form) {
    return {form.id, instantiate, connect, activate, run, nullptr, clean_up, nullptr};
  }

 private:
  static LV2_Handle instantiate(const LV2_Descriptor* descriptor, double sample_rate, const char* /*bundle*/,
                                const LV2_Feature* const* /*features*/) {
    for (const ChannelForm& form : description().forms) {
      if (std::string_view(form.id) != descriptor->URI) continue;
      std::unique_ptr<Lv2Plugin> plugin(try_new<Lv2Plugin>(form));
      if (plugin && plugin->core_.prepare(sample_rate, form.channels)) return plugin.release();
    }
    return nullptr;
  }

  static Lv2Plugin& self(LV2_Handle handle) { return *static_cast<Lv2Plugin*>(handle); }
  static void connect(LV2_Handle handle, std::uint32_t port, void* data) {
    if (port < self(handle).ports_.size()) self(handle).ports_[port] = static_cast<float*>(data);
  }
  static void activate(LV2_Handle handle) { self(handle).core_.reset(); }
  static void run(LV2_Handle handle, std::uint32_t frames) { self(handle).process(frames); }
  static void clean_up(LV2_Handle handle) { delete &self(handle); }

  [[nodiscard]] std::size_t knobs() const { return core_.described.bypass(); }
  [[nodiscard]] std::size_t latency_port() const { return 2 * channels_ + knobs(); }
  [[nodiscard]] std::size_t enabled_port() const {
    return latency_port() + 1 + (core_.described.has_sidechain ? channels_ : 0);
  }
  [[nodiscard]] Bus bus_at(std::size_t port) const {
    return bus_of(&ports_[port], static_cast<std::int64_t>(channels_));
  }

  void follow(std::size_t control, double value) {
    if (value != core_.value(control)) core_.set(control, value);
  }

  void process(std::uint32_t frames) {
    for (std::size_t i = 0, next_alias = enabled_port() + 1; i < knobs(); ++i) {
      const Control& control = core_.described.controls[i];
      const float* port = ports_[2 * channels_ + i];
      const float* alias = control.lineage.has_alias ? ports_[next_alias++] : nullptr;
      // An older song sets only the alias, which counts until the knob's own port is moved.
      const auto is_moved = [&control](const float* each) {
        return each != nullptr && *each != static_cast<float>(control.initial);
      };
      if (is_moved(alias) && !is_moved(port)) port = alias;
      if (port != nullptr) follow(i, *port);
    }
    const float* enabled = ports_[enabled_port()];
    follow(core_.described.bypass(), enabled != nullptr && *enabled <= 0 ? 1 : 0);
    const Bus sidechain = core_.described.has_sidechain ? bus_at(latency_port() + 1) : Bus{};
    core_.process({bus_at(0), sidechain, bus_at(channels_)}, 0, frames);
    if (float* latency = ports_[latency_port()]) *latency = static_cast<float>(core_.latency());
  }

  Core core_;
  std::size_t channels_;
  std::vector<float*> ports_;
};

}  // namespace patchfuse::plugin

// NOLINTNEXTLINE(misc-definitions-in-headers): a plug-in is one unit.
LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(std::uint32_t index) {
  using patchfuse::plugin::Lv2Plugin;
  const std::vector<patchfuse::plugin::ChannelForm>& forms = patchfuse::plugin::description().forms;
  if (index >= forms.size()) return nullptr;
  static const std::array descriptors{Lv2Plugin::describe(forms.front()), Lv2Plugin::describe(forms.back())};
  return &descriptors[index];
}
