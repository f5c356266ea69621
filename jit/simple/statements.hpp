#pragma once

#include "jit/simple/members.hpp"

namespace patchfuse {

/// Writes values as the statements of a function. A value that is used once waits to be written where it is used,
/// unless that line would be too long. Any other gets a name.
class Statements {
 public:
  Statements(const Members& members, std::size_t indent);
  /// For a block inside, which sees what `outer` has named. Its text is its own.
  explicit Statements(Statements* outer);

  /// The value is at hand as this.
  void define(ValueId id, std::string spelling);
  void define_coefficients();
  [[nodiscard]] bool is_defined(ValueId id) const;

  /// Every use is to be counted before the value is added.
  void expect(ValueId id, int uses = 1) { uses_left_[id] += uses; }
  void expect_operands(const std::vector<ValueId>& values);
  [[nodiscard]] int uses_left(ValueId id) const;
  void add(ValueId id);
  /// Adds a value by assigning it to a place, where it is then read.
  void add_as(ValueId id, const std::string& place);
  /// Expects each of `wanted` once, and adds all that they need. Some may have places.
  void work_out(const std::vector<ValueId>& wanted, const std::map<ValueId, std::string>& places = {});

  [[nodiscard]] std::string text_of(ValueId id) const { return term(id).expression.text; }
  /// The same, which counts as a use.
  std::string use(ValueId id);
  Names use_all(const std::vector<ValueId>& values);
  /// Writes a value to a constant of its own.
  void name(ValueId id);
  /// The same, unless it has one.
  void settle(ValueId id);
  /// Names all that is waiting.
  void settle_all();
  /// Gives states their next values as if all at once. One that is read later is copied first.
  void advance(const std::map<ValueId, ValueId>& next_of_states);

  std::string new_name(std::string_view wanted);
  /// A name after the node that the value is in.
  std::string new_name(ValueId id);
  void line(std::string_view code);
  void remark(std::string_view words);

  std::string text;
  std::optional<std::string> stem;  ///< If set, new names start with it, whatever node their values are from.

 private:
  struct Term {
    ExpressionText expression;
    std::set<ValueId> states{};  ///< Those that it reads.
  };
  struct Scope {
    Identifiers names;
    std::map<std::string, std::size_t> letters_used{};
  };

  [[nodiscard]] Term term(ValueId id) const;
  /// Spells a value out, and leaves it waiting.
  void spell(ValueId id);

  const Members& members_;
  std::size_t indent_;
  const Statements* outer_ = nullptr;
  std::shared_ptr<Scope> scope_;
  std::map<ValueId, Term> terms_;
  std::map<ValueId, int> uses_left_;
  std::set<ValueId> waiting_;
};

}  // namespace patchfuse
