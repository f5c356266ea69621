#include "jit/loop/lines.hpp"

#include <deque>

#include "engine/image.hpp"

namespace patchfuse {
namespace {

/// Gives the addresses of a line's frames, counted from `delay` frames before the trip's first. Places wrap only from
/// one outermost trip to the next, so that all who share a trip agree on where its frames are.
class Cursor {
 public:
  enum class Copy { first, second };

  Cursor(Trip& trip, LineId line, Copy copy, Item delay)
      : code_(trip.code),
        line_(trip.storage.lines.at(line)),
        period_(trip.control(line_.period, Type::index)),
        offset_(trip.control(line_.offset, Type::index)),
        place_(code_.low_bits(trip.now(), period_) + trip.span.inside),
        mirror_(copy == Copy::second ? period_ : code_.index(0)) {
    // A fixed delay stays out of the variable part of an address, so that all such taps share that part.
    if (delay.constant()) {
      fixed_delay_ = static_cast<int>(*delay.constant());
    } else {
      place_ = place_ + mirror_ - delay;
      mirror_ = code_.index(0);
    }
  }

  Cursor(Trip& trip, const Value& tap)
      : Cursor(trip, tap.line(), Copy::second, trip.control(tap.args[0], Type::index)) {}

  /// The frames that follow it in memory are its neighbours in time, or every fourth if the line is dealt.
  [[nodiscard]] Address frame(int ahead) const {
    const int distance = ahead - fixed_delay_;
    if (!line_.dealt) return {{Memory::lines}, place_ + mirror_ + offset_ + distance};
    const int phase = (distance % quad_parts + quad_parts) % quad_parts;
    const int rows = (distance - phase) / quad_parts;
    constexpr int spare_in_a_plane = spare_in_a_line / quad_parts;
    const Item plane = code_.low_bits(place_ + phase, code_.index(quad_parts));
    const Item plane_size = code_.shift_down(period_, 1) + spare_in_a_plane;
    const Item in_planes = code_.named(plane * plane_size + code_.shift_down(place_ + phase, 2), "place");
    return {{Memory::lines}, in_planes + code_.shift_down(mirror_, 2) + offset_ + rows};
  }

 private:
  Builder& code_;
  const PlacedLine& line_;
  Item period_;
  Item offset_;
  Item place_;
  Item mirror_;
  int fixed_delay_ = 0;
};

bool is_in_planes(const Trip& trip, LineId line) {
  return trip.storage.lines.at(line).dealt && trip.span.shape != Type::exact;
}

/// Planes are read and written a quad at a time. A trip of one vector wants only the first of its frames.
Item from_dealt(Trip& trip, const Items& parts) {
  const Item quad = trip.code.join(parts);
  return trip.span.shape == Type::quad ? quad : trip.code.parts(trip.code.to_time(quad)).front();
}

Items dealt_parts(Trip& trip, ValueId id) {
  if (trip.span.shape == Type::quad) return trip.by_lane(id);
  return trip.code.parts(trip.code.to_dealt(trip.code.join(Items(quad_parts, trip.frames_of(id, Layout::time)))));
}

/// A FIR part of the way through its taps. With X[m] for the vector of frames m, m + 4, m + 8 and so on, tap k adds
/// weight·(front[p − k] + back[p − (n − 1) + k]) to part p. So each tap needs just one new vector from each end.
struct Folding {
  std::deque<Item> front{};              ///< For parts 1 to 3.
  std::deque<Item> back{};               ///< For parts 0 to 2.
  std::deque<std::optional<Item>> sums;  ///< One for each part, or two that take turns so that neither waits.

  void add_tap(Item weight, Item older, Item newer) {
    front.push_front(older);
    back.push_back(newer);
    for (int part = 0; part < quad_parts; ++part) {
      sums.emplace_back(multiply_add(weight, front[part] + back[part], sums.front()));
      sums.pop_front();
    }
    front.pop_back();
    back.pop_front();
  }

  [[nodiscard]] Items variables() const {
    Items all(front.begin(), front.end());
    all.insert(all.end(), back.begin(), back.end());
    for (const std::optional<Item>& sum : sums) all.push_back(*sum);
    return all;
  }

  void take(const Items& variables) {
    auto next = variables.begin();
    for (Item& item : front) item = *next++;
    for (Item& item : back) item = *next++;
    for (std::optional<Item>& sum : sums) sum = *next++;
  }
};

/// For more taps than this, a loop saves more time in compiling than it costs in running.
constexpr int most_unrolled_taps = 7;

}  // namespace

Layout layout_of(const PlacedLine& placed) { return placed.dealt ? Layout::dealt : Layout::time; }

void write_line(Trip& trip, LineId line, ValueId source) {
  const bool in_planes = is_in_planes(trip, line);
  const Items pieces = in_planes ? dealt_parts(trip, source) : Items{trip.frames_of(source, Layout::time)};
  for (const Cursor::Copy copy : {Cursor::Copy::first, Cursor::Copy::second}) {
    const Cursor cursor(trip, line, copy, trip.code.index(0));
    for (int piece = 0; piece < std::ssize(pieces); ++piece) trip.store(cursor.frame(piece), pieces[piece]);
  }
}

Item read_tap(Trip& trip, const Value& tap) {
  const Cursor cursor(trip, tap);
  if (!is_in_planes(trip, tap.line())) return trip.load(cursor.frame(0));
  Items parts;
  for (int part = 0; part < quad_parts; ++part) parts.push_back(trip.load_once(Type::vector, cursor.frame(part)));
  return from_dealt(trip, parts);
}

Item run_fir(Trip& trip, const Value& fir) {
  Builder& code = trip.code;
  const std::vector<double>& taps = trip.program.tables[fir.table];
  const int count = static_cast<int>(taps.size());
  const Address weights{trip.storage.constant({Type::single, taps}), code.index(0)};
  const Cursor front(trip, trip.program[fir.args[0]]);
  const Cursor back(trip, trip.program[fir.args[1]]);
  const auto older = [&](int tap) { return front.frame(-tap); };
  const auto newer = [&](int tap) { return back.frame(tap + quad_parts - count); };

  Folding folding{.sums = std::deque<std::optional<Item>>(quad_parts)};
  for (int tap = 1 - quad_parts; tap < 0; ++tap) {
    folding.front.push_front(trip.load_once(Type::vector, older(tap)));
    folding.back.push_back(trip.load_once(Type::vector, newer(tap)));
  }
  // Four taps further on is one place along in each plane.
  const int turns = count > most_unrolled_taps ? count / quad_parts : 0;
  if (turns > 0) {
    folding.sums.assign(2 * folding.sums.size(), code.number(Type::vector, 0));
    const Builder::Loop loop =
        code.open_loop("turn", code.index(0), code.index(turns), code.index(1), folding.variables());
    folding.take(loop.variables);
    for (int tap = 0; tap < quad_parts; ++tap) {
      const Item weight = code.load(Type::single, weights + loop.count * code.index(quad_parts) + tap);
      const Item from_front = code.load(Type::vector, older(tap) - loop.count);
      folding.add_tap(weight, from_front, code.load(Type::vector, newer(tap) + loop.count));
    }
    code.close_loop(folding.variables());
    folding.take(loop.variables);
  }
  for (int tap = turns * quad_parts; tap < count; ++tap) {
    const Item weight = code.load(Type::single, weights + tap);
    const Item from_front = trip.load_once(Type::vector, older(tap));
    folding.add_tap(weight, from_front, trip.load_once(Type::vector, newer(tap)));
  }
  Items parts;
  for (int part = 0; part < quad_parts; ++part)
    parts.push_back(turns > 0 ? *folding.sums[part] + *folding.sums[part + quad_parts] : *folding.sums[part]);
  return from_dealt(trip, parts);
}

}  // namespace patchfuse
