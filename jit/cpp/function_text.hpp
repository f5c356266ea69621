#pragma once

#include "jit/cpp/insert_text.hpp"
#include "jit/cpp/source_text.hpp"
#include "jit/loop/code.hpp"

namespace patchfuse {

/// What a function's text calls the things outside it.
struct Surrounding {
  const Names& origins;
  const Names& params;  ///< For each knob that can move.
  const InsertText& inserts;
  Identifiers taken;
  Names tables{};
  /// The name of each control's place in `singles` and `exacts`.
  std::map<std::pair<Memory, std::size_t>, std::string> slots{};
};

/// A kernel is given its arrays, and a cold function reaches for the class's members.
enum class Heat { hot, cold };

/// The body of a function of the loop IR, in C++. support/frames.hpp has the types and functions that it names.
std::string function_text(const Function& function, const Surrounding& surrounding, Heat heat, std::size_t indent);

}  // namespace patchfuse
