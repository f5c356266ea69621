#pragma once

#include <set>

#include "jit/cpp/insert_text.hpp"
#include "jit/plan/cold_code.hpp"
#include "jit/plan/plan.hpp"

namespace patchfuse {

/// The run-time headers that one patch needs, taken apart so that they can go into a namespace of its own.
struct SupportCode {
  SupportCode(const Plan& plan, const ColdCode& cold, const InsertText& inserts);
  explicit SupportCode(const std::vector<std::string_view>& headers);

  std::string preamble;  ///< Includes and macros.
  std::string body;

  /// Each word of the code, comments aside.
  [[nodiscard]] std::set<std::string> words() const;
  /// Those that it calls or declares as functions.
  [[nodiscard]] std::set<std::string> functions() const;
};

}  // namespace patchfuse
