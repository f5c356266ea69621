#pragma once

#include <travesty/edit_controller.h>

#include "plugin/common/plugin_state.hpp"
#include "plugin/formats/vst3_support.hpp"

namespace patchfuse::plugin {

/// The controls as a host's panel sees them: each as a share, from 0 to 1. A host updates these later than it does the
/// sound, so they have values of their own, which would otherwise undo automation.
class Vst3Controller {
 public:
  Vst3Controller() : shares_(description().controls.size()) { show(description().initial_values()); }
  ~Vst3Controller() { set_handler(nullptr); }
  Vst3Controller(const Vst3Controller&) = delete;
  Vst3Controller& operator=(const Vst3Controller&) = delete;

  static std::optional<std::vector<double>> values_in(v3_bstream** stream) {
    if (stream == nullptr) return std::nullopt;
    return read_state([stream](void* bytes, std::int64_t size) {
      std::int32_t moved = 0;
      return ask(stream, &v3_bstream::read, bytes, static_cast<std::int32_t>(size), &moved) == V3_OK ? moved : 0;
    });
  }

  void show(const std::vector<double>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) shares_[i] = description().controls[i].share_of(values[i]);
  }

  v3_result show_state(v3_bstream** stream) {
    const std::optional<std::vector<double>> values = values_in(stream);
    if (values) show(*values);
    return values ? V3_OK : V3_FALSE;
  }

  /// False if that is nothing new.
  bool show_share(std::size_t control, double share) { return shares_[control].exchange(share) != share; }

  [[nodiscard]] double share(v3_param_id id) const {
    const std::optional<std::size_t> index = description().index_of(id);
    return index ? shares_[*index].load() : 0;
  }

  [[nodiscard]] std::int32_t control_count() const { return static_cast<std::int32_t>(shares_.size()); }

  v3_result describe_control(std::int32_t index, v3_param_info* info) const {
    if (index < 0 || index >= control_count()) return invalid_argument;
    const Control& control = description().controls[static_cast<std::size_t>(index)];
    *info = {};
    info->param_id = control.id;
    copy_text(control.name, info->title);
    copy_text(control.name, info->short_title);
    copy_text(control.unit, info->units);
    info->default_normalised_value = control.share_of(control.initial);
    info->flags = V3_PARAM_CAN_AUTOMATE;
    if (static_cast<std::size_t>(index) == description().bypass()) {
      info->step_count = 1;
      info->flags |= V3_PARAM_IS_BYPASS;
    }
    return V3_OK;
  }

  static v3_result V3_API share_to_text(void* /*face*/, v3_param_id id, double share, std::int16_t* text) {
    const Control* control = description().find(id);
    if (control == nullptr) return invalid_argument;
    copy_text(bare_text(*control, control->value_at(share)), text, sizeof(v3_str_128) / sizeof *text);
    return V3_OK;
  }

  static v3_result V3_API text_to_share(void* /*face*/, v3_param_id id, std::int16_t* text, double* share) {
    const Control* control = description().find(id);
    if (control == nullptr || text == nullptr) return invalid_argument;
    const std::optional<double> value = value_in(*control, typed_text(text));
    if (value) *share = control->share_of(*value);
    return value ? V3_OK : V3_FALSE;
  }

  static double V3_API share_to_value(void* /*face*/, v3_param_id id, double share) {
    const Control* control = description().find(id);
    return control == nullptr ? share : control->value_at(share);
  }

  static double V3_API value_to_share(void* /*face*/, v3_param_id id, double value) {
    const Control* control = description().find(id);
    return control == nullptr ? value : control->share_of(value);
  }

  v3_result set_handler(v3_component_handler** handler) {
    if (handler != nullptr) v3_cpp_obj_ref(handler);
    if (handler_ != nullptr) v3_cpp_obj_unref(handler_);
    handler_ = handler;
    return V3_OK;
  }

  void tell_of_new_latency() {
    if (handler_ != nullptr) ask(handler_, &v3_component_handler::restart_component, V3_RESTART_LATENCY_CHANGED);
  }

 private:
  std::vector<std::atomic<double>> shares_;
  v3_component_handler** handler_ = nullptr;
};

}  // namespace patchfuse::plugin
