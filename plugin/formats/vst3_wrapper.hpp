#pragma once

#include <travesty/factory.h>

#include "plugin/formats/vst3_processor.hpp"

namespace patchfuse::plugin {

/// One object that is the component, the processor and the controller, as VST3 allows.
class Vst3Plugin : public Vst3Processor {
 public:
  using Vst3Processor::Vst3Processor;

  v3_result query(const std::uint8_t* id, void** result) {
    const auto is = [id](const v3_tuid other) { return v3_tuid_match(id, other); };
    *result = nullptr;
    if (is(v3_funknown_iid) || is(v3_plugin_base_iid) || is(v3_component_iid)) *result = &component_;
    if (is(v3_audio_processor_iid)) *result = &processor_;
    if (is(v3_edit_controller_iid)) *result = &controller_;
    if (is(v3_process_context_requirements_iid)) *result = &requirements_;
    if (is(remapping_iid)) *result = &remapping_;
    if (*result == nullptr) return no_interface;
    hold();
    return V3_OK;
  }

  std::uint32_t hold() { return ++holders_; }

  std::uint32_t release() {
    const std::uint32_t left = --holders_;
    if (left == 0) delete this;
    return left;
  }

 private:
  using Self = Vst3Plugin;
  using Entry = Face<Vst3Plugin>;

  v3_result terminate() { return set_handler(nullptr); }

  static constexpr v3_funknown counting() {
    return {Entry::call<&Self::query>, Entry::call<&Self::hold>, Entry::call<&Self::release>};
  }
  static constexpr v3_plugin_base life() { return {always<V3_OK>, Entry::call<&Self::terminate>}; }

  static const v3_component_cpp* component_table() {
    static constexpr v3_component_cpp table{
        counting(),
        life(),
        {always<V3_FALSE>, always<V3_NOT_IMPLEMENTED>, Entry::call<&Self::bus_count>, Entry::call<&Self::describe_bus>,
         always<V3_NOT_IMPLEMENTED>, Entry::call<&Self::activate_bus>, Entry::call<&Self::set_active>,
         Entry::call<&Self::load>, Entry::call<&Self::save>}};
    return &table;
  }

  static const v3_audio_processor_cpp* processor_table() {
    static constexpr v3_audio_processor_cpp table{
        counting(),
        {Entry::call<&Self::set_speakers>, Entry::call<&Self::get_speakers>, takes_sample_size,
         Entry::call<&Self::latency>, Entry::call<&Self::set_up>, Entry::call<&Self::set_processing>,
         Entry::call<&Self::process>, Entry::call<&Self::tail>}};
    return &table;
  }

  // The controller has no state of its own, and no window.
  static const v3_edit_controller_cpp* controller_table() {
    static constexpr v3_edit_controller_cpp table{
        counting(),
        life(),
        {Entry::call<&Self::show_state>, always<V3_OK>, always<V3_OK>, Entry::call<&Self::control_count>,
         Entry::call<&Self::describe_control>, share_to_text, text_to_share, share_to_value, value_to_share,
         Entry::call<&Self::share>, Entry::call<&Self::set_share>, Entry::call<&Self::set_handler>, no_window}};
    return &table;
  }
  static v3_plugin_view** V3_API no_window(void* /*face*/, const char* /*name*/) { return nullptr; }

  // It needs to know nothing of the song.
  static const v3_process_context_requirements_cpp* requirements_table() {
    static constexpr v3_process_context_requirements_cpp table{counting(), {always<0>}};
    return &table;
  }

  // The packaged headers lack IRemapParamID, by which a host moves a song's automation to a control's new id.
  static constexpr v3_tuid remapping_iid = V3_ID(0x2B88021E, 0x6286B646, 0xB49DF76A, 0x5663061C);
  struct RemappingTable {
    v3_funknown unknown;
    v3_result(V3_API* remap)(void* face, const v3_tuid replaced, v3_param_id old_id, v3_param_id* new_id);
  };
  static const RemappingTable* remapping_table() {
    static constexpr RemappingTable table{counting(), remap};
    return &table;
  }
  static v3_result V3_API remap(void* /*face*/, const v3_tuid /*replaced*/, v3_param_id old_id, v3_param_id* new_id) {
    const Control* control = description().find(old_id);
    if (control != nullptr) *new_id = control->id;
    return control != nullptr ? V3_OK : V3_FALSE;
  }

  Entry component_{component_table(), this};
  Entry processor_{processor_table(), this};
  Entry controller_{controller_table(), this};
  Entry requirements_{requirements_table(), this};
  Entry remapping_{remapping_table(), this};
  std::atomic<std::uint32_t> holders_{1};
};

/// It lives as long as the module, so it counts no references.
struct Vst3Factory {
  static void* face() {
    static constexpr v3_plugin_factory_cpp table{{query, always<1>, always<1>},
                                                 {describe, class_count, describe_class<v3_class_info>, create},
                                                 {describe_class<v3_class_info_2>},
                                                 {describe_class<v3_class_info_3>, always<V3_OK>}};
    static const v3_plugin_factory_cpp* pointer = &table;
    return static_cast<void*>(&pointer);
  }

  static v3_result V3_API query(void* self, const v3_tuid id, void** result) {
    const bool known = v3_tuid_match(id, v3_funknown_iid) || v3_tuid_match(id, v3_plugin_factory_iid) ||
                       v3_tuid_match(id, v3_plugin_factory_2_iid) || v3_tuid_match(id, v3_plugin_factory_3_iid);
    *result = known ? self : nullptr;
    return known ? V3_OK : no_interface;
  }

  static v3_result V3_API describe(void* /*face*/, v3_factory_info* info) {
    constexpr std::int32_t unicode = 0x10;
    *info = {};
    copy_text(description().vendor, info->vendor);
    info->flags = unicode;
    return V3_OK;
  }

  static std::int32_t V3_API class_count(void* /*face*/) {
    return static_cast<std::int32_t>(description().forms.size());
  }

  template <class Info>
  static v3_result V3_API describe_class(void* self, std::int32_t index, Info* info) {
    if (index < 0 || index >= class_count(self)) return invalid_argument;
    const ChannelForm& form = description().forms[static_cast<std::size_t>(index)];
    *info = {};
    std::memcpy(info->class_id, class_id_of(form).data(), sizeof info->class_id);
    info->cardinality = std::numeric_limits<std::int32_t>::max();  // Any number of instances.
    copy_text("Audio Module Class", info->category);
    copy_text(form.name, info->name);
    if constexpr (!std::is_same_v<Info, v3_class_info>) {
      copy_text("Fx|Distortion", info->sub_categories);
      copy_text(description().vendor, info->vendor);
      copy_text(description().version, info->version);
      copy_text("VST 3.7.4", info->sdk_version);
    }
    return V3_OK;
  }

  static v3_result V3_API create(void* /*face*/, const v3_tuid class_id, const v3_tuid id, void** result) {
    *result = nullptr;
    for (const ChannelForm& form : description().forms) {
      if (!v3_tuid_match(class_id, class_id_of(form).data())) continue;
      Vst3Plugin* plugin = try_new<Vst3Plugin>(form);
      if (plugin == nullptr) return out_of_memory;
      const v3_result found = plugin->query(id, result);
      plugin->release();
      return found;
    }
    return no_interface;
  }
};

}  // namespace patchfuse::plugin

#ifdef _WIN32
#define PATCHFUSE_ENTRY extern "C" __declspec(dllexport)
#else
#define PATCHFUSE_ENTRY extern "C" __attribute__((visibility("default")))
#endif

// NOLINTBEGIN(misc-definitions-in-headers): a plug-in is one unit.
PATCHFUSE_ENTRY void* V3_API GetPluginFactory() { return patchfuse::plugin::Vst3Factory::face(); }
#if defined(_WIN32)
PATCHFUSE_ENTRY bool InitDll() { return true; }
PATCHFUSE_ENTRY bool ExitDll() { return true; }
#elif defined(__APPLE__)
PATCHFUSE_ENTRY bool bundleEntry(void* /*bundle*/) { return true; }
PATCHFUSE_ENTRY bool bundleExit() { return true; }
#else
PATCHFUSE_ENTRY bool ModuleEntry(void* /*library*/) { return true; }
PATCHFUSE_ENTRY bool ModuleExit() { return true; }
#endif
// NOLINTEND(misc-definitions-in-headers)
