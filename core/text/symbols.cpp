#include "core/text/symbols.hpp"

#include <algorithm>
#include <map>

#include "core/text/identifiers.hpp"

namespace patchfuse {
namespace {

constexpr std::string_view hash_mark = "_x";
constexpr std::string_view hash_alphabet = "0123456789abcdef";
constexpr std::size_t hash_length = 6;

/// With a plug-in's other ports taken.
Identifiers unused_symbols() {
  Identifiers symbols;
  for (const char* port : {"latency", "enabled", "in", "in_left", "in_right", "out", "out_left", "out_right",
                           "sidechain", "sidechain_left", "sidechain_right"})
    symbols.reserve(port);
  return symbols;
}

/// A name that needs no mending has the first claim on its identifier.
bool needs_mending(std::string name) {
  if (const std::size_t dot = name.rfind('.'); dot != std::string::npos) name[dot] = '_';
  return to_identifier(name) != name;
}

}  // namespace

std::uint64_t lasting_hash(std::string_view text) {
  std::uint64_t hash = 14695981039346656037U;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 1099511628211U;
  return hash;
}

Names numbered_symbols(const Names& knobs) {
  Identifiers taken = unused_symbols();
  Names symbols(knobs.size());
  for (const bool mended : {false, true}) {
    for (std::size_t i = 0; i < knobs.size(); ++i) {
      if (needs_mending(knobs[i]) == mended) symbols[i] = taken.take(knobs[i]);
    }
  }
  return symbols;
}

Names lasting_symbols(const Names& knobs, const Names& stated) {
  Identifiers taken = unused_symbols();
  // Rivals have equal claims on one identifier. The maps put the claims, and the rivals, in an order of their own.
  std::map<std::pair<bool, std::string>, std::multimap<std::string, std::size_t>> claims;
  for (std::size_t i = 0; i < knobs.size(); ++i) {
    taken.reserve(stated[i]);
    // A knob that states a symbol is still a rival, so that stating it changes no other's.
    claims[{needs_mending(knobs[i]), to_identifier(knobs[i])}].emplace(knobs[i], i);
  }
  Names symbols = stated;
  for (const auto& [claim, rivals] : claims) {
    for (const auto& [name, i] : rivals) {
      if (symbols[i].empty()) symbols[i] = taken.take(rivals.size() == 1 ? name : symbol_with_hash(name));
    }
  }
  return symbols;
}

std::string symbol_with_hash(const std::string& name) {
  std::string symbol = concat(to_identifier(name), hash_mark);
  std::uint64_t hash = lasting_hash(name);
  hash ^= hash >> 32U;
  for (std::size_t i = 0; i < hash_length; ++i, hash /= hash_alphabet.size())
    symbol += hash_alphabet[hash % hash_alphabet.size()];
  return symbol;
}

bool has_hash(std::string_view symbol) {
  if (symbol.size() < hash_length) return false;
  const std::size_t start = symbol.size() - hash_length;
  return symbol.substr(0, start).ends_with(hash_mark) &&
         symbol.find_first_not_of(hash_alphabet, start) == std::string_view::npos;
}

std::optional<std::string> fault_in_symbol(const std::string& symbol) {
  const std::string nearest = unused_symbols().take(symbol);
  if (nearest == symbol) return std::nullopt;
  if (to_identifier(symbol) == symbol)
    return concat(quote(symbol), " cannot be a symbol, because C++ or a plug-in's port has that name; use ", nearest);
  return concat(quote(symbol), " cannot be a symbol; use ASCII letters, digits and single '_' between them, and start ",
                "with a letter, as in ", std::ranges::any_of(symbol, is_letter) ? nearest : "drive_amount");
}

}  // namespace patchfuse
