#include "editor/sound/trials.hpp"

namespace patchfuse::editor {

Trials::Maker Trials::next() {
  const double rate = venue_.sample_rate();
  const Programme programme = venue_.programme();
  const TrialSound played = std::holds_alternative<LiveInput>(programme.sound)
                                ? TrialSound{rate, gauges_.recent(&Moment::input), gauges_.recent(&Moment::sidechain)}
                                : TrialSound();
  const Stretch plotted = analyst_.plotted();
  tried_ = venue_.overview().loud_enough({plotted.from, std::min(plotted.to, plotted.from + trial_seconds)},
                                         programme.repeated);
  return [played, rate, stretch = tried_, sound = programme.sound, sidechain = programme.sidechain] {
    if (!played.input.empty() && !is_too_quiet(played)) return TrialSound(played);
    const TrialSound own = trial_sound(Excerpt(sound, stretch, sidechain), rate);
    return is_too_quiet(own) ? trial_sound(Excerpt(Demo::guitar, {0, excerpt_seconds}, sidechain), rate) : own;
  };
}

bool Trials::finds_a_better_part() {
  const Overview& overview = venue_.overview();
  return overview.is_whole() && std::exchange(awaits_overview_, false) &&
         overview.loud_enough(tried_, venue_.programme().repeated) != tried_;
}

}  // namespace patchfuse::editor
