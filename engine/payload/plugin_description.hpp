#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

// What a plug-in says of itself. An export writes it, and the wrappers read it.
namespace patchfuse::plugin {

/// A `level` is a plain factor, which also shows and takes dB.
enum class Kind { number, level, toggle };

/// How a song that lacks a control's id may know it.
struct Lineage {
  bool is_stated = false;      ///< The patch states its symbol, so that id means this control and no other.
  std::uint32_t knob = 0;      ///< From the knob's name in the patch.
  std::uint32_t numbered = 0;  ///< Its id in earlier releases, which numbered the names that collide.
  bool has_alias = false;      ///< A hash has replaced that number, and the control answers to both.
};

struct Control {
  std::uint32_t id;  ///< From its symbol, so it outlasts a change to the other controls.
  std::string_view name;
  std::string_view unit;
  Kind kind;
  double initial;
  double minimum;
  double maximum;
  bool by_ratio = false;         ///< Equal turns multiply it by equal factors.
  bool glides_by_ratio = false;  ///< So do equal times, in the engine.
  Lineage lineage{};

  [[nodiscard]] double held(double value) const {
    if (std::isnan(value)) return initial;
    if (kind == Kind::toggle) return value >= 0.5 ? 1 : 0;
    return std::clamp(value, minimum, maximum);
  }

  /// A share runs from 0 to 1.
  [[nodiscard]] double value_at(double share) const {
    return held(by_ratio ? minimum * std::pow(maximum / minimum, share) : minimum + share * (maximum - minimum));
  }

  [[nodiscard]] double share_of(double value) const {
    if (!(minimum < maximum)) return 0;
    return by_ratio ? std::log(held(value) / minimum) / std::log(maximum / minimum)
                    : (held(value) - minimum) / (maximum - minimum);
  }
};

/// A host lists the mono and the stereo form as two plug-ins.
struct ChannelForm {
  const char* id;
  const char* name;
  std::size_t channels;
  std::array<std::uint32_t, 4> hashed_id;
};

struct Description {
  const char* vendor = "";
  const char* version = "";
  const char* about = "";
  bool has_sidechain = false;
  double tail_seconds = 0;           ///< Beyond the latency. It may be infinite.
  std::vector<ChannelForm> forms{};  ///< Stereo, and then mono if the patch has it. A damaged plug-in has none.
  std::vector<Control> controls{};   ///< The knobs, and then the bypass.
  const char* notices = "";          ///< Of the code of others that the plug-in holds.

  [[nodiscard]] std::size_t bypass() const { return controls.size() - 1; }

  [[nodiscard]] std::optional<std::size_t> index_of(std::uint32_t id) const {
    for (std::size_t i = 0; i < controls.size(); ++i) {
      if (controls[i].id == id || (controls[i].lineage.has_alias && controls[i].lineage.numbered == id)) return i;
    }
    return std::nullopt;
  }

  [[nodiscard]] const Control* find(std::uint32_t id) const {
    const std::optional<std::size_t> index = index_of(id);
    return index ? &controls[*index] : nullptr;
  }

  [[nodiscard]] std::vector<double> initial_values() const {
    std::vector<double> values(controls.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = controls[i].initial;
    return values;
  }
};

/// Of the plug-in that this code is in.
const Description& description();

}  // namespace patchfuse::plugin
