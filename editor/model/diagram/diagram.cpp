#include "editor/model/diagram/diagram.hpp"

#include <algorithm>
#include <set>

#include "core/graph/components.hpp"
#include "core/patch/named_files.hpp"
#include "editor/model/diagram/idle_knobs.hpp"
#include "editor/model/diagram/values.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

constexpr double node_width = 132;
constexpr double narrow_width = 100;
constexpr double terminal_width = 58;
constexpr double curve_height = 48;
constexpr double knob_height = 56;
constexpr double dial_size = 30;
constexpr double footer_height = 10;
constexpr std::size_t main_knobs = 4;

double index_of(const Names& names, const std::string& name) {
  return static_cast<double>(std::ranges::find(names, name) - names.begin());
}

double ports_height(const Face& face) {
  const double rows = static_cast<double>(std::max(face.ports.inputs.size(), face.ports.outputs.size()));
  return std::max(rows * Face::row_height + 4, has_a_curve(face) ? curve_height + 6 : 0);
}

double row_centre(const Face& face, double row) {
  return face.box.y + Face::header_height + 3 + (row + 0.5) * Face::row_height;
}

void size_up(Face& face, const std::set<std::string>& wired_knobs) {
  const Names idle = idle_knobs(face);
  std::vector<const Parameter*> labelled_first = face.all_knobs();
  std::ranges::stable_partition(labelled_first,
                                [&face](const Parameter* knob) { return title_of(face, *knob) != knob->name; });
  for (const Parameter* knob : labelled_first) {
    if ((face.knobs.size() < main_knobs && !contains(idle, knob->name)) || face.find_sweep(knob->name) != nullptr ||
        wired_knobs.contains(concat(face.name(), ".", knob->name)))
      face.knobs.push_back(knob);
  }
  const std::size_t rows = (face.knobs.size() + 1) / 2;
  face.box.width = face.knobs.size() > 1 || face.is_shaper() || !face.splits().empty() ? node_width : narrow_width;
  if (face.is_terminal()) face.box.width = terminal_width;
  face.box.height = Face::header_height + ports_height(face) + static_cast<double>(rows) * knob_height + footer_height;
}

// A knob starts at its twin's written value, and does not follow where a macro takes that twin.
void settle_knobs(Face& face) {
  for (const Parameter* knob : face.all_knobs()) {
    if (face.find_sweep(knob->twin) != nullptr && face.written.find(knob->name) == nullptr)
      face.written.set(knob->name, face.settings.number(knob->name));
  }
  for (const Sweep& sweep : face.sweeps) face.written.set(sweep.knob->name, sweep.value());
  face.settings = lenient_settings(*face.type, face.written);
}

}  // namespace

bool has_a_curve(const Face& face) { return face.is_shaper() && file_parameter(*face.type) == nullptr; }

std::string use_of(const Node& node) {
  const Assignment* use = node_types().is_patch_node(node) ? node.find("use") : nullptr;
  return use == nullptr ? "" : use->value;
}

Tint band_tint(std::size_t band, std::size_t bands) {
  if (band >= bands) return Tint::audio;
  if (band == 0) return Tint::low;
  if (band + 1 == bands) return Tint::high;
  if (bands == 3) return Tint::mid;
  return band == 1 ? Tint::low_mid : Tint::high_mid;
}

const Sweep* Face::find_sweep(std::string_view knob) const {
  const auto found = std::ranges::find_if(sweeps, [knob](const Sweep& sweep) { return sweep.knob->name == knob; });
  return found == sweeps.end() ? nullptr : &*found;
}

std::string Face::passed_to(const std::string& output) const {
  const std::optional<std::size_t> index = find_output(output);
  return index ? ports.bypass[*index] : "";
}

Names Face::main_outputs() const {
  Names outputs = ports.outputs;
  outputs.resize(std::min(splits().size() + 1, outputs.size()));
  return outputs;
}

Tint Face::tint_of(const std::string& output) const {
  const std::size_t bands = splits().size() + 1;
  return bands == 1 ? tint : band_tint(static_cast<std::size_t>(index_of(ports.outputs, output)), bands);
}

Position Face::output_at(const std::string& port) const {
  return {box.right(), row_centre(*this, index_of(ports.outputs, port))};
}

Position Face::input_at(const std::string& port) const {
  const auto knob = std::ranges::find(knobs, port, &Parameter::name);
  if (knob == knobs.end()) return {box.x, row_centre(*this, index_of(ports.inputs, port))};
  const Box dial = dial_box(static_cast<std::size_t>(knob - knobs.begin()));
  return {dial.x - 5, dial.centre().y};
}

Box Face::knob_box(std::size_t index) const {
  const std::size_t row = index / 2;
  const bool alone = index + 1 == knobs.size() && index % 2 == 0;
  const double width = node_width / 2 - 3;
  const double left = alone ? (box.width - width) / 2 : 3 + static_cast<double>(index % 2) * width;
  return {box.x + left, box.y + header_height + ports_height(*this) + static_cast<double>(row) * knob_height, width,
          knob_height};
}

Box Face::dial_box(std::size_t index) const {
  const Box cell = knob_box(index);
  return {cell.centre().x - dial_size / 2, cell.y, dial_size, dial_size};
}

Box Face::curve_box() const { return {box.x + 31, box.y + header_height + 4, box.width - 65, curve_height - 2}; }
Box Face::meter_box() const { return {box.x + 9, box.bottom() - 8, box.width - 18, 3}; }

Diagram::Diagram(const Patch& patch) : notes(patch.notes), outline_(patch, node_types()) {
  for (const NodeOutline& node : outline_.nodes()) faces.push_back({node});
  std::set<std::string> wired_knobs;
  for (const Wire& wire : patch.wires) {
    const std::optional<Connection> found = outline_.connection_of(wire);
    if (!found) continue;
    faces[found->source].wired = faces[found->target].wired = true;
    cables.push_back({wire_of(*found), found->into_knob});
    if (found->into_knob) wired_knobs.insert(to_string(cables.back().wire.to));
  }
  std::rotate(faces.begin() + Outline::output_node, faces.begin() + Outline::output_node + 1, faces.end());
  for (const Macro& macro : patch.macros) add_sweeps(macro);
  for (Face& face : faces) {
    if (!face.sweeps.empty()) settle_knobs(face);
    const auto placed = patch.layout.find(face.name());
    if (placed != patch.layout.end()) face.box = {placed->second.x, placed->second.y};
    for (const Control& control : patch.controls) {
      if (face.used && control.knob.node == face.name() && !control.label.empty())
        face.labels[control.knob.port] = control.label;
    }
    size_up(face, wired_knobs);
  }
  spread_tints();
  mark_heard();
}

void Diagram::take_knobs_from(const Node& node) {
  Face& face = faces[place_of(node.name)];
  face.written = node;
  face.settings = lenient_settings(*face.type, node);
  if (!face.sweeps.empty()) settle_knobs(face);
}

void Diagram::add_sweeps(const Macro& macro) {
  macros[macro.name] = share_of(macro);
  for (const Turn& turn : macro.turns) {
    if (!has_knob(turn.knob) || find_sweep(turn.knob) != nullptr) continue;
    if (const std::optional<Sweep> sweep = sweep_of(macro, turn.ends, knob_at(turn.knob).knob))
      faces[place_of(turn.knob.node)].sweeps.push_back(*sweep);
  }
}

void Diagram::take_value_from(const Macro& macro) {
  const double share = macros[macro.name] = share_of(macro);
  for (const Turn& turn : macro.turns) {
    if (find_sweep(turn.knob) == nullptr) continue;
    Face& face = faces[place_of(turn.knob.node)];
    for (Sweep& sweep : face.sweeps) sweep.share = sweep.macro == macro.name ? share : sweep.share;
    settle_knobs(face);
  }
}

bool Diagram::has_knob(const Endpoint& knob) const {
  const Face* face = find(knob.node);
  return face != nullptr && face->find_knob(knob.port) != nullptr;
}

KnobOnFace Diagram::knob_at(const Endpoint& knob) const {
  if (!has_knob(knob)) throw Error(concat("there is no knob called ", quote(to_string(knob))));
  const Face& face = *find(knob.node);
  return {face, *face.find_knob(knob.port)};
}

const Sweep* Diagram::find_sweep(const Endpoint& knob) const {
  const Face* face = find(knob.node);
  return face == nullptr ? nullptr : face->find_sweep(knob.port);
}

void Diagram::mark_heard() {
  Needs sources(faces.size());
  for (const Cable& cable : cables) sources[place_of(cable.wire.to.node)].push_back(place_of(cable.wire.from.node));
  for (const Component& component : components(sources, {faces.size() - 1})) {
    for (const std::size_t member : component.members) faces[member].heard = true;
  }
}

// A node takes the tint that all its inputs share. Tints only ever merge, so this settles, even around a cycle.
void Diagram::spread_tints() {
  std::vector<std::vector<const Cable*>> leaving(faces.size());
  for (const Cable& cable : cables) {
    if (!cable.into_knob) leaving[place_of(cable.wire.from.node)].push_back(&cable);
  }
  std::vector<bool> reached(faces.size());
  const std::function<void(std::size_t, Tint)> spread = [&](std::size_t index, Tint tint) {
    Face& face = faces[index];
    if (face.is_terminal() || (reached[index] && face.tint != tint)) tint = Tint::audio;
    if (face.is(Category::modulator)) tint = Tint::modulation;
    if (reached[index] && face.tint == tint) return;
    reached[index] = true;
    face.tint = tint;
    for (const Cable* cable : leaving[index])
      spread(place_of(cable->wire.to.node), face.tint_of(cable->wire.from.port));
  };
  for (std::size_t i = 0; i < faces.size(); ++i) {
    if (i == 0 || faces[i].is(Category::modulator) || !faces[i].splits().empty()) spread(i, Tint::audio);
  }
  for (Cable& cable : cables)
    cable.tint = cable.into_knob ? Tint::modulation : find(cable.wire.from.node)->tint_of(cable.wire.from.port);
}

std::size_t Diagram::place_of(const std::string& name) const {
  const std::size_t index = outline_.index_of(name).value();
  if (index == Outline::output_node) return faces.size() - 1;
  return index < Outline::output_node ? index : index - 1;
}

const Face* Diagram::find(const std::string& name) const {
  return outline_.index_of(name) ? &faces[place_of(name)] : nullptr;
}

Wire Diagram::wire_of(const Connection& connection) const {
  const NodeOutline& source = outline_.nodes()[connection.source];
  return {{source.name(), source.ports.outputs[connection.output]},
          {outline_.nodes()[connection.target].name(), connection.port}};
}

std::optional<Wire> Diagram::spelt_out(const Wire& wire) const {
  const std::optional<Connection> found = outline_.connection_of(wire);
  return found ? std::optional(wire_of(*found)) : std::nullopt;
}

Wire Diagram::shortened(Wire wire) const {
  const Face* from = find(wire.from.node);
  const Face* to = find(wire.to.node);
  if (from != nullptr && from->ports.outputs == Names{wire.from.port}) wire.from.port.clear();
  if (to != nullptr && to->ports.inputs == Names{wire.to.port}) wire.to.port.clear();
  return wire;
}

std::vector<Cable> Diagram::cables_from(const std::string& node) const {
  std::vector<Cable> found;
  std::ranges::copy_if(cables, std::back_inserter(found),
                       [&](const Cable& cable) { return cable.wire.from.node == node; });
  return found;
}

std::vector<Cable> Diagram::cables_into(const std::string& node) const {
  std::vector<Cable> found;
  std::ranges::copy_if(cables, std::back_inserter(found),
                       [&](const Cable& cable) { return cable.wire.to.node == node; });
  return found;
}

Box Diagram::bounds() const {
  Box all = faces.front().box;
  for (const Face& face : faces) all = all.joined_with(face.box);
  return all;
}

}  // namespace patchfuse::editor
