#pragma once

#include "jit/loop/builder.hpp"
#include "jit/loop/storage.hpp"

namespace patchfuse {

/// How a quad's frames lie. A vector or a single frame lies only one way.
enum class Layout : std::uint8_t {
  time,   ///< In order, vector after vector.
  dealt,  ///< Part p holds frames p, p + 4, p + 8 and so on, so each lane has four consecutive frames.
};

/// One turn of a loop over the frames, and what each value of the program is in it.
class Trip {
 public:
  struct Span {
    Type shape;    ///< A quad, a vector, or one frame as an exact value.
    Item frames;   ///< How many are wanted. Only a vector may have lanes left over.
    Item elapsed;  ///< The frames of this run that came before the outermost trip.
    Item inside;   ///< The frames of that trip that came before this one.
    Item within;   ///< The frames of its own loop that came before.
  };
  /// A value's frames for the whole of a loop, in scratch memory.
  struct Kept {
    std::size_t place = 0;
    Layout layout = Layout::time;
  };

  Trip(const Program& traced, Storage& memory, Builder& builder, Span extent)
      : program(traced), storage(memory), code(builder), span(extent) {}

  /// A turn of a loop inside this trip, `within` frames into it.
  [[nodiscard]] Trip inner(Type shape, Item frames, Item within) const;
  /// The frames that each lane holds.
  [[nodiscard]] int parts() const { return span.shape == Type::quad ? quad_parts : 1; }
  /// The outermost trip's first frame, counted from the last reset.
  [[nodiscard]] Item now() const { return code.argument(Argument::clock) + span.elapsed; }
  /// The number of lanes that hold frames.
  [[nodiscard]] Item lanes_in_use() const { return span.shape == Type::quad ? code.lanes() : span.frames; }

  void define(ValueId id, Layout layout, Item item);
  [[nodiscard]] bool has(ValueId id, Layout layout) const;
  /// The frames of a value, reordered if need be. Below audio rate, a scalar that stands for them.
  Item get(ValueId id, Layout layout);
  /// The same, but never a scalar in place of a vector or quad.
  Item frames_of(ValueId id, Layout layout) { return code.convert(get(id, layout), span.shape); }
  /// A vector for each of a lane's frames, and the reverse.
  Items by_lane(ValueId id) { return code.parts(frames_of(id, Layout::dealt)); }
  void define_by_lane(ValueId id, const Items& vectors) { define(id, Layout::dealt, code.join(vectors)); }

  /// A value below audio rate, as a single, an exact value or an index.
  Item control(ValueId id, Type type);
  Address state(ValueId id);
  /// 0, 1, 2 and so on, times `step`.
  Item lane_numbers(int step = 1);

  /// This trip's frames, to and from an array of floats.
  Item load(Address from);
  void store(Address to, Item frames);
  /// A load that is made only once. What it reads must not change for the rest of the trip.
  Item load_once(Type type, Address from);

  /// Leaves a value in scratch memory for a loop inside this trip.
  Kept spill(ValueId id);
  /// Takes a value from there when it is first needed.
  void borrow(ValueId id, Kept kept) { borrowed_.emplace(id, kept); }
  /// Of this trip's frames.
  Address scratch(std::size_t place);

  const Program& program;
  Storage& storage;
  Builder& code;
  const Span span;

 private:
  [[nodiscard]] std::pair<ValueId, Layout> key(ValueId id, Layout layout) const;

  std::map<std::pair<ValueId, Layout>, Item> items_;
  std::map<ValueId, Kept> borrowed_;
  std::map<std::tuple<Type, Array, Register>, Item> loaded_;
};

}  // namespace patchfuse
