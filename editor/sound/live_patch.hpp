#pragma once

#include "editor/sound/audition.hpp"
#include "editor/sound/trials.hpp"

namespace patchfuse::editor {

struct Build {
  int latency = 0;
  double sample_rate = 0;
  double seconds = 0;  ///< How long compiling took.
  bool hears_sidechain = false;

  bool operator==(const Build&) const = default;
};

/// Compiles what is to be heard, in the background, and gives it to a venue together with its trim. It does so twice:
/// first as quickly as it can, and then at full speed and with meters. The second takes over the state of the first.
class LivePatch {
 public:
  LivePatch(const Document& document, const Audition& audition, Venue& venue, Trim& trim, Trials& trials)
      : document_(document), audition_(audition), venue_(venue), trim_(trim), trials_(trials) {}

  /// Another patch has been opened, whose knobs come in with its own code and its own trim.
  void await_own_code(Swapper::Start start);
  void compile_patch();
  /// Compiles what plays again, with meters for the nodes that are shown now.
  void compile_meters();
  void set(std::string_view knob, float value);
  void tick();
  /// `wake` is called on another thread when `tick` has an edit to play.
  void wake_with(std::function<void()> wake) { compiler_.wake_with(std::move(wake)); }
  /// Since the last call.
  ProbeValues take_probe_values();
  [[nodiscard]] bool is_compiling() { return !compiler_.idle(); }
  [[nodiscard]] bool settled() { return compiler_.idle() && finisher_.idle(); }

  /// Whether what is heard is not yet the patch as it stands.
  [[nodiscard]] bool plays_earlier_patch() const;
  /// Both are of the last patch that was valid.
  [[nodiscard]] const std::optional<Build>& build() const { return build_; }
  [[nodiscard]] const std::optional<Patch>& last_good() const { return last_good_; }

  /// Called with the build that a new one has replaced.
  std::function<void(const std::optional<Build>&)> on_built = [](const std::optional<Build>&) {};
  std::function<void()> on_played = [] {};

 private:
  struct Compiled {
    std::shared_ptr<const Patch> patch;
    std::shared_ptr<Processor> processor;
    Build build;
    bool is_valid;  ///< Otherwise it is of the last good patch.
    std::optional<float> trim;
    float most_gain;
  };

  /// What the venue was given last.
  struct Playing {
    std::shared_ptr<const Patch> patch{};
    double sample_rate = 0;
    float trim = 1;
    std::function<void()> add_steady{};  ///< Brings the quick code up to full speed, if no other can take its place.
    bool is_heard = false;               ///< Any swap that is going on is between two compiles of it.
  };

  void take(const Compiled& compiled);
  void take_out_of_date(const Compiled& compiled);
  void play(const Compiled& compiled);
  void offer(Processor& processor, Swapper::Start start);

  const Document& document_;
  const Audition& audition_;
  Venue& venue_;
  Trim& trim_;
  Trials& trials_;
  int generation_ = 0;            ///< Rises when code that is being compiled goes out of date.
  bool awaits_own_code_ = false;  ///< The patch has not compiled since it was opened.
  Swapper::Start start_ = Swapper::Start::at_rest;
  std::map<std::string, float> knobs_;  ///< Where they are now, which code that is being compiled does not know.
  Playing playing_;
  std::optional<Patch> last_good_;
  std::optional<Build> build_;
  Worker compiler_{Worker::Priority::usual};
  Worker finisher_{Worker::Priority::low};  ///< Apart from `compiler_`, so that no rewiring waits for it.
};

}  // namespace patchfuse::editor
