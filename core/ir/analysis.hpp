#pragma once

#include "core/ir/program.hpp"

namespace patchfuse {

/// The part of a program that can reach its outputs or its probes, each list in rising order.
struct Live {
  std::vector<ValueId> values;
  std::vector<StateId> states;
  std::vector<LineId> lines;
  std::vector<ValueId> calls;  ///< Their states are not among `states`.
  std::vector<ValueId> inserts;
};

Live find_live(const Program& program, const Roots& roots);

/// The states that count the steps that did not converge.
std::vector<StateId> miss_counters(const Program& program, const Live& live);

/// `wanted` and all that their operands lead to, in rising order. It stops short of what `is_known`.
std::vector<ValueId> with_operands(const Program& program, const std::vector<ValueId>& wanted,
                                   const std::function<bool(ValueId)>& is_known = {});

/// Works values out, when `given` says what each source, tap and look-up is.
std::vector<double> values_at(const Program& program, const std::vector<ValueId>& wanted,
                              const std::function<double(const Value&)>& given);

/// Where speed hangs on the sample rate, code that works at any rate is made quickest for this one and above.
inline constexpr double typical_rate = 44100;

/// A constant or set-up value at a sample rate.
double value_at(const Program& program, ValueId id, double sample_rate);

/// For each live line, how many frames of it are read. These are set-up values.
std::map<LineId, ValueId> line_reaches(Program& program, const Live& live);

/// Whether each output frame depends on its own input frame alone.
bool is_memoryless(const Program& program);

bool hears_sidechain(const Program& program);

/// The live values as text, one to a line.
std::string to_text(const Program& program);

}  // namespace patchfuse
