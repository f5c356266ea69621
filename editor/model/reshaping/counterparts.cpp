#include "editor/model/reshaping/counterparts.hpp"

namespace patchfuse::editor {
namespace {

using Parameters = std::vector<const Parameter*>;

Parameters without_twins(const NodeType& type) {
  Parameters firsts;
  for (const Parameter& parameter : type.parameters) {
    if (parameter.twin.empty()) firsts.push_back(&parameter);
  }
  return firsts;
}

/// A band's two edges, as places in its type's list of splits. They do not depend on how many bands there are.
struct Edges {
  std::ptrdiff_t lower;
  std::ptrdiff_t upper;

  [[nodiscard]] bool overlaps(const Edges& other) const { return lower < other.upper && other.lower < upper; }
};

std::map<std::string, Edges> edges_of_bands(const Face& face) {
  const Names& all = face.role().splits;
  const Names splits = face.splits();
  std::map<std::string, Edges> bands;
  std::ptrdiff_t lower = -1;
  for (std::size_t band = 0; band <= splits.size(); ++band) {
    const std::ptrdiff_t upper =
        band < splits.size() ? std::ranges::find(all, splits[band]) - all.begin() : std::ssize(all);
    bands[face.ports.outputs[band]] = {std::exchange(lower, upper), upper};
  }
  return bands;
}

// A new band takes the wires of one old band that it overlaps: its namesake, or else the lowest that has wires. So the
// parts of a band that is divided all go where it went, and their sum is what it was.
Heirs heirs_of_band(const Face& was, const Face& now, const std::string& band, const Names& wired) {
  const std::map<std::string, Edges> old_bands = edges_of_bands(was);
  const std::map<std::string, Edges> new_bands = edges_of_bands(now);
  Heirs heirs;
  for (const std::string& name : now.main_outputs()) {
    if (!new_bands.at(name).overlaps(old_bands.at(band))) continue;
    Names rivals = was.main_outputs();
    std::erase_if(rivals, [&](const std::string& rival) {
      return !contains(wired, rival) || !old_bands.at(rival).overlaps(new_bands.at(name));
    });
    if (band == (contains(rivals, name) ? name : rivals.front())) heirs.ports.push_back(name);
    heirs.merged_into = name;
  }
  return heirs;
}

/// The port that stands where this one stood, unless that one is already spoken for by its name.
Names port_in_place_of(const Names& before, const Names& after, const std::string& port) {
  const std::size_t place = static_cast<std::size_t>(std::ranges::find(before, port) - before.begin());
  return place < after.size() && !contains(before, after[place]) ? Names{after[place]} : Names();
}

}  // namespace

bool is_level(const NodeType& type, const Parameter& knob) {
  if (knob.kind != ParameterKind::knob || knob.unit != Unit::gain) return false;
  return type.category == Category::clipper || knob.name == type.role.level;
}

ParameterPairs pair_parameters(const NodeType& old_type, const NodeType& type) {
  Parameters olds = without_twins(old_type);
  Parameters news = without_twins(type);
  ParameterPairs pairs;
  const auto pair_up = [&](const std::function<bool(const Parameter&, const Parameter&)>& match) {
    // From the last, since a clipper states its levels from low to high, and its ceiling matters most.
    for (const Parameter* old : Parameters(olds.rbegin(), olds.rend())) {
      const auto found = std::find_if(news.rbegin(), news.rend(), [&](const Parameter* other) {
        return old->kind == other->kind && match(*old, *other);
      });
      if (found == news.rend()) continue;
      pairs[old->name] = (*found)->name;
      std::erase(olds, old);
      news.erase(std::next(found).base());
    }
  };
  const auto described_alike = [](const Parameter& a, const Parameter& b) {
    return !a.help.empty() && a.help == b.help && a.unit == b.unit;
  };
  pair_up([&](const Parameter& a, const Parameter& b) { return a.name == b.name && described_alike(a, b); });
  pair_up(described_alike);
  pair_up([&](const Parameter& a, const Parameter& b) {
    return old_type.category == type.category && is_level(old_type, a) && is_level(type, b);
  });
  pair_up([](const Parameter& a, const Parameter& b) { return a.name == b.name; });
  for (const Parameter& old : old_type.parameters) {
    if (!pairs.contains(old.twin)) continue;
    const auto twin = std::ranges::find(type.parameters, pairs.at(old.twin), &Parameter::twin);
    if (twin != type.parameters.end()) pairs[old.name] = twin->name;
  }
  return pairs;
}

Heirs heirs_of_input(const Face& was, const Face& now, const std::string& input) {
  if (now.find_target(input)) return {{input}};
  if (now.used && was.ports.inputs.size() == 1) return {now.ports.inputs};  // A stereo patch hears it on both sides.
  // A further input has a job of its own, such as a key or a dry signal, which another type's need not share.
  const bool is_first = input == was.ports.inputs.front();
  return {is_first || now.used ? port_in_place_of(was.ports.inputs, now.ports.inputs, input) : Names()};
}

Heirs heirs_of_output(const Face& was, const Face& now, const std::string& output, const Names& wired) {
  const bool was_band = !was.splits().empty() && contains(was.main_outputs(), output);
  if (was_band && was.type == now.type) return heirs_of_band(was, now, output, wired);
  if (contains(now.ports.outputs, output)) return {{output}};
  if (output == was.ports.outputs.front()) return {now.main_outputs()};
  // The chains after a crossover stay fed, as does its dry wire.
  if (!was.splits().empty() && !now.ports.outputs.empty()) return {{now.ports.outputs.front()}};
  return {now.splits().empty() ? port_in_place_of(was.ports.outputs, now.ports.outputs, output) : Names()};
}

}  // namespace patchfuse::editor
