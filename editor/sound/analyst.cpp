#include "editor/sound/analyst.hpp"

#include <patchfuse/patchfuse.hpp>

#include "editor/model/commands/message.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

constexpr double longest_plotted_loop = 20;

}  // namespace

Diagnostics Analyst::Bench::faults_of(const Patch& patch, double sample_rate) {
  try {
    Report report(patch.file.string());
    graph = resolve_patch(patch, report);
    report.throw_if_failed();
  } catch (const Error& error) {
    return error.diagnostics();
  }
  return check(patch, {.sample_rate = sample_rate, .channels = 2});
}

void Analyst::analyse() {
  due_ = false;
  const std::optional<Patch> inner = document_.trail().empty() ? std::nullopt : std::optional(document_.patch());
  worker_.start([this, patch = document_.whole(), inner, files = document_.files_version(),
                 sound = venue_.programme().sound, sidechain = sidechain_(), stretch = plotted_, tone = tone_,
                 rate = venue_.sample_rate()]() -> Worker::Result {
    Diagnostics found;
    if (files != std::exchange(bench_.files_version, files)) bench_.analyser = {};
    std::optional<Analysis> analysis;
    try {
      found = bench_.faults_of(patch, rate);
      if (!bench_.excerpt || bench_.sound != sound || bench_.sidechain != sidechain || bench_.stretch != stretch)
        bench_.excerpt = std::make_shared<const Excerpt>(sound, stretch, sidechain);
      bench_.stretch = stretch;
      bench_.sound = sound;
      bench_.sidechain = sidechain;
      if (!has_errors(found)) analysis = bench_.analyser.analyse(patch, bench_.excerpt, tone);
    } catch (const std::exception& error) {
      found.push_back({.message = message_of(error)});
    }
    // Checked alone, an inner patch has its faults on its own nodes.
    const Diagnostics shown = inner ? check(*inner, {.sample_rate = rate, .channels = 2}) : found;
    return [this, shown, failed = has_errors(found), analysis] {
      diagnostics_ = shown;
      has_faults_ = failed;
      if (analysis) analysis_ = analysis;
      if (on_analysed) on_analysed();
    };
  });
}

void Analyst::next_test_tone() {
  const std::map<double, double> next{{101, 997}, {997, 4999}, {4999, 101}};
  tone_.frequency = next.at(tone_.frequency);
  analyse();
}

void Analyst::follow_playhead() {
  const Programme programme = venue_.programme();
  const Stretch repeated = programme.repeated;
  const double now = programme.position;
  Stretch wanted = plotted_;
  if (programme.has_loop && repeated.length() <= longest_plotted_loop) {
    wanted = repeated;
  } else if (!wanted.holds(now) || wanted.from < repeated.from || std::abs(wanted.length() - excerpt_seconds) > 1e-6 ||
             (programme.has_loop && wanted.to > repeated.to + 1e-6)) {
    wanted.from = std::max(std::min(now, repeated.to - excerpt_seconds), repeated.from);
    wanted.to = wanted.from + excerpt_seconds;
  }
  if (wanted != std::exchange(plotted_, wanted)) due_ = true;
}

void Analyst::follow_new_sound() {
  plotted_ = {0, excerpt_seconds};
  follow_playhead();
  analyse();
}

void Analyst::tick() {
  worker_.deliver();
  follow_playhead();
}

void Analyst::start_if_due() {
  if (due_ && worker_.idle()) analyse();
}

bool Analyst::settled() {
  follow_playhead();
  return worker_.idle() && !due_;
}

}  // namespace patchfuse::editor
