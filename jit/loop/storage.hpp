#pragma once

#include "core/ir/analysis.hpp"
#include "jit/loop/builder.hpp"

namespace patchfuse {

/// A function that works out floats from control values, whenever one of those moves.
struct TableDesign {
  std::string name;  ///< Of a function in scan_table.hpp.
  std::size_t size;
};

struct FilledTable {
  TableDesign design;
  std::vector<ValueId> arguments;
  std::size_t offset;  ///< In `singles`.
};

/// Where a line lies in `lines`. The lengths are set-up values.
///
/// A ring holds frame t at t mod `period`, and again one period on. With some room to spare, no read or write then
/// wraps.
struct PlacedLine {
  ValueId reach{};  ///< How many frames back it is read.
  ValueId offset{};
  ValueId period{};
  ValueId floats{};  ///< All that it takes up.
  /// Place i lies in plane i mod 4, at i / 4. A dealt quad is then a plain load from each plane, at any delay.
  bool dealt = false;
};

/// What lies where in the memory that the code shares with its runner. A place is given out when it is first asked for.
class Storage {
 public:
  static constexpr std::size_t floats_in_a_ramp = control_grid + most_lanes;

  Storage(Program& program, const Live& live);

  std::size_t single(ValueId control);
  std::size_t exact(ValueId control);
  /// A place that no control value has.
  std::size_t new_exact() { return exact_count++; }
  /// Its place among `knobs`.
  [[nodiscard]] std::size_t knob(std::uint32_t index) const;
  std::size_t filled(const TableDesign& design, const std::vector<ValueId>& arguments);
  Array constant(ConstantTable table);
  /// Room for so many frames, and for one vector to overhang.
  std::size_t new_scratch(int frames = longest_trip);

  /// `Op::lookup` of an exact value.
  Item look_up(Builder& code, const std::vector<double>& entries, Item x);

  std::vector<std::uint32_t> knobs;  ///< Those that can move. Their ramps open `singles`, in this order.
  std::map<ValueId, std::size_t> singles;
  std::map<ValueId, std::size_t> exacts;
  std::vector<FilledTable> filled_tables;
  std::vector<ConstantTable> constants;
  std::map<StateId, std::size_t> states;
  std::map<LineId, PlacedLine> lines;
  std::map<std::uint32_t, std::size_t> inserts;  ///< Where each has its frames, in `scratch`.
  std::vector<std::size_t> probes;               ///< Where each has a vector there.
  ValueId line_floats{};
  std::size_t exact_count = 0;
  std::size_t single_count = 0;
  std::size_t scratch_floats = 0;

 private:
  void place_lines(Program& program, const Live& live);

  std::map<std::pair<std::string, std::vector<ValueId>>, std::size_t> known_filled_;
  std::map<ConstantTable, std::uint32_t> known_constants_;
};

}  // namespace patchfuse
