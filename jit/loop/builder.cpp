#include "jit/loop/builder.hpp"

#include <algorithm>
#include <cmath>

namespace patchfuse {
namespace {

/// Singles give way to vectors and quads. Other types do not mix.
Type type_of_result(std::span<const Item> operands) {
  const auto wide = std::ranges::find_if(operands, [](Item item) { return !is_scalar(item.type()); });
  return wide == operands.end() ? operands.back().type() : wide->type();
}

}  // namespace

Type Item::type() const { return builder->function()[id].type; }

std::optional<double> Item::constant() const {
  const Instruction& instruction = builder->function()[id];
  return instruction.action == Action::number ? std::optional(instruction.number) : std::nullopt;
}

Item operator+(Item a, Item b) { return a.builder->apply(Op::add, {a, b}); }
Item operator-(Item a, Item b) { return a.builder->apply(Op::subtract, {a, b}); }
Item operator*(Item a, Item b) { return a.builder->apply(Op::multiply, {a, b}); }
Item operator+(Item a, double b) { return a + a.builder->number(is_scalar(a.type()) ? a.type() : Type::single, b); }
Item larger(Item a, Item b) { return a.builder->apply(Op::max, {a, b}); }
Item smaller(Item a, Item b) { return a.builder->apply(Op::min, {a, b}); }
Item if_less(Item a, Item b, Item if_true, Item if_false) {
  return a.builder->apply(Op::if_less, {a, b, if_true, if_false});
}
Item multiply_add(Item a, Item b, std::optional<Item> sum) { return sum ? a.builder->multiply_add(a, b, *sum) : a * b; }

Item Builder::add(Action action, Type type, const Items& operands, double number, Op op, Array array) {
  Instruction instruction{.action = action, .type = type, .op = op, .number = number, .array = array, .origin = origin};
  for (const Item operand : operands) instruction.operands.push_back(operand.id);
  if (type == Type::index && !instruction.has_effect()) {
    const Key key{action, type, op, number, instruction.operands};
    for (const std::map<Key, Register>& scope : shared_) {
      if (const auto found = scope.find(key); found != scope.end()) return {this, found->second};
    }
    shared_.back().emplace(key, static_cast<Register>(function_.size()));
  }
  return {this, function_.add(std::move(instruction))};
}

Item Builder::number(Type type, double value) {
  return is_scalar(type) ? add(Action::number, type, {}, value) : convert(number(Type::single, value), type);
}

Item Builder::lanes() { return lanes_ ? index(*lanes_) : add(Action::lanes, Type::index, {}); }

Item Builder::argument(Argument which) { return add(Action::argument, Type::index, {}, static_cast<int>(which)); }

/// An index is kept as a variable part plus a constant, which costs nothing in an address.
std::pair<Item, double> Builder::split(Item x) {
  if (x.constant()) return {index(0), *x.constant()};
  const Instruction& made = function_[x.id];
  if (made.action != Action::apply || made.op != Op::add) return {x, 0};
  const std::optional<double> offset = Item{this, made.operands[1]}.constant();
  return offset ? std::pair(Item{this, made.operands[0]}, *offset) : std::pair(x, 0.0);
}

std::optional<Item> Builder::simplified(Op op, const Items& operands) {
  const Item a = operands.front();
  if (a.type() != Type::index) return std::nullopt;
  const Item b = operands[1];
  if (a.constant() && b.constant()) {
    if (op == Op::if_less) return *a.constant() < *b.constant() ? operands[2] : operands[3];
    return index(evaluate(op, {*a.constant(), *b.constant()}));
  }
  if (op == Op::multiply && b.constant() == 0.0) return b;
  if (op == Op::multiply && b.constant() == 1.0) return a;
  if (op != Op::add && op != Op::subtract) return std::nullopt;
  if (op == Op::subtract && b.constant()) return a + -*b.constant();
  if (op == Op::add && a.constant()) return b + a;
  if (b.constant() == 0.0) return a;
  const auto [variable, offset] = split(a);
  if (offset == 0) return std::nullopt;
  return b.constant() ? variable + (offset + *b.constant()) : apply(op, {variable, b}) + offset;
}

Item Builder::apply(Op op, const Items& operands) {
  if (const std::optional<Item> result = simplified(op, operands)) return *result;
  return add(Action::apply, type_of_result(operands), operands, 0, op);
}

Item Builder::multiply_add(Item a, Item b, Item sum) {
  const Items operands{a, b, sum};
  return add(Action::multiply_add, type_of_result(operands), operands);
}

Item Builder::low_bits(Item x, Item power_of_two) { return add(Action::low_bits, Type::index, {x, power_of_two}); }

Item Builder::shift_down(Item x, int bits) {
  if (x.constant()) return index(std::floor(std::ldexp(*x.constant(), -bits)));
  return add(Action::shift_down, Type::index, {x}, bits);
}

Item Builder::convert(Item x, Type type) {
  if (x.type() == type) return x;
  if (x.constant() && is_scalar(type)) return number(type, *x.constant());
  return add(Action::convert, type, {is_scalar(type) ? x : convert(x, Type::single)});
}

Item Builder::load(Type type, Address from, std::optional<Item> lane_count) {
  const auto [variable, offset] = split(from.index);
  Items operands{variable};
  if (lane_count) operands.push_back(*lane_count);
  return add(Action::load, type, operands, offset, Op::constant, from.array);
}

void Builder::store(Address to, Item value, std::optional<Item> lane_count) {
  const auto [variable, offset] = split(to.index);
  Items operands{variable, value};
  if (lane_count) operands.push_back(*lane_count);
  add(Action::store, Type::none, operands, offset, Op::constant, to.array);
}

Items Builder::parts(Item x) {
  if (x.type() != Type::quad) return {x};
  const Instruction made = function_[x.id];
  Items all;
  for (int part = 0; part < quad_parts; ++part)
    all.push_back(made.action == Action::join ? Item{this, made.operands[part]}
                                              : add(Action::part, Type::vector, {x}, part));
  return all;
}

Item Builder::join(const Items& parts) {
  return parts.size() == 1 ? parts.front() : add(Action::join, Type::quad, parts);
}

Builder::Loop Builder::open_loop(std::string name, Item begin, Item end, Item step, const Items& first_values) {
  Loop loop;
  for (const Item first : first_values) loop.variables.push_back(add(Action::carry, first.type(), {first}));
  loop.count = named(add(Action::loop, Type::index, {begin, end, step}), std::move(name));
  shared_.emplace_back();
  return loop;
}

Builder::Loop Builder::open_loop_with_end(std::string name, Item first_end, const Items& first_values) {
  const Item end = named(add(Action::carry, Type::index, {first_end}), name + "s");
  Loop loop = open_loop(std::move(name), index(0), end, index(1), first_values);
  loop.variables.insert(loop.variables.begin(), end);
  return loop;
}

Item Builder::rarely(Item turns, Item rare, Item usual) {
  const Item chosen = add(Action::carry, usual.type(), {usual});
  named(add(Action::loop, Type::index, {index(0), turns, index(1)}, 1), "rarely");
  shared_.emplace_back();
  close_loop({rare});
  return chosen;
}

void Builder::close_loop(const Items& next_values) {
  add(Action::end, Type::none, next_values);
  shared_.pop_back();
}

Items Builder::open_balance(const Items& delays) {
  Items variables;
  for (const Item delay : delays) variables.push_back(add(Action::carry, Type::exact, {delay}));
  add(Action::balance, Type::none, {});
  shared_.emplace_back();
  return variables;
}

void Builder::design(std::string name, std::size_t offset, const Items& arguments) {
  named(add(Action::design, Type::none, arguments, static_cast<double>(offset)), std::move(name));
}

void Builder::remark(std::string text) { named(add(Action::remark, Type::none, {}), std::move(text)); }

Item Builder::named(Item x, std::string name) {
  function_[x.id].text = std::move(name);
  return x;
}

}  // namespace patchfuse
