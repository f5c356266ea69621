#include "editor/sound/live_patch.hpp"

#include <patchfuse/patchfuse.hpp>

#include "editor/sound/knobs.hpp"

namespace patchfuse::editor {
namespace {

using Clock = std::chrono::steady_clock;

/// Null if the patch is at fault, which the analysis reports.
std::shared_ptr<Processor> try_compiling(const Patch& patch, double sample_rate) {
  try {
    return std::make_shared<Processor>(compile(patch, {.sample_rate = sample_rate, .channels = 2, .quick = true}));
  } catch (const std::exception&) {
    return nullptr;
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

void LivePatch::compile_patch() {
  // A new venue has nothing playing yet, so while the patch is at fault it gets the last good one.
  const std::optional<Patch> fallback = venue_.is_open() && venue_.processors_held() == 0 ? last_good_ : std::nullopt;
  const std::optional<Trim::Request>& request = trim_.request();
  const std::optional<Patch> whole = audition_.summary().empty() ? std::nullopt : std::optional(document_.whole());
  const bool on_a_wire = audition_.is_on_a_wire();
  on_compiling();
  compiler_.start([this, patch = audition_.patch_to_hear(), whole, fallback, request, on_a_wire, gain = trim_.gain(),
                   rate = venue_.sample_rate(), make_trial = request || on_a_wire ? trials_.next() : nullptr,
                   generation = ++generation_]() -> Worker::Result {
    const Clock::time_point start = Clock::now();
    std::shared_ptr<Processor> processor = try_compiling(patch, rate);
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
    return [this, generation, compiled = Compiled{processor, build, valid, trim, most_gain}] {
      generation == generation_ ? take(compiled) : take_out_of_date(compiled);
    };
  });
}

void LivePatch::take(const Compiled& compiled) {
  on_built(std::exchange(build_, compiled.build));
  if (compiled.is_valid) last_good_ = document_.whole();
  if (compiled.is_valid) awaits_own_code_ = false;
  if (compiled.trim) trim_.take_measured(*compiled.trim);
  play(compiled);
}

// A drag can outrun the compiler, and must be heard all the same.
void LivePatch::take_out_of_date(const Compiled& compiled) {
  if (document_.in_gesture() && !awaits_own_code_ && compiled.build.sample_rate == venue_.sample_rate()) play(compiled);
}

// Only a processor that replaces this one puts its job out of date. A patch with errors does not, as this one plays on.
void LivePatch::play(const Compiled& compiled) {
  if (!venue_.is_open()) return;
  Processor& processor = *compiled.processor;
  if (!awaits_own_code_) set_knobs(processor, knobs_of(document_.whole()));
  const std::function<void()> job = steady_of ? steady_of(processor) : nullptr;
  venue_.play(std::move(processor), std::min(trim_.gain(), compiled.most_gain));
  on_played();
  finisher_.start([job]() -> Worker::Result {
    try {
      if (job) job();
      return {};
    } catch (const std::exception&) {
      return {};  // The quick code plays on, and sounds the same.
    }
  });
}

void LivePatch::set(std::string_view knob, float value) {
  if (!awaits_own_code_) venue_.set(knob, value);
}

bool LivePatch::plays_earlier_patch() const {
  return venue_.playing() && venue_.processors_held() > (awaits_own_code_ ? 0U : 1U);
}

}  // namespace patchfuse::editor
