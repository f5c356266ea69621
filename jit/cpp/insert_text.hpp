#pragma once

#include "core/ir/analysis.hpp"
#include "core/text/identifiers.hpp"

namespace patchfuse {

/// The parts of an exported class, of either style, that hold its inserts. Each is the class that the engine runs.
class InsertText {
 public:
  /// `lanes` is the floats in a vector, as C++.
  InsertText(const Program& program, const Live& live, std::string_view lanes);

  /// Statements, for an index into `Program::inserts` and the text of its controls.
  [[nodiscard]] std::string open(std::uint32_t insert, const Names& controls) const;
  [[nodiscard]] std::string tune(std::uint32_t insert, const Names& controls) const;

  std::map<std::uint32_t, std::string> members;
  std::vector<std::string_view> sources;  ///< The headers that define their classes.
  std::vector<const FirDesign*> designs;  ///< Each once.
  std::string declarations;

 private:
  /// Each gives the class, and notes what else its `prepare` takes.
  std::string describe_capture(std::uint32_t index, const Insert& insert);
  std::string describe_filters(std::uint32_t index, const InsertUse& use);
  /// The name of a member that holds them.
  template <class Number>
  std::string table_of(const std::vector<Number>& numbers, std::string_view stem);
  void need(std::initializer_list<std::string_view> headers);

  std::map<std::uint32_t, std::string> further_arguments_;
  std::set<std::string> tables_;
};

/// `std::array<double, N>{...}.data()`
std::string doubles_text(const Names& values);

}  // namespace patchfuse
