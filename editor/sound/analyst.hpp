#pragma once

#include "core/graph/graph.hpp"
#include "editor/model/document/document.hpp"
#include "editor/sound/analysis.hpp"
#include "editor/sound/venue.hpp"
#include "editor/sound/worker.hpp"

namespace patchfuse::editor {

/// Finds a document's faults and the data for its plots, on a thread of its own.
class Analyst {
 public:
  using Sidechain = std::function<std::optional<Sound>()>;

  Analyst(const Document& document, const Venue& venue, Sidechain sidechain)
      : document_(document), venue_(venue), sidechain_(std::move(sidechain)) {}

  void analyse();
  /// Leaves it to `start_if_due`, which copies the patch only once the thread is free.
  void analyse_soon() { due_ = true; }
  void start_if_due();
  /// Another patch is shown.
  void forget_diagnostics() { diagnostics_.clear(); }
  void follow_new_sound();
  /// Moves the harmonics plot on to a low, a middle or a high tone.
  void next_test_tone();
  void tick();
  [[nodiscard]] bool settled();

  /// What the plots are of: the loop if it is short, and otherwise five seconds that hold the playhead.
  [[nodiscard]] Stretch plotted() const { return plotted_; }
  /// Of the patch that is shown, which may be one inside the whole.
  [[nodiscard]] const Diagnostics& diagnostics() const { return diagnostics_; }
  /// Whether the whole has errors.
  [[nodiscard]] bool has_faults() const { return has_faults_; }
  /// Of the last patch that was valid.
  [[nodiscard]] const std::optional<Analysis>& analysis() const { return analysis_; }

  /// Called when the diagnostics or the analysis are new.
  std::function<void()> on_analysed;

 private:
  /// What only the analysing thread touches.
  struct Bench {
    Diagnostics faults_of(const Patch& patch, double sample_rate);

    Graph graph;  ///< A file stays decoded while a graph holds it, even if the patch does not compile.
    Analyser analyser;
    int files_version = 0;
    Sound sound;
    std::optional<Sound> sidechain;
    Stretch stretch;
    std::shared_ptr<const Excerpt> excerpt;
  };

  void follow_playhead();

  const Document& document_;
  const Venue& venue_;
  Sidechain sidechain_;
  TestTone tone_;
  Stretch plotted_{0, excerpt_seconds};
  bool due_ = false;
  Diagnostics diagnostics_;
  bool has_faults_ = false;
  std::optional<Analysis> analysis_;
  Bench bench_;
  Worker worker_{Worker::Priority::low};
};

}  // namespace patchfuse::editor
