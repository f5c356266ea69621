#pragma once

#include <cstring>

#include "plugin/common/plugin_core.hpp"

// What a song keeps of a plug-in, in little-endian words of 8 bytes: a tag, two words that say whose state it is, a
// count, and then each control's key and plain value. A key has the control's id in its low half. Its high half
// stands for the knob's name, or is 0 in a song from an earlier release. A layout that this code would misread must
// have another tag.
namespace patchfuse::plugin {

using StateHeading = std::array<std::uint64_t, 3>;

/// The mono and stereo forms take each other's state.
inline StateHeading state_heading() {
  constexpr std::uint64_t tag = 0x3130657375666670;  // "pffuse01"
  const std::array<std::uint32_t, 4>& id = description().forms.front().hashed_id;
  return {tag, std::uint64_t{id[0]} << 32U | id[1], std::uint64_t{id[2]} << 32U | id[3]};
}

/// `move(bytes, size)` reads or writes, and gives how many it moved. A host's stream may move few at a time.
template <class Move>
bool move_all(Move& move, unsigned char* bytes, std::int64_t size) {
  for (std::int64_t done = 0; done < size;) {
    const std::int64_t moved = move(bytes + done, size - done);
    if (moved <= 0) return false;
    done += moved;
  }
  return true;
}

template <class Write>
bool write_state(const Core& core, Write write) {
  const std::vector<Control>& controls = core.described.controls;
  std::vector<unsigned char> bytes;
  const auto add = [&bytes](std::uint64_t word) {
    for (unsigned shift = 0; shift < 64; shift += 8) bytes.push_back(static_cast<unsigned char>(word >> shift));
  };
  for (const std::uint64_t word : state_heading()) add(word);
  add(controls.size());
  for (std::size_t i = 0; i < controls.size(); ++i) {
    const double value = core.value(i);
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    add(std::uint64_t{controls[i].lineage.knob} << 32U | controls[i].id);
    add(bits);
  }
  return move_all(write, bytes.data(), static_cast<std::int64_t>(bytes.size()));
}

struct SavedValue {
  std::uint32_t id;
  std::uint32_t knob;
  double value;
};

/// From the best claim to the weakest. A knob's name counts before an id that nobody chose, because such an id can pass
/// to another knob when names collide.
enum class Claim { stated_id, knob, id };

inline bool has_claim(const Control& control, const SavedValue& saved, Claim claim) {
  if (claim != Claim::knob) return saved.id == control.id && (claim == Claim::id || control.lineage.is_stated);
  return saved.knob == 0 ? saved.id == control.lineage.numbered : saved.knob == control.lineage.knob;
}

/// Each saved value goes to one control at most.
inline std::vector<double> values_from(std::vector<SavedValue> saved) {
  const std::vector<Control>& controls = description().controls;
  std::vector<double> values = description().initial_values();
  std::vector<bool> is_found(controls.size());
  for (const Claim claim : {Claim::stated_id, Claim::knob, Claim::id}) {
    for (std::size_t i = 0; i < controls.size(); ++i) {
      const auto is_its = [&](const SavedValue& each) { return has_claim(controls[i], each, claim); };
      const auto own = is_found[i] ? saved.end() : std::find_if(saved.begin(), saved.end(), is_its);
      if (own == saved.end()) continue;
      values[i] = controls[i].held(own->value);
      is_found[i] = true;
      saved.erase(own);
    }
  }
  return values;
}

/// A value for each control, or nothing if the state is cut short or is not ours. A control that it lacks gets its
/// default, and one that we lack is passed over.
template <class Read>
std::optional<std::vector<double>> read_state(Read read) {
  const auto next = [&read]() -> std::optional<std::uint64_t> {
    std::array<unsigned char, 8> bytes{};
    if (!move_all(read, bytes.data(), 8)) return std::nullopt;
    std::uint64_t word = 0;
    for (unsigned i = 0; i < 8; ++i) word |= std::uint64_t{bytes[i]} << (8 * i);
    return word;
  };
  for (const std::uint64_t word : state_heading()) {
    if (next() != word) return std::nullopt;
  }
  const std::optional<std::uint64_t> count = next();
  constexpr std::uint64_t most_controls = 1U << 20U;
  if (!count || *count > most_controls) return std::nullopt;
  std::vector<SavedValue> saved;
  for (std::uint64_t i = 0; i < *count; ++i) {
    const std::optional<std::uint64_t> key = next();
    const std::optional<std::uint64_t> bits = next();
    if (!key || !bits) return std::nullopt;
    double value = 0;
    std::memcpy(&value, &*bits, sizeof value);
    saved.push_back({static_cast<std::uint32_t>(*key), static_cast<std::uint32_t>(*key >> 32U), value});
  }
  return values_from(std::move(saved));
}

}  // namespace patchfuse::plugin
