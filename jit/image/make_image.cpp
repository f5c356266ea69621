#include "jit/image/make_image.hpp"

#include <algorithm>

#include "jit/plan/cold_code.hpp"

namespace patchfuse {
namespace {

std::uint32_t narrow(std::size_t place) { return static_cast<std::uint32_t>(place); }

/// Only as far back as its line goes, which is less if nothing that is heard reads so far.
NamedMemory::Past placed(Program& program, Storage& storage, const NodeMemory::Stretch& stretch) {
  const auto found = stretch.line ? storage.lines.find(*stretch.line) : storage.lines.end();
  if (found == storage.lines.end()) return {};
  const PlacedLine& line = found->second;
  const Signal kept = program.signal(line.reach) - program.signal(stretch.newest);
  const ValueId frames = program.id(max(min(program.signal(stretch.frames), kept), 0));
  return {narrow(storage.exact(line.offset)), narrow(storage.exact(line.period)), narrow(storage.exact(stretch.newest)),
          narrow(storage.exact(frames)), line.dealt};
}

std::vector<NamedMemory> named_memories(Program& program, Storage& storage) {
  std::vector<NamedMemory> all;
  for (const NodeMemory& memory : program.memories) {
    NamedMemory named{memory.name, narrow(memory.channel)};
    bool is_used = false;
    const auto place_of = [&is_used](bool has_place, std::size_t place) {
      is_used = is_used || has_place;
      return has_place ? narrow(place) : NamedMemory::absent;
    };
    for (const StateId state : memory.states) {
      const auto found = storage.states.find(state);
      named.states.push_back(found == storage.states.end() ? NamedMemory::absent : place_of(true, found->second));
    }
    for (const std::uint32_t insert : memory.inserts)
      named.inserts.push_back(place_of(storage.inserts.contains(insert), insert));
    for (const NodeMemory::Stretch& stretch : memory.stretches) {
      named.pasts.push_back(placed(program, storage, stretch));
      is_used = is_used || named.pasts.back().offset != NamedMemory::absent;
    }
    if (is_used) all.push_back(std::move(named));
  }
  std::ranges::stable_sort(all, {}, [](const NamedMemory& memory) { return std::tie(memory.name, memory.channel); });
  return all;
}

}  // namespace

Image make_image(Program& program, Plan& plan) {
  Storage& storage = plan.storage;
  Image image{.lanes = *plan.lanes,
              .channels = static_cast<int>(program.roots.outputs.size()),
              .hears_sidechain = hears_sidechain(program),
              .line_floats = narrow(storage.exact(storage.line_floats)),
              .latency = narrow(storage.exact(program.latency)),
              .longest_run = narrow(storage.exact(plan.longest_run)),
              .inserts = std::vector<Image::PlacedInsert>(program.inserts.size()),
              .memories = named_memories(program, storage)};
  for (const std::uint32_t index : storage.knobs) {
    const KnobInfo& knob = program.knobs[index];
    image.controls.push_back({knob.name, knob.initial, knob.minimum, knob.maximum, glides_by_ratio(knob)});
  }
  for (const auto& [index, place] : storage.inserts)
    image.inserts[index] = {program.inserts[index].insert, narrow(place)};
  for (std::size_t probe = 0; probe < program.probes.size(); ++probe)
    image.probes.push_back({program.probes[probe], narrow(storage.probes[probe])});
  for (const StateId counter : miss_counters(program, plan.live))
    image.miss_counters.push_back(narrow(storage.states.at(counter)));

  ColdCode cold = write_cold_code(program, plan.live, plan.rest, storage);
  image.prepare = std::move(cold.prepare);
  image.update = std::move(cold.update);
  image.start = std::move(cold.start);
  // The kernels' machine code has its own copy of each table.
  for (const Instruction& instruction : image.start) {
    if (instruction.action != Action::load || instruction.array.memory != Memory::table) continue;
    image.tables.resize(storage.constants.size());
    image.tables[instruction.array.which] = storage.constants[instruction.array.which];
  }
  image.states = narrow(storage.states.size());
  image.singles = narrow(storage.single_count);
  image.exacts = narrow(storage.exact_count);
  image.scratch = narrow(storage.scratch_floats);
  return image;
}

MachineCode outline_of(const Kernel& kernel) {
  MachineCode code;
  for (const Kernel::Piece& piece : kernel.pieces) code.pieces.push_back({.insert = piece.insert});
  return code;
}

}  // namespace patchfuse
