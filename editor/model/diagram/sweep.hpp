#pragma once

#include "core/graph/patch_type.hpp"

namespace patchfuse::editor {

enum class End { from, to };

inline std::string& text_of(Ends& ends, End end) { return end == End::from ? ends.from : ends.to; }

/// What a macro does to one knob, in numbers.
struct Sweep {
  std::string macro;
  const Parameter* knob;
  double from;
  double to;
  std::string style;  ///< An end as it is written, whose unit the knob's value is shown in.
  double share;       ///< The macro's value.

  [[nodiscard]] double value() const;
  /// The macro's value that brings the knob nearest to this one.
  [[nodiscard]] double share_for(double wanted) const;
};

/// 0 if the value is at fault.
double share_of(const Macro& macro);
/// Nothing if an end is at fault.
std::optional<Sweep> sweep_of(const Macro& macro, const Ends& ends, const Parameter& knob);

}  // namespace patchfuse::editor
