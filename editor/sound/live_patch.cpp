#include "editor/sound/live_patch.hpp"

#include "editor/sound/metering.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

using Clock = std::chrono::steady_clock;

/// Null if the patch is at fault, which the analysis reports.
std::shared_ptr<Processor> try_compiling(const Patch& patch, double sample_rate) {
  try {
    return std::make_shared<Processor>(compile_quickly(patch, sample_rate));
  } catch (const std::exception&) {
    return nullptr;
  }
}

/// Null also if there is no room for the meters.
std::shared_ptr<Processor> try_metering(const Patch& patch, const Trail& trail, double sample_rate, Kernels kernels) {
  try {
    return std::make_shared<Processor>(compile_with_meters(patch, trail, sample_rate, kernels));
  } catch (const std::exception&) {
    return nullptr;
  }
}

void try_speeding_up(const std::function<void()>& add_steady) {
  try {
    add_steady();
  } catch (const std::exception&) {
    return;  // The quick code plays on, and sounds the same.
  }
}

/// The processor runs what is heard. While that is not the whole patch, the whole is compiled and measured.
float try_measuring(const Trim::Request& request, Processor& processor, const std::optional<Patch>& whole,
                    const Trials::Maker& make_trial) {
  try {
    const TrialSound sound = make_trial();
    const std::shared_ptr<Processor> own = whole ? try_compiling(*whole, sound.sample_rate) : nullptr;
    return Trim::measure(request, own ? *own : processor, sound);
  } catch (const std::exception&) {
    return request.gain;  // The analysis reports a sound that cannot be read.
  }
}

}  // namespace

void LivePatch::await_own_code(Swapper::Start start) {
  awaits_own_code_ = true;
  knobs_.clear();
  if (start == Swapper::Start::at_rest) start_ = start;
}

void LivePatch::compile_patch() {
  // A new venue has nothing playing yet, so while the patch is at fault it gets the last good one.
  const std::optional<Patch> fallback = venue_.is_open() && venue_.processors_held() == 0 ? last_good_ : std::nullopt;
  const std::optional<Trim::Request>& request = trim_.request();
  const std::optional<Patch> whole = audition_.summary().empty() ? std::nullopt : std::optional(document_.whole());
  const bool on_a_wire = audition_.is_on_a_wire();
  // A drag may leave no time for the second compile.
  const std::optional<Trail> metered = document_.in_gesture() ? std::optional(document_.trail()) : std::nullopt;
  compiler_.start([this, patch = std::make_shared<const Patch>(audition_.patch_to_hear()), whole, fallback, request,
                   on_a_wire, metered, gain = trim_.gain(), rate = venue_.sample_rate(),
                   make_trial = request || on_a_wire ? trials_.next() : nullptr,
                   generation = ++generation_]() -> Worker::Result {
    const Clock::time_point start = Clock::now();
    std::shared_ptr<Processor> processor =
        metered ? try_metering(*patch, *metered, rate, Kernels::general_only) : nullptr;
    if (!processor) processor = try_compiling(*patch, rate);
    const bool valid = processor != nullptr;
    if (!valid && fallback) processor = try_compiling(*fallback, rate);
    if (!processor) return {};
    const Build build{processor->latency(), rate, std::chrono::duration<double>(Clock::now() - start).count(),
                      processor->has_sidechain()};
    const std::optional<float> trim =
        valid && request ? std::optional(try_measuring(*request, *processor, whole, make_trial)) : std::nullopt;
    // A wire may be far hotter than the patch's output.
    const float most_gain =
        valid && on_a_wire ? try_measuring({whole, trim.value_or(gain)}, *processor, {}, make_trial) : HUGE_VALF;
    const Compiled compiled{
        valid ? patch : std::make_shared<const Patch>(*fallback), processor, build, valid, trim, most_gain};
    return [this, generation, compiled] { generation == generation_ ? take(compiled) : take_out_of_date(compiled); };
  });
}

void LivePatch::take(const Compiled& compiled) {
  if (compiled.is_valid) awaits_own_code_ = false;
  if (compiled.trim) trim_.take_measured(*compiled.trim);
  const std::optional<Build> before = std::exchange(build_, compiled.build);
  play(compiled);
  if (compiled.is_valid) last_good_ = document_.whole();
  on_built(before);
}

// A drag can outrun the compiler, and must be heard all the same.
void LivePatch::take_out_of_date(const Compiled& compiled) {
  if (document_.in_gesture() && !awaits_own_code_ && compiled.build.sample_rate == venue_.sample_rate()) play(compiled);
}

void LivePatch::play(const Compiled& compiled) {
  if (!venue_.is_open()) return;
  playing_ = {compiled.patch, compiled.build.sample_rate, std::min(trim_.gain(), compiled.most_gain),
              compile_steady(*compiled.processor)};
  offer(*compiled.processor, start_);
  if (compiled.is_valid) start_ = Swapper::Start::where_the_last_is;
  on_played();
  compile_meters();
}

void LivePatch::offer(Processor& processor, Swapper::Start start) {
  if (!awaits_own_code_) {
    for (const auto& [knob, value] : knobs_) processor.set(knob, value);
  }
  venue_.play(std::move(processor), playing_.trim, start);
}

// Only a processor that replaces this one puts the job out of date. A patch with errors does not, as this one plays on.
void LivePatch::compile_meters() {
  if (!playing_.patch || awaits_own_code_) return;
  finisher_.start([this, playing = playing_, trail = document_.trail()]() -> Worker::Result {
    const std::shared_ptr<Processor> processor =
        try_metering(*playing.patch, trail, playing.sample_rate, Kernels::both);
    if (!processor) {
      try_speeding_up(playing.add_steady);
      return {};
    }
    return [this, processor, patch = playing.patch, rate = playing.sample_rate] {
      if (patch != playing_.patch || rate != venue_.sample_rate()) return;
      if (awaits_own_code_) return;  // Its knobs are no longer known.
      playing_.is_heard = true;
      offer(*processor, Swapper::Start::where_the_last_is);
    };
  });
}

void LivePatch::set(std::string_view knob, float value) {
  knobs_[std::string(knob)] = value;
  if (!awaits_own_code_) venue_.set(knob, value);
}

// The meters wait until every edit is heard, since their swap would hold up its own.
void LivePatch::tick() {
  compiler_.deliver();
  if (!is_compiling() && (awaits_own_code_ || !plays_earlier_patch())) finisher_.deliver();
}

ProbeValues LivePatch::take_probe_values() {
  ProbeValues values = venue_.take_probe_values();
  if (awaits_own_code_) values.clear();  // They are of another patch, whose nodes may have the same names.
  return values;
}

bool LivePatch::plays_earlier_patch() const {
  if (!venue_.playing()) return false;
  return awaits_own_code_ ? venue_.processors_held() > 0 : !playing_.is_heard && venue_.processors_held() > 1;
}

}  // namespace patchfuse::editor
