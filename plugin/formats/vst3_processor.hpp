#pragma once

#include <travesty/audio_processor.h>
#include <travesty/component.h>

#include "plugin/formats/vst3_automation.hpp"
#include "plugin/formats/vst3_controller.hpp"

namespace patchfuse::plugin {

/// The buses, the sound and the state.
class Vst3Processor : public Vst3Controller {
 public:
  explicit Vst3Processor(const ChannelForm& form)
      : inputs_{speakers_for(form.channels), speakers_for(form.channels)}, output_(speakers_for(form.channels)) {}

  [[nodiscard]] std::int32_t bus_count(std::int32_t media, std::int32_t direction) const {
    if (media != V3_AUDIO || (direction != V3_INPUT && direction != V3_OUTPUT)) return 0;
    return direction == V3_INPUT && core_.described.has_sidechain ? 2 : 1;
  }

  v3_result describe_bus(std::int32_t media, std::int32_t direction, std::int32_t index, v3_bus_info* info) const {
    if (!has_bus(media, direction, index)) return invalid_argument;
    *info = {};
    info->media_type = media;
    info->direction = direction;
    info->channel_count = static_cast<std::int32_t>(channels_in(speakers(direction, index)));
    copy_text(index > 0 ? "Side-chain" : direction == V3_INPUT ? "In" : "Out", info->bus_name);
    info->bus_type = index == 0 ? V3_MAIN : V3_AUX;
    if (index == 0) info->flags = V3_DEFAULT_ACTIVE;
    return V3_OK;
  }

  v3_result activate_bus(std::int32_t media, std::int32_t direction, std::int32_t index, v3_bool active) {
    if (!has_bus(media, direction, index)) return invalid_argument;
    if (direction == V3_INPUT) input_is_off_[static_cast<std::size_t>(index)] = active == 0;
    return V3_OK;
  }

  v3_result get_speakers(std::int32_t direction, std::int32_t index, v3_speaker_arrangement* result) const {
    if (!has_bus(V3_AUDIO, direction, index)) return invalid_argument;
    *result = speakers(direction, index);
    return V3_OK;
  }

  /// No input may be wider than the output. Where only the side-chain is wrong, the rest is taken, as VST3 asks.
  v3_result set_speakers(v3_speaker_arrangement* inputs, std::int32_t input_count, v3_speaker_arrangement* outputs,
                         std::int32_t output_count) {
    if (active_ || input_count < 1 || input_count > bus_count(V3_AUDIO, V3_INPUT) || output_count != 1) return V3_FALSE;
    const std::size_t width = channels_in(outputs[0]);
    const auto fits = [width](v3_speaker_arrangement bus) { return channels_in(bus) > 0 && channels_in(bus) <= width; };
    if (width > 2 || width < core_.described.forms.back().channels || !fits(inputs[0])) return V3_FALSE;
    const bool sidechain_fits = input_count == 2 && (inputs[1] == 0 || fits(inputs[1]));
    output_ = outputs[0];
    inputs_ = {inputs[0], sidechain_fits ? inputs[1] : output_};
    return input_count == 1 || sidechain_fits ? V3_OK : V3_FALSE;
  }

  static v3_result V3_API takes_sample_size(void* /*face*/, std::int32_t size) {
    return size == V3_SAMPLE_32 ? V3_OK : V3_FALSE;
  }

  // The latency must be known from here on. Older JUCE hosts do this while it is active, and then activate it again.
  v3_result set_up(v3_process_setup* setup) {
    if (setup->symbolic_sample_size != V3_SAMPLE_32 || !Core::takes_rate(setup->sample_rate)) return V3_FALSE;
    sample_rate_ = setup->sample_rate;
    return active_ || core_.prepare(sample_rate_, channels_in(output_)) ? V3_OK : V3_FALSE;
  }

  v3_result set_active(v3_bool active) {
    if (active != 0 && !core_.prepare(sample_rate_, channels_in(output_))) return V3_FALSE;
    if (active != 0 && !active_) core_.come_to_rest();
    active_ = active != 0;
    if (!active_) set_processing(0);
    if (active_ && told_latency_ != never_told && told_latency_.exchange(core_.latency()) != core_.latency())
      tell_of_new_latency();
    return V3_OK;
  }

  v3_result set_processing(v3_bool processing) {
    if (processing != 0 && !processing_) core_.reset();
    processing_ = processing != 0;
    if (!processing_) has_played_ = false;
    return V3_OK;
  }

  std::uint32_t latency() { return told_latency_ = core_.latency(); }
  [[nodiscard]] std::uint32_t tail() const { return core_.tail(); }

  /// With no frames, it only takes the new values.
  v3_result process(v3_process_data* block) {
    const std::int64_t frames = std::max(block->nframes, 0);
    if (frames > 0 && (block->symbolic_sample_size != V3_SAMPLE_32 || !core_.is_prepared())) return V3_FALSE;
    if (frames > 0 && !has_played_) processing_ = has_played_ = true;  // Not every host says so.
    const auto input = [&](std::size_t index) {
      return input_is_off_[index] ? Bus{} : bus_at(block->inputs, block->num_input_buses, index);
    };
    const Buses buses{input(0), input(1), bus_at(block->outputs, block->num_output_buses, 0)};
    automation_.play(core_, buses, buses.output == Bus{} ? 0 : frames, block->input_params);
    if (block->num_output_buses > 0 && block->outputs != nullptr) block->outputs[0].channel_silence_bitset = 0;
    return V3_OK;
  }

  // A host that has yet to send a block may have no other way to bring a value to the state.
  v3_result set_share(v3_param_id id, double share) {
    const std::optional<std::size_t> index = core_.described.index_of(id);
    if (!index || std::isnan(share)) return invalid_argument;
    if (show_share(*index, std::clamp(share, 0.0, 1.0)) && !has_played_)
      core_.set(*index, core_.described.controls[*index].value_at(share));
    return V3_OK;
  }

  v3_result load(v3_bstream** stream) {
    const std::optional<std::vector<double>> values = values_in(stream);
    if (!values) return V3_FALSE;
    core_.set_all(*values);
    show(*values);
    return V3_OK;
  }

  v3_result save(v3_bstream** stream) const {
    const auto write = [stream](void* bytes, std::int64_t size) {
      std::int32_t moved = 0;
      return ask(stream, &v3_bstream::write, bytes, static_cast<std::int32_t>(size), &moved) == V3_OK ? moved : 0;
    };
    return stream != nullptr && write_state(core_, write) ? V3_OK : V3_FALSE;
  }

 private:
  static constexpr std::uint32_t never_told = std::numeric_limits<std::uint32_t>::max();

  static v3_speaker_arrangement speakers_for(std::size_t channels) {
    return channels == 1 ? V3_SPEAKER_M : V3_SPEAKER_L | V3_SPEAKER_R;
  }

  static std::size_t channels_in(v3_speaker_arrangement bus) { return bus == 0 ? 0 : 1 + channels_in(bus & (bus - 1)); }

  static Bus bus_at(const v3_audio_bus_buffers* buses, std::int32_t count, std::size_t index) {
    if (buses == nullptr || static_cast<std::int32_t>(index) >= count) return {};
    return bus_of(buses[index].channel_buffers_32, buses[index].num_channels);
  }

  [[nodiscard]] bool has_bus(std::int32_t media, std::int32_t direction, std::int32_t index) const {
    return index >= 0 && index < bus_count(media, direction);
  }

  [[nodiscard]] v3_speaker_arrangement speakers(std::int32_t direction, std::int32_t index) const {
    return direction == V3_INPUT ? inputs_[static_cast<std::size_t>(index)] : output_;
  }

  Core core_;
  std::array<v3_speaker_arrangement, 2> inputs_;  ///< The main one, and the side-chain.
  v3_speaker_arrangement output_;
  std::array<std::atomic<bool>, 2> input_is_off_{false, true};  ///< A side-chain waits to be activated.
  Vst3Automation automation_;
  double sample_rate_ = 48000;
  std::atomic<std::uint32_t> told_latency_{never_told};
  std::atomic<bool> active_{false};
  std::atomic<bool> processing_{false};
  std::atomic<bool> has_played_{false};  ///< Since processing started.
};

}  // namespace patchfuse::plugin
