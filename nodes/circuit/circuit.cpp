#include "nodes/circuit/circuit.hpp"

#include <algorithm>
#include <cmath>

#include "nodes/circuit/state_space.hpp"

namespace patchfuse::spice {
namespace {

std::optional<double> plain_number(std::string_view text) {
  if (text.size() > 2 && text.starts_with('{') && text.ends_with('}')) text = trim(text.substr(1, text.size() - 2));
  return number_in(text);
}

/// The parameters that are plain numbers from 0 to 1, and reach resistors and nothing else.
Names find_pots(const Netlist& netlist) {
  const Subcircuit& whole = netlist.blocks.front();
  Choices trial;
  for (const std::string& name : whole.parameter_order) {
    const double value = plain_number(whole.parameters.at(name).text).value_or(-1);
    if (value >= 0 && value <= 1) trial.pots.push_back(name);
  }
  Parts parts(netlist, trial);
  std::vector<Signal> resistances;
  std::vector<Signal> others{parts.celsius, parts.nominal_celsius};
  for (const Part& part : parts.all) {
    (part.kind == Kind::resistor && !parts.reads_the_circuit(part.value) ? resistances : others).push_back(part.value);
    for (const auto& [name, value] : part.options) others.push_back(value);
    if (!part.model) continue;
    for (const auto& [name, value] : part.model->numbers) others.push_back(value);
  }
  const std::set<std::size_t> elsewhere = parts.pots_in(others);
  Names pots;
  for (const std::size_t index : parts.pots_in(resistances)) {
    if (!elsewhere.contains(index)) pots.push_back(trial.pots[index]);
  }
  return pots;
}

/// It tries a few settings that have nothing special about them.
bool pots_move_the_output(const OperatingPoint& point, const Equations& equations, const Origin& origin) {
  for (int trial = 1; trial <= 2 && !origin.pots.empty(); ++trial) {
    Origin other = origin;
    for (std::size_t pot = 0; pot < other.pots.size(); ++pot)
      other.pots[pot] = std::fmod(0.618034 * static_cast<double>(pot) + 0.43 * trial, 1);
    const std::optional<std::vector<double>> unknowns = point.find(other.pots);
    if (!unknowns) return true;
    other.unknowns = *unknowns;
    if (std::abs(other.of(equations.probe) - origin.of(equations.probe)) > 1e-7) return true;
  }
  return false;
}

/// The line most likely to be at fault when there is no operating point: the first that drives the circuit.
Place likely_cause(const Parts& parts, const Place& file) {
  const auto first = [&](auto is_suspect) { return std::ranges::find_if(parts.all, is_suspect); };
  auto found = first([](const Part& part) { return part.kind == Kind::current; });
  if (found == parts.all.end())
    found = first([](const Part& part) { return part.kind == Kind::voltage && !part.is_independent; });
  if (found == parts.all.end()) found = first([](const Part& part) { return part.model != nullptr; });
  return found == parts.all.end() ? Place{file.file, parts.all.front().place.line} : found->place;
}

}  // namespace

Circuit::Circuit(const Netlist& netlist, const Choices& choices, const Terminals& terminals, std::vector<double> pots)
    : file(netlist.blocks.front().place), origin{std::move(pots), {}} {
  Parts parts(netlist, choices);
  assemble(parts, terminals, file, equations);
  warnings = parts.warnings;
  const Place suspect = likely_cause(parts, file);
  const OperatingPoint point(equations, origin.pots, suspect);
  const std::optional<std::vector<double>> unknowns = point.find(origin.pots);
  if (!unknowns) {
    throw Fault(suspect,
                "the circuit has no operating point: no steady voltages satisfy all its parts; check this one, and "
                "look for a current with nowhere to go, or a source that sets itself");
  }
  origin.unknowns = *unknowns;
  transient = transient_routine(equations, origin, file);
  if (pots_move_the_output(point, equations, origin)) offset = offset_routine(equations, origin, file);
}

void Circuit::build(NodeContext& node, const Names& pots) const {
  Drive drive{.sample_rate = node.sample_rate()};
  std::vector<Signal> stepped;
  for (const std::string& pot : pots) {
    drive.pots.push_back(node.knob(setting_for(pot)));
    stepped.push_back(node.stepped_knob(setting_for(pot)));
  }
  const auto is_wired = [](Signal pot) { return Program::rate(pot) == Rate::audio; };
  if (suits_a_scan(equations) && std::ranges::none_of(stepped, is_wired))
    return build_state_space(node, equations, origin, stepped, file);
  if (offset) drive.offset = node.call_each_frame(offset, drive.listed());
  drive.input = node.input();
  node.output_call(transient, drive.listed());
}

ByName<double> Circuit::resting_volts() const {
  ByName<double> volts;
  for (const auto& [name, unknown] : equations.nodes) volts[name] = origin.unknowns[unknown];
  return volts;
}

NetlistFile::NetlistFile(const Deck& deck) : netlist_(deck), pots_(find_pots(netlist_)) {
  includes = deck.includes;
  if (!includes.empty()) standalone = deck.standalone;
  std::set<std::string> taken;
  for (const std::string& pot : pots_) {
    taken.insert(setting_for(pot));
    parameters.push_back({.name = setting_for(pot),
                          .initial = *plain_number(netlist_.blocks.front().parameters.at(pot).text),
                          .help = "A pot."});
  }
  for (const Adjustable& each : Parts(netlist_, {pots_}).adjustables) {
    if (taken.contains(each.setting)) continue;
    parameters.push_back(
        {.name = each.setting, .kind = ParameterKind::text, .help = each.help, .initial_text = each.written});
  }
}

std::shared_ptr<const Circuit> NetlistFile::circuit(const Settings& settings) const {
  constexpr std::size_t most_kept = 64;
  const Terminals terminals{settings.text("source"), settings.text("probe")};
  Names key{terminals.source, terminals.probe};
  Choices choices{pots_};
  std::vector<double> pots;
  for (const Parameter& parameter : parameters) {
    const Settings::Entry& entry = settings.entry(parameter.name);
    if (parameter.kind == ParameterKind::knob) {
      pots.push_back(entry.number);
      key.push_back(format_number(entry.number));
    } else if (entry.text != parameter.initial_text) {
      choices.values[parameter.name] = entry.text;
      key.insert(key.end(), {parameter.name, entry.text});
    }
  }
  const std::scoped_lock lock(mutex_);
  if (const auto known = made_.find(key); known != made_.end()) return known->second;
  const std::shared_ptr<const Circuit> made = std::make_shared<const Circuit>(netlist_, choices, terminals, pots);
  if (made_.size() == most_kept) made_.clear();
  return made_[key] = made;
}

Inspectable::Readout NetlistFile::readout(const Settings& settings) const {
  Readout result{"Resting voltages"};
  try {
    for (const auto& [node, volts] : circuit(settings)->resting_volts())
      result.rows.emplace_back(node, concat(std::abs(volts) < 5e-4 ? "0" : format_fixed(volts, 3), " V"));
  } catch (const Fault&) {
    return result;  // Building the node reports it.
  }
  return result;
}

}  // namespace patchfuse::spice
