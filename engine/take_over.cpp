// How one runner goes on from where another has got to. Memories are paired by name and channel, so the two images
// may differ in all else: in where things lie, and in how many channels a voice has.
#include <algorithm>
#include <cmath>

#include "engine/image_runner.hpp"

namespace patchfuse {
namespace {

/// One voice's copy of a named memory, at some frame.
template <class Held>
struct MemoryOf {
  Held& workings;
  const NamedMemory& named;
  std::size_t voice;
  std::uint32_t now;

  [[nodiscard]] std::size_t exact(std::uint32_t place) const {
    return static_cast<std::size_t>(workings.exacts[place]);
  }
};
using NewMemory = MemoryOf<Workings>;
using OldMemory = MemoryOf<const Workings>;

/// Finds the frames of a `NamedMemory::Past`, by how much older than its newest they are.
class PastFrames {
 public:
  template <class Held>
  PastFrames(const MemoryOf<Held>& memory, const NamedMemory::Past& past)
      : length(memory.exact(past.frames)),
        lag(memory.exact(past.newest)),
        offset_(memory.exact(past.offset)),
        period_(memory.exact(past.period)),
        newest_(memory.now - 1 - lag),
        dealt_(past.dealt) {}

  /// A trip that straddles the end of a period leaves its last frames in the second copy only.
  [[nodiscard]] float read(const float* lines, std::size_t age) const { return lines[place(age, period_)]; }
  void write(float* lines, std::size_t age, float value) const {
    lines[place(age, 0)] = lines[place(age, period_)] = value;
  }

  void copy_from(const PastFrames& from, const float* old_lines, float* lines) const {
    const std::size_t count = std::min(length, from.length);
    for (std::size_t age = 0; age < count;) {
      const std::size_t run = std::min({count - age, in_a_row(age), from.in_a_row(age)});
      age += run;
      for (const std::size_t copy : {std::size_t{0}, period_})
        std::copy_n(old_lines + from.place(age - 1, from.period_), run, lines + place(age - 1, copy));
    }
  }

  /// Whether any past of its line is older than so many frames. Delays in series share a line.
  [[nodiscard]] bool line_outlasts(std::size_t frames, const Workings& workings) const {
    const auto is_older = [&](const NamedMemory::Past& past) {
      const std::vector<double>& exacts = workings.exacts;
      return past.offset != NamedMemory::absent && exacts[past.offset] == static_cast<double>(offset_) &&
             exacts[past.newest] + exacts[past.frames] > static_cast<double>(frames);
    };
    const auto has_older = [&](const NamedMemory& named) { return std::ranges::any_of(named.pasts, is_older); };
    return period_ > frames && std::ranges::any_of(workings.image.memories, has_older);
  }

  std::size_t length;
  std::size_t lag;  ///< The age of its newest frame in its line.

 private:
  [[nodiscard]] std::size_t place(std::size_t age, std::size_t copy) const {
    const std::size_t index = ((newest_ - age) & (period_ - 1)) + copy;
    const std::size_t plane = (2 * period_ + spare_in_a_line) / quad_parts;
    return offset_ + (dealt_ ? index % quad_parts * plane + index / quad_parts : index);
  }

  /// How many frames, from this one back, lie side by side.
  [[nodiscard]] std::size_t in_a_row(std::size_t age) const {
    return dealt_ ? 1 : ((newest_ - age) & (period_ - 1)) + 1;
  }

  std::size_t offset_;
  std::size_t period_;
  std::size_t newest_;
  bool dealt_;
};

bool have_one_shape(const NamedMemory& a, const NamedMemory& b) {
  return a.states.size() == b.states.size() && a.pasts.size() == b.pasts.size() && a.inserts.size() == b.inserts.size();
}

/// Calls `visit` with each of the new memories, and the old one that means the same, if there is one.
template <class Visit>
void pair_memories(Workings& fresh, std::uint32_t now, const Workings& old, std::uint32_t old_now, Visit visit) {
  const std::size_t old_width = old.image.channels;
  for (const NamedMemory& named : fresh.image.memories) {
    const auto namesakes = std::ranges::equal_range(old.image.memories, named.name, {}, &NamedMemory::name);
    for (std::size_t voice = 0; voice < fresh.voices.size(); ++voice) {
      const std::size_t channel = voice * fresh.image.channels + named.channel;
      const auto twin = std::ranges::find(namesakes, channel % old_width, &NamedMemory::channel);
      const bool has_twin =
          twin != namesakes.end() && channel / old_width < old.voices.size() && have_one_shape(named, *twin);
      visit(NewMemory{fresh, named, voice, now},
            has_twin ? std::optional(OldMemory{old, *twin, channel / old_width, old_now}) : std::nullopt);
    }
  }
}

/// Calls `visit(to, lines, from, old_lines)` for each past that both have a place for.
template <class Visit>
void pair_pasts(const NewMemory& fresh, const OldMemory& old, Visit visit) {
  for (std::size_t i = 0; i < fresh.named.pasts.size(); ++i) {
    if (fresh.named.pasts[i].offset == NamedMemory::absent || old.named.pasts[i].offset == NamedMemory::absent)
      continue;
    visit(PastFrames(fresh, fresh.named.pasts[i]), fresh.workings.voices[fresh.voice].lines.data(),
          PastFrames(old, old.named.pasts[i]), old.workings.voices[old.voice].lines.data());
  }
}

void copy_memory(const NewMemory& fresh, const OldMemory& old) {
  const auto each_pair = [](const std::vector<std::uint32_t>& to, const std::vector<std::uint32_t>& from, auto copy) {
    for (std::size_t i = 0; i < to.size(); ++i) {
      if (to[i] != NamedMemory::absent && from[i] != NamedMemory::absent) copy(to[i], from[i]);
    }
  };
  each_pair(fresh.named.states, old.named.states, [&](std::uint32_t to, std::uint32_t from) {
    fresh.workings.voices[fresh.voice].states[to] = old.workings.voices[old.voice].states[from];
  });
  each_pair(fresh.named.inserts, old.named.inserts, [&](std::uint32_t to, std::uint32_t from) {
    fresh.workings.inserts[to]->take_over(fresh.voice, *old.workings.inserts[from], old.voice);
  });
  pair_pasts(fresh, old, [](const PastFrames& to, float* lines, const PastFrames& from, const float* old_lines) {
    to.copy_from(from, old_lines, lines);
  });
}

/// How long a memory that nothing was copied into may hold sound back.
std::size_t frames_to_fill(const NewMemory& fresh, const std::optional<OldMemory>& old, std::size_t latency) {
  if (!old && !fresh.named.inserts.empty()) return latency;
  const auto length = [](const auto& memory, std::size_t i) {
    const NamedMemory::Past& past = memory.named.pasts[i];
    return past.offset == NamedMemory::absent ? 0 : memory.exact(past.frames);
  };
  std::size_t frames = 0;
  for (std::size_t i = 0; i < fresh.named.pasts.size(); ++i) {
    if (!old || length(*old, i) < length(fresh, i)) frames += length(fresh, i);
  }
  return frames;
}

}  // namespace

int ImageRunner::take_over(const ImageRunner& old) noexcept {
  transport_.start(*this, workings_.knobs);
  const std::size_t latency = latency_;
  std::size_t unfilled = 0;
  pair_memories(workings_, transport_.frame(), old.workings_, old.transport_.frame(),
                [&](const NewMemory& fresh, const std::optional<OldMemory>& twin) {
                  if (twin) copy_memory(fresh, *twin);
                  if (fresh.voice == 0) unfilled += frames_to_fill(fresh, twin, latency);
                });
  return static_cast<int>(std::min(unfilled, latency));
}

void ImageRunner::mend_from(const ImageRunner& old, int frames, int unfilled) noexcept {
  const std::size_t played = frames;
  const float fade = static_cast<float>(std::max(frames - unfilled, 1));
  const auto blend = [&](const PastFrames& to, float* lines, const PastFrames& from, const float* old_lines) {
    if (!to.line_outlasts(played, workings_)) return;  // It has lost the gap already.
    for (std::size_t age = 0; age < std::min(to.length, from.length) && to.lag + age < played; ++age) {
      const float along = std::min(static_cast<float>(to.lag + age) / fade, 1.0F);
      const float old_share = along * along * (3 - 2 * along);  // With no corner at either end.
      to.write(lines, age, std::lerp(to.read(lines, age), from.read(old_lines, age), old_share));
    }
  };
  pair_memories(workings_, transport_.frame(), old.workings_, old.transport_.frame(),
                [&](const NewMemory& fresh, const std::optional<OldMemory>& twin) {
                  if (twin) pair_pasts(fresh, *twin, blend);
                });
}

}  // namespace patchfuse
