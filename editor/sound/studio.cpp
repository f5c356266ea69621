#include "editor/sound/studio.hpp"

#include "editor/sound/knobs.hpp"

namespace patchfuse::editor {

Studio::Studio(Document& document, Venue& venue) : document_(document), venue_(venue) {
  document.listen([this](Change change) { follow(change); });
  venue.on_opened = [this] {
    gauges = Gauges(venue_.sample_rate());
    live.compile_patch();
    analyst.analyse();  // The rate may be new.
  };
  venue.on_new_sound = [this] { follow_new_sound(); };
  audition.on_changed = [this] {
    live.compile_patch();
    on_auditioned();
  };
  // Only compiling finds a side-chain inside another patch.
  live.on_built = [this](const std::optional<Build>& before) {
    if (venue_.programme().sidechain && takes_sidechain() != takes_sidechain_with(before)) analyst.analyse();
  };
  live.on_played = [this] {
    nodes_.start_afresh();
    restart(gauges.output);
  };
  follow(Change::opened);
}

void Studio::follow(Change change) {
  if (change == Change::selected) return;
  if (change == Change::turned) return follow_knobs();
  const bool opened = change == Change::opened;
  const bool replaced = opened || change == Change::navigated;
  const std::string structure = concat(document_.files_version(), structure_of(document_.whole()));
  const bool rewired = structure != std::exchange(structure_, structure);
  if (opened) live.await_own_code(swapping_ ? Swapper::Start::where_the_last_is : Swapper::Start::at_rest);
  if (opened && !swapping_) {
    trim_.start_afresh();
    audition.clear();
  }
  if (rewired) audition.drop_what_is_gone();
  if (rewired || opened) live.compile_patch();
  if (replaced) {
    analyst.forget_diagnostics();
    nodes_.clear();
  }
  if (document_.trail() != std::exchange(metered_, document_.trail())) live.compile_meters();
  const std::vector<KnobValue> knobs = knobs_of(document_.whole());
  set_knobs(live, knobs);
  std::string sound_of_it = structure;
  for (const KnobValue& knob : knobs) sound_of_it += concat(" ", knob.value);
  const bool sounds_different = sound_of_it != std::exchange(analysed_, sound_of_it);
  if (sounds_different && !opened) note_edit();
  if (sounds_different || replaced) rewired && !replaced ? analyst.analyse_soon() : analyst.analyse();
}

void Studio::follow_knobs() {
  set_knobs(live, document_.turned());
  analysed_.clear();
  analyst.analyse_soon();
  restart(gauges.output);
}

void Studio::note_edit() {
  trim_.note_edit();
  nodes_.start_afresh();
  restart(gauges.output);
}

void Studio::restart(Meter& meter) const {
  constexpr double swap_seconds = 0.3;
  if (!venue_.playing() || !venue_.is_open()) return meter.reset();
  // What still waits to be measured is of the old sound too.
  const double frames = static_cast<double>(venue_.moments_waiting()) + live.build().value_or(Build()).latency;
  meter.reset_in(swap_seconds + frames / venue_.sample_rate());
}

void Studio::follow_new_sound() {
  gauges.forget_recent();
  restart(gauges.input);
  restart(gauges.output);
  analyst.follow_new_sound();
  trials.note_new_sound();
  trim_.is_on() ? set_trimming(true) : trim_.note_edit();
}

void Studio::set_trimming(bool on) {
  trim_.set_on(on);
  live.compile_patch();
}

void Studio::keep_loudness_of(const Patch& before) {
  trim_.keep_loudness_of(before);
  live.compile_patch();
}

void Studio::swap_to(Document::Session other) {
  const std::optional<Patch>& last_good = live.last_good();
  trim_.swap_from(last_good && analyst.has_faults() ? *last_good : document_.whole());
  swapping_ = true;
  document_.resume(std::move(other));
  swapping_ = false;
}

bool Studio::takes_sidechain_with(const std::optional<Build>& build) const {
  const auto gives_it = [](const Face& face) { return face.channel_use() == ChannelUse::sidechain; };
  return (build && build->hears_sidechain) || std::ranges::any_of(document_.diagram().faces, gives_it);
}

std::optional<Sound> Studio::sidechain() const {
  return takes_sidechain() ? venue_.programme().sidechain : std::nullopt;
}

void Studio::measure() {
  const std::vector<Moment> moments = venue_.take_moments();
  if (!moments.empty() && venue_.playing()) gauges.add(moments);
  nodes_.add(live.take_probe_values());
  if (!venue_.playing()) nodes_.clear();
}

void Studio::tick() {
  venue_.tick();
  live.tick();
  analyst.tick();
  // An edit is heard sooner if its compile has the processor to itself. A drag may never stop compiling.
  if (!live.is_compiling() || document_.in_gesture()) analyst.start_if_due();
  if (trials.finds_a_better_part() && trim_.is_on()) set_trimming(true);
  measure();
}

bool Studio::settled() { return analyst.settled() && !venue_.is_opening() && live.settled(); }

}  // namespace patchfuse::editor
