#pragma once

#include <patchfuse/processor.hpp>

#include <functional>
#include <map>

#include "editor/sound/overview.hpp"
#include "editor/sound/sound.hpp"
#include "engine/live/swapper.hpp"

namespace patchfuse::editor {

/// What goes into the patch. A venue whose sound comes from outside has the live input, with no loop or position.
struct Programme {
  Sound sound;
  std::optional<Sound> sidechain{};
  bool has_loop = false;
  Stretch repeated{};  ///< The loop, or else the whole sound.
  double position = 0;
};

/// The largest value that each probe has seen, by its name. One that has not run is left out.
using ProbeValues = std::map<std::string, float>;

/// Where the patch is heard, such as a sound card, or a plug-in in a host. Only values pass through it, so the audio
/// may run in another process. All of it is for one thread.
class Venue {
 public:
  Venue() = default;
  Venue(const Venue&) = delete;
  Venue& operator=(const Venue&) = delete;
  virtual ~Venue() = default;

  virtual void tick() = 0;
  [[nodiscard]] virtual bool is_opening() const = 0;
  /// While it is not, it drops what it is given.
  [[nodiscard]] virtual bool is_open() const = 0;
  /// What patches are to be compiled for, open or not.
  [[nodiscard]] virtual double sample_rate() const = 0;
  [[nodiscard]] virtual bool playing() const = 0;

  /// The processor has two channels, and is faded in together with its trim.
  virtual void play(Processor processor, float trim, Swapper::Start start) = 0;
  virtual void set(std::string_view knob, float value) = 0;
  /// How many it has been given and not yet let go of.
  [[nodiscard]] virtual std::size_t processors_held() = 0;

  /// From the newest processor, since the last call.
  virtual ProbeValues take_probe_values() = 0;
  /// What has gone into the patch and come out since the last call.
  virtual std::vector<Moment> take_moments() = 0;
  [[nodiscard]] virtual std::size_t moments_waiting() const = 0;
  [[nodiscard]] virtual Programme programme() const = 0;
  /// For the live input, it is of the sound that stands in for it.
  [[nodiscard]] virtual const Overview& overview() const = 0;

  /// Called when it has opened, maybe at another rate, and holds no processor.
  std::function<void()> on_opened = [] {};
  std::function<void()> on_new_sound = [] {};
};

}  // namespace patchfuse::editor
