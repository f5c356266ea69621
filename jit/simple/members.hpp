#pragma once

#include "core/text/identifiers.hpp"
#include "jit/cpp/expression_text.hpp"
#include "jit/cpp/insert_text.hpp"
#include "jit/simple/passages.hpp"

namespace patchfuse {

/// What a simple class keeps from one sample to the next, by name, and how its code spells each operation.
class Members {
 public:
  /// `words` are those that the code already uses.
  Members(Program& whole, const Labels& its_labels, const Names& param_names, const Identifiers& words);

  /// A value as C++, given its printed operands. An insert gives all its outputs at once.
  [[nodiscard]] ExpressionText spelt(ValueId id, std::span<const ExpressionText> operands) const;
  /// A whole number of frames: a literal, or a member.
  [[nodiscard]] std::string length(ValueId id) const;

  [[nodiscard]] std::string declarations() const;
  /// The numbers of the tables, for after the class.
  [[nodiscard]] std::string table_definitions(const std::string& class_name) const;

  struct Past {
    std::string name;
    ValueId reach;
    std::optional<std::size_t> size;  ///< Empty if it is on the heap.
  };

  const Program& program;
  const Labels& labels;
  const Identifiers taken;
  const Live live;
  const InsertText inserts{program, live, "1"};
  std::map<std::uint32_t, std::string> params;  ///< For each knob that is a control.
  std::vector<ValueId> roots;                   ///< All that a frame gives out or leaves behind.
  std::map<ValueId, std::string> coefficients;  ///< What is too slow to work out at every sample.
  std::map<ValueId, std::string> lengths;       ///< The delays that depend on the sample rate.
  std::map<StateId, std::string> states;
  std::map<LineId, Past> pasts;
  std::map<std::uint32_t, std::string> solvers;  ///< For each call.
  std::map<TableId, std::string> tables;

 private:
  void find_coefficients(Identifiers& names);
  void find_pasts(Program& mutable_program, Identifiers& names);
  void find_tables(Identifiers& names);
  /// The frame that a tap reads.
  [[nodiscard]] std::string frame_of(const Value& tap) const;
};

}  // namespace patchfuse
