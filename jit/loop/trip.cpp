#include "jit/loop/trip.hpp"

namespace patchfuse {

Trip Trip::inner(Type shape, Item frames, Item within) const {
  return {program, storage, code, {shape, frames, span.elapsed, span.inside + within, within}};
}

std::pair<ValueId, Layout> Trip::key(ValueId id, Layout layout) const {
  return {id, span.shape == Type::quad ? layout : Layout::time};
}

void Trip::define(ValueId id, Layout layout, Item item) { items_[key(id, layout)] = item; }

bool Trip::has(ValueId id, Layout layout) const {
  return !program.is_audio(id) || items_.contains(key(id, layout)) ||
         (borrowed_.contains(id) && borrowed_.at(id).layout == layout);
}

Item Trip::get(ValueId id, Layout layout) {
  if (!program.is_audio(id)) return control(id, span.shape == Type::exact ? Type::exact : Type::single);
  if (const auto kept = borrowed_.find(id); kept != borrowed_.end()) {
    define(id, kept->second.layout, code.named(load(scratch(kept->second.place)), program.origins[program[id].origin]));
    borrowed_.erase(kept);
  }
  if (!items_.contains(key(id, layout))) {
    define(id, layout,
           layout == Layout::time ? code.to_time(items_.at({id, Layout::dealt}))
                                  : code.to_dealt(items_.at({id, Layout::time})));
  }
  return items_.at(key(id, layout));
}

Item Trip::control(ValueId id, Type type) {
  if (program[id].op == Op::constant) return code.number(type, program[id].number);
  if (type == Type::single) return code.load(type, code.at(Memory::singles, static_cast<double>(storage.single(id))));
  const Address place = code.at(Memory::exacts, static_cast<double>(storage.exact(id)));
  // Addresses that are worked out from the same length can then be shared.
  return type == Type::index ? code.convert(load_once(Type::exact, place), type) : code.load(type, place);
}

Address Trip::state(ValueId id) {
  return code.at(Memory::states, static_cast<double>(storage.states.at(program[id].state())));
}

Item Trip::lane_numbers(int step) {
  ConstantTable table;
  for (int lane = 0; lane < most_lanes; ++lane) table.numbers.push_back(lane * step);
  return code.named(load_once(Type::vector, {storage.constant(table), code.index(0)}), "lane_numbers");
}

Item Trip::load(Address from) {
  return span.shape == Type::exact ? code.convert(code.load(Type::single, from), Type::exact)
                                   : code.load(span.shape, from);
}

void Trip::store(Address to, Item frames) {
  code.store(to, span.shape == Type::exact ? code.convert(frames, Type::single) : frames);
}

Item Trip::load_once(Type type, Address from) {
  const auto [entry, added] = loaded_.try_emplace({type, from.array, from.index.id});
  if (added) entry->second = code.load(type, from);
  return entry->second;
}

Trip::Kept Trip::spill(ValueId id) {
  const std::size_t place = storage.new_scratch();
  store(code.at(Memory::scratch, static_cast<double>(place)), get(id, Layout::time));
  return {place, Layout::time};
}

Address Trip::scratch(std::size_t place) { return code.at(Memory::scratch, static_cast<double>(place)) + span.within; }

}  // namespace patchfuse
