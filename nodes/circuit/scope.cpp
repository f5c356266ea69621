#include "nodes/circuit/scope.hpp"

#include <algorithm>
#include <utility>

#include "core/limits.hpp"

namespace patchfuse::spice {
namespace {

/// Ratings, and words about the part, which change nothing in any simulator.
bool is_only_a_label(const std::string& name) {
  static const Names labels{"mfg",  "manufacturer", "type", "vceo", "icrating", "iave", "vpk",  "ipk",
                            "irms", "diss",         "pd",   "vds",  "ron",      "qg",   "pn",   "description",
                            "vcbo", "vebo",         "vrm",  "rth0", "version",  "vcb0", "vce0", "irating"};
  return contains(labels, name) || name.ends_with("_max");
}

/// Some makers leave a bracket open, or close it early.
std::string without_outer_brackets(std::string_view text) {
  std::string plain(trim(text));
  if (plain.starts_with('(')) plain.front() = ' ';
  int depth = 0;
  for (char& character : plain) {
    if (character == '(') ++depth;
    if (character == ')' && depth == 0) character = ' ';
    if (character == ')') --depth;
  }
  return plain;
}

}  // namespace

Scope::Scope(Expansion& shared) : expansion(shared), block(shared.netlist.blocks.front()) {
  for (std::uint32_t pot = 0; pot < shared.choices.pots.size(); ++pot)
    known_[shared.choices.pots[pot]] = shared.parts.program.source(Op::knob, pot);
}

Scope::Scope(Scope& caller, const Subcircuit& inner, const std::string& name, const Names& pins, ByName<Signal> given)
    : expansion(caller.expansion), block(inner), caller_(&caller), prefix_(name + "."), known_(std::move(given)) {
  for (std::size_t pin = 0; pin < pins.size(); ++pin) pins_[inner.pins[pin]] = pins[pin];
}

std::string Scope::node(const std::string& name) const {
  if (const auto pin = pins_.find(name); pin != pins_.end() && name != ground) return pin->second;
  if (name == ground || name == "gnd") return std::string(ground);
  return expansion.netlist.global_nodes.contains(name) || name.starts_with("$g_") ? name : prefix_ + name;
}

bool Scope::is_within(const Subcircuit& other) const {
  return &block == &other || (caller_ != nullptr && caller_->is_within(other));
}

Signal Scope::value(const Card& expression, Dialect dialect) {
  const Place outer_place = std::exchange(place_, expression.place);
  const Dialect outer_dialect = std::exchange(dialect_, dialect);
  const Signal result = value_of(expression, *this, dialect, expansion.effort);
  place_ = outer_place;
  dialect_ = outer_dialect;
  return result;
}

std::optional<Signal> Scope::parameter(const std::string& name) {
  if (const auto found = function_arguments_.find(name); found != function_arguments_.end()) return found->second;
  if (const auto found = known_.find(name); found != known_.end()) return found->second;
  const auto written = block.parameters.find(name);
  if (written == block.parameters.end()) {
    if (caller_ != nullptr) return caller_->parameter(name);
    return name == "temper" || name == "temp" ? std::optional(expansion.parts.celsius) : std::nullopt;
  }
  Card expression = written->second;
  const auto chosen = expansion.choices.values.find(setting_for(name));
  if (caller_ == nullptr && chosen != expansion.choices.values.end())
    expression = {normalised(chosen->second), {.setting = chosen->first}};
  if (!being_worked_out_.insert(name).second) {
    if (const std::optional<Signal> outer = caller_ != nullptr ? caller_->parameter(name) : std::nullopt) return outer;
    throw Fault(expression.place, concat("the parameter ", quote(name), " depends on itself"));
  }
  ByName<Signal> hidden = std::exchange(function_arguments_, {});
  const Signal result = value(expression);
  function_arguments_ = std::move(hidden);
  being_worked_out_.erase(name);
  return known_[name] = result;
}

std::optional<Signal> Scope::call(const std::string& name, std::span<const Signal> arguments, const Place& place) {
  const UserFunction* function = block.find(&Subcircuit::functions, name);
  if (function == nullptr) return std::nullopt;
  if (arguments.size() != function->arguments.size())
    throw Fault(place,
                concat(quote(name), " takes ", function->arguments.size(), " arguments, not ", arguments.size()));
  ByName<Signal> hidden = std::exchange(function_arguments_, {});
  for (std::size_t i = 0; i < arguments.size(); ++i) function_arguments_[function->arguments[i]] = arguments[i];
  const Signal result = value(function->body, dialect_);
  function_arguments_ = std::move(hidden);
  return result;
}

Signal Scope::voltage(const std::string& name) { return node(name) == ground ? 0 : reading(false, node(name)); }

Signal Scope::reading(bool is_current, const std::string& name) {
  expansion.effort.spend(name.size(), place_);
  std::vector<Reading>& all = expansion.parts.readings;
  const auto [entry, added] =
      expansion.readings.try_emplace({is_current, name}, static_cast<std::uint32_t>(all.size()));
  if (added) all.push_back({is_current, name, place_});
  return expansion.parts.program.source(Op::state, entry->second);
}

/// Makers' lines have tolerances, flags and slips of the pen between their values.
void Scope::add_to_model(Model& model, const std::string& key, std::string_view text) {
  std::string_view after = text;
  const std::string first(take_word(after));
  after = trim(after);
  const bool goes_on = after.size() > 1 && std::string_view("+-*/^?<>").find(after.front()) != std::string_view::npos;
  const bool is_one_word = after.empty() && !first.empty() && std::ranges::all_of(first, [](char character) {
                             return is_name_character(character) || character == '.';
                           });
  model.words.erase(key);
  if (number_in(first) && !goes_on && !text.starts_with('(')) {
    model.numbers[key] = *number_in(first);
    if (!after.empty()) {
      add_warning(expansion.parts.warnings, model.place,
                  concat("in the model ", quote(model.name), ", ", quote(after), " is ignored"));
    }
  } else if (is_one_word && !parameter(first)) {
    model.words[key] = first;
  } else {
    model.numbers[key] = value({std::string(text), model.place});
  }
}

std::shared_ptr<const Model> Scope::model(const std::string& name, int aliases) {
  if (const auto known = models_.find(name); known != models_.end()) return known->second;
  if (!block.models.contains(name) && caller_ != nullptr) {
    if (std::shared_ptr<const Model> outer = caller_->model(name, aliases)) return outer;
  }
  const Card* card = block.find(&Subcircuit::models, name);
  if (card == nullptr) return nullptr;
  expansion.effort.spend(card->text.size(), card->place);
  std::string_view rest = card->text;
  Model made{name, card->place, std::string(take_word(rest))};
  if (made.type.starts_with("ako:")) {  // "A kind of" another.
    const std::string base_name = made.type.size() > 4 ? made.type.substr(4) : std::string(take_word(rest));
    const bool may_go_on = static_cast<std::size_t>(aliases) < limits::netlist_depth;
    const std::shared_ptr<const Model> base = may_go_on ? model(base_name, aliases + 1) : nullptr;
    if (!base) throw Fault(card->place, concat("there is no model called ", quote(base_name), " to start from"));
    made = {name, card->place, base->type, base->numbers, base->words};
    if (std::string_view after = rest; take_word(after) == made.type) rest = after;
  }
  if (made.type == "lpnp") made.type = "pnp";
  Fields fields(without_outer_brackets(rest));
  const Names unsigned_pairs = words_in(fields.head);
  for (std::size_t i = 0; i + 1 < unsigned_pairs.size(); i += 2)
    fields.assignments.emplace_back(unsigned_pairs[i], unsigned_pairs[i + 1]);
  // Other types are refused by whoever asked, whatever they hold.
  if (!contains({"d", "npn", "pnp", "njf", "pjf", "nmos", "pmos", "r", "res", "c", "cap"}, made.type))
    fields.assignments.clear();
  for (const auto& [key, text] : fields.assignments) {
    if (!is_only_a_label(key)) add_to_model(made, key, text);
  }
  return models_[name] = std::make_shared<const Model>(std::move(made));
}

}  // namespace patchfuse::spice
