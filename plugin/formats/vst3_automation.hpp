#pragma once

#include <travesty/audio_processor.h>

#include "plugin/common/plugin_core.hpp"
#include "plugin/formats/vst3_support.hpp"

namespace patchfuse::plugin {

/// One control's points in a block. They are the corners of a line, which starts from the control's last value at
/// frame -1, and is flat after the last of them.
class Vst3Line {
 public:
  Vst3Line() = default;
  Vst3Line(v3_param_value_queue** points, std::size_t control, double share)
      : points_(points),
        control_(control),
        count_(ask(points, &v3_param_value_queue::get_point_count)),
        from_{-1, share} {
    read_next();
  }

  /// Gives the control its value for a frame of a block. The result is the next frame at which it needs one.
  std::int64_t apply(Core& core, std::int64_t frame, std::int64_t frames) {
    const Control& control = core.described.controls[control_];
    const auto slopes = [&] {
      return to_.time != never && to_.time > from_.time + 1 && to_.share != from_.share && control.kind != Kind::toggle;
    };
    // A slope that reaches the last frame is likely to go on in the next block, so it has no corner before `finish`.
    const auto corner = [&] { return slopes() && to_.time == frames - 1 ? frames : to_.time; };
    bool has_passed = false;
    for (; corner() <= frame; has_passed = true) {
      from_ = to_;
      read_next();
    }
    if (!slopes()) {
      if (has_passed) core.set(control_, control.value_at(from_.share));
      return corner();
    }
    const double part = static_cast<double>(frame - from_.time) / static_cast<double>(to_.time - from_.time);
    core.follow(control_, from_.share + (to_.share - from_.share) * part);
    return std::min(corner(), frame + Core::following_step);
  }

  /// Takes the points that are left.
  void finish(Core& core) { apply(core, never - 1, 0); }

 private:
  static constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();

  struct Point {
    std::int64_t time = never;
    double share = 0;
  };

  void read_next() {
    for (to_ = {}; to_.time == never && taken_ < count_; ++taken_) {
      std::int32_t offset = 0;
      double share = 0;
      if (ask(points_, &v3_param_value_queue::get_point, taken_, &offset, &share) == V3_OK && !std::isnan(share))
        to_ = {std::max(offset, 0), std::clamp(share, 0.0, 1.0)};
    }
  }

  v3_param_value_queue** points_ = nullptr;
  std::size_t control_ = 0;
  std::int32_t count_ = 0;
  std::int32_t taken_ = 0;
  Point from_;
  Point to_;
};

class Vst3Automation {
 public:
  /// The block is cut wherever any control needs a new value.
  void play(Core& core, const Buses& buses, std::int64_t frames, v3_param_changes** changes) {
    const std::size_t open = open_lines(core, changes);
    for (std::int64_t done = 0; done < frames;) {
      std::int64_t next = frames;
      for (std::size_t i = 0; i < open; ++i) next = std::min(next, lines_[i].apply(core, done, frames));
      core.process(buses, static_cast<std::size_t>(done), static_cast<std::size_t>(next));
      done = next;
    }
    for (std::size_t i = 0; i < open; ++i) lines_[i].finish(core);
  }

 private:
  std::size_t open_lines(const Core& core, v3_param_changes** changes) {
    std::size_t open = 0;
    const std::int32_t count = changes == nullptr ? 0 : ask(changes, &v3_param_changes::get_param_count);
    for (std::int32_t i = 0; i < count && open < lines_.size(); ++i) {
      v3_param_value_queue** points = ask(changes, &v3_param_changes::get_param_data, i);
      const std::optional<std::size_t> index =
          points == nullptr ? std::nullopt : core.described.index_of(ask(points, &v3_param_value_queue::get_param_id));
      if (index) lines_[open++] = {points, *index, core.described.controls[*index].share_of(core.value(*index))};
    }
    return open;
  }

  std::vector<Vst3Line> lines_ = std::vector<Vst3Line>(description().controls.size());
};

}  // namespace patchfuse::plugin
