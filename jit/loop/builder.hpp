#pragma once

#include <map>
#include <optional>
#include <span>
#include <tuple>

#include "jit/loop/code.hpp"

namespace patchfuse {

class Builder;

/// A value of the function being built. Arithmetic on items adds to that function.
struct Item {
  Builder* builder = nullptr;
  Register id{};

  [[nodiscard]] Type type() const;
  [[nodiscard]] std::optional<double> constant() const;
};

using Items = std::vector<Item>;

Item operator+(Item a, Item b);
Item operator-(Item a, Item b);
Item operator*(Item a, Item b);
Item operator+(Item a, double b);
Item larger(Item a, Item b);
Item smaller(Item a, Item b);
Item if_less(Item a, Item b, Item if_true, Item if_false);
/// a·b + sum. No sum counts as 0.
Item multiply_add(Item a, Item b, std::optional<Item> sum);

struct Address {
  Array array;
  Item index;

  Address operator+(Item offset) const { return {array, index + offset}; }
  Address operator+(double offset) const { return {array, index + offset}; }
  Address operator-(Item offset) const { return {array, index - offset}; }
};

/// Writes one function of the loop IR; code.hpp says what each instruction means. Arithmetic on indices is folded and
/// shared, so that addresses can be written plainly.
class Builder {
 public:
  /// No `lanes` leaves the width of a vector open.
  explicit Builder(std::optional<int> lanes) : lanes_(lanes) {}
  Builder(const Builder&) = delete;  // Items point at their builder.
  Builder& operator=(const Builder&) = delete;

  Item number(Type type, double value);
  Item index(double value) { return number(Type::index, value); }
  Item lanes();
  /// The most that `lanes` can be.
  [[nodiscard]] int widest() const { return lanes_.value_or(most_lanes); }
  Item argument(Argument which);

  Item apply(Op op, const Items& operands);
  Item multiply_add(Item a, Item b, Item sum);
  Item low_bits(Item x, Item power_of_two);
  Item shift_down(Item x, int bits);
  Item piece(Item x) { return add(Action::piece, Type::index, {x}); }
  Item convert(Item x, Type type);

  Address at(Memory memory, double offset, std::uint32_t which = 0) { return {{memory, which}, index(offset)}; }
  Item load(Type type, Address from, std::optional<Item> lane_count = {});
  void store(Address to, Item value, std::optional<Item> lane_count = {});

  /// A vector is its own only part.
  Items parts(Item x);
  Item join(const Items& parts);
  Item to_dealt(Item x) { return add(Action::to_dealt, Type::quad, {x}); }
  Item to_time(Item x) { return add(Action::to_time, Type::quad, {x}); }
  Item later(Item x, int by) { return add(Action::later, Type::vector, {x}, by); }
  Item lane(Item x, Item which) { return add(Action::lane, Type::single, {x, which}); }

  struct Loop {
    Item count;
    Items variables;
  };
  Loop open_loop(std::string name, Item begin, Item end, Item step, const Items& first_values = {});
  /// Counts from 0. Its end is a variable too, which comes before the others.
  Loop open_loop_with_end(std::string name, Item first_end, const Items& first_values);
  /// Closes the innermost loop. Its variables then hold their last values.
  void close_loop(const Items& next_values = {});
  /// `rare` if `turns` is 1, and `usual` if it is 0. It is a branch, so the CPU guesses and need not wait for `turns`.
  Item rarely(Item turns, Item rare, Item usual);

  // For cold functions.
  Item source(Op op, std::size_t knob = 0) {
    return add(Action::source, Type::exact, {}, static_cast<double>(knob), op);
  }
  /// Gives its variables.
  Items open_balance(const Items& delays);
  void design(std::string name, std::size_t offset, const Items& arguments);
  void fill(Item offset, Item count, Item level) { add(Action::fill, Type::none, {offset, count, level}); }
  /// Opens or tunes it.
  void tell_insert(Action action, std::uint32_t which, const Items& controls) {
    add(action, Type::none, controls, 0, Op::constant, {.which = which});
  }
  Item rest(std::uint32_t which, Item input, double output) {
    return add(Action::rest, Type::exact, {input}, output, Op::constant, {.which = which});
  }

  void remark(std::string text);
  /// Gives `x` a name for readers.
  Item named(Item x, std::string name);

  [[nodiscard]] const Function& function() const { return function_; }

  std::uint32_t origin = 0;  ///< New instructions work for this node.

 private:
  using Key = std::tuple<Action, Type, Op, double, std::vector<Register>>;

  Item add(Action action, Type type, const Items& operands, double number = 0, Op op = Op::constant, Array array = {});
  std::pair<Item, double> split(Item x);
  std::optional<Item> simplified(Op op, const Items& operands);

  std::optional<int> lanes_;
  Function function_;
  std::vector<std::map<Key, Register>> shared_{1};  ///< The indices that each open scope has worked out.
};

}  // namespace patchfuse
