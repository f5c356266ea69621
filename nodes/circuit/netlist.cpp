#include "nodes/circuit/netlist.hpp"

#include <algorithm>

#include "core/limits.hpp"

namespace patchfuse::spice {
namespace {

/// They ask for analyses and output.
bool is_skipped(const std::string& keyword) {
  static const Names known{".title",   ".tran",  ".op",     ".ac",    ".dc",       ".noise",   ".four",
                           ".fourier", ".print", ".plot",   ".probe", ".save",     ".tf",      ".pz",
                           ".sens",    ".disto", ".wave",   ".width", ".backanno", ".nodeset", ".savebias",
                           ".watch",   ".net",   ".sp",     ".pss",   ".mc",       ".wcase",   ".loadbias",
                           ".csparam", ".endc",  ".ferret", ".alias", ".probe64"};
  return contains(known, keyword) || keyword.starts_with(".meas");
}

void add_parameters(Subcircuit& block, const Fields& fields, const Place& place) {
  for (const auto& [name, value] : fields.assignments) {
    if (block.parameters.insert_or_assign(name, Card{value, place}).second) block.parameter_order.push_back(name);
  }
}

/// `name(a, b) = body`, with or without the sign.
void add_function(Subcircuit& block, std::string_view text, const Place& place) {
  const std::size_t close = text.find(')');
  const Names words = words_in(text.substr(0, close));
  if (close == std::string_view::npos || words.empty()) throw Fault(place, "write it as .func NAME(X) {EXPRESSION}");
  std::string_view body = trim(text.substr(close + 1));
  if (body.starts_with('=')) body.remove_prefix(1);
  block.functions[words.front()] = {Names(words.begin() + 1, words.end()), {std::string(body), place}};
}

void add_parameter_card(Subcircuit& block, std::string_view text, const Place& place) {
  if (text.find('(') < text.find('=') && text.find('=') != std::string_view::npos)
    return add_function(block, text, place);
  Fields fields(text);
  // LTspice does without the sign.
  const Names words = words_in(fields.head);
  if (words.size() % 2 != 0 || text.empty()) throw Fault(place, "write it as .param NAME=VALUE");
  for (std::size_t i = 0; i < words.size(); i += 2) fields.assignments.emplace_back(words[i], words[i + 1]);
  add_parameters(block, fields, place);
}

/// LTspice's `.step param NAME ...` needs no `.param`. Without one, the parameter has the first of its values.
void add_stepped_parameter(Subcircuit& block, const Card& card) {
  Names words = words_in(card.text);
  std::erase_if(words, [](const std::string& word) { return contains({"lin", "oct", "dec", "list"}, word); });
  if (words.size() < 4 || words[1] != "param" || block.parameters.contains(words[2])) return;
  add_parameters(block, Fields(concat(words[2], "=", words[3])), card.place);
}

/// KiCad writes a pot as `ARV1 END WIPER END MODEL`. It becomes two resistors, and a parameter `rv1` for its position.
void spell_out_pots(Subcircuit& block) {
  std::vector<Card> parts;
  for (const Card& card : block.parts) {
    const Names words = card.text.starts_with('a') ? words_in(card.text) : Names{};
    const Card* model = words.size() == 5 ? block.find(&Subcircuit::models, words[4]) : nullptr;
    std::string_view rest = model == nullptr ? std::string_view() : std::string_view(model->text).substr(0, 200);
    if (take_word(rest) != "potentiometer") {
      parts.push_back(card);
      continue;
    }
    ByName<std::string> given{{"r", "100k"}, {"position", "0.5"}, {"log", "false"}, {"log_multiplier", "1"}};
    for (const auto& [key, value] : Fields(replace_all(replace_all(rest, "(", " "), ")", " ")).assignments)
      given[key] = value;
    const std::string name = words[0].starts_with("arv") ? words[0].substr(1) : words[0];
    add_parameters(block, Fields(concat(name, "=", given["position"])), model->place);
    const bool is_straight = contains({"false", "f", "0"}, given["log"]);
    const std::string share = is_straight ? name : concat("pow(10,-", name, "*", given["log_multiplier"], ")");
    parts.push_back({concat("r", name, "a ", words[1], " ", words[2], " {", given["r"], "*", share, "}"), card.place});
    parts.push_back(
        {concat("r", name, "b ", words[2], " ", words[3], " {", given["r"], "*(1-", share, ")}"), card.place});
  }
  block.parts = std::move(parts);
}

}  // namespace

Netlist::Netlist(const Deck& deck) : warnings(deck.warnings) {
  std::vector<Subcircuit*> open{&blocks.emplace_back(Subcircuit{.place = deck.file})};
  for (const Card& card : deck.cards) {
    Subcircuit& block = *open.back();
    if (!card.text.starts_with('.')) {
      block.parts.push_back(card);
      continue;
    }
    std::string_view rest = card.text;
    const std::string keyword(take_word(rest));
    rest = trim(rest);
    if (keyword == ".param" || keyword == ".params") {
      add_parameter_card(block, rest, card.place);
    } else if (keyword == ".func") {
      add_function(block, rest, card.place);
    } else if (keyword == ".model") {
      const std::string name(take_word(rest));
      block.models.try_emplace(name, Card{std::string(rest), card.place});
    } else if (keyword == ".subckt") {
      const Fields fields(replace_all(rest, "params:", " "));
      const Names words = words_in(fields.head);
      if (words.empty()) throw Fault(card.place, "write it as .subckt NAME PIN PIN ...");
      if (open.size() > limits::netlist_depth)
        throw Fault(card.place, concat("subcircuits are nested past the limit of ", limits::netlist_depth));
      open.push_back(&blocks.emplace_back(Subcircuit{&block, card.place, Names(words.begin() + 1, words.end())}));
      add_parameters(*open.back(), fields, card.place);
      block.subcircuits.try_emplace(words.front(), open.back());
    } else if (keyword == ".ends") {
      if (open.size() == 1) throw Fault(card.place, "this '.ends' has no '.subckt' before it");
      open.pop_back();
    } else if (keyword == ".step") {
      add_stepped_parameter(block, card);
    } else if (keyword == ".global") {
      for (const std::string& node : words_in(rest)) global_nodes.insert(node);
    } else if (keyword == ".temp") {
      std::string_view degrees = rest.substr(rest.starts_with('=') ? 1 : 0);
      temperature = {std::string(take_word(degrees)), card.place};
    } else if (keyword.starts_with(".opt")) {
      for (const auto& [name, text] : Fields(rest).assignments) {
        std::string_view degrees = text;
        if (name == "temp") temperature = {std::string(take_word(degrees)), card.place};
        if (name == "tnom") nominal_temperature = {std::string(take_word(degrees)), card.place};
      }
    } else if (keyword == ".if") {
      throw Fault(card.place, "'.if' is not supported; keep only the branch that you want");
    } else if (!is_skipped(keyword)) {
      add_warning(warnings, card.place,
                  concat(quote(keyword), " is ignored", keyword == ".ic" ? ": a circuit starts at rest" : ""));
    }
  }
  if (open.size() > 1) throw Fault(open.back()->place, "this '.subckt' has no '.ends'");
  std::ranges::for_each(blocks, spell_out_pots);
}

}  // namespace patchfuse::spice
