#include "jit/simple/statements.hpp"

#include "jit/cpp/source_text.hpp"

namespace patchfuse {
namespace {

/// With "const double NAME = " before it, it still fits a line.
constexpr std::size_t longest_expression = 82;

bool is_a_state(Op op) { return op == Op::state || op == Op::threaded; }

/// a to z, then aa, ab and so on.
std::string letters(std::size_t count) {
  constexpr std::size_t alphabet = 26;
  return concat(count < alphabet ? "" : letters(count / alphabet - 1), static_cast<char>('a' + count % alphabet));
}

}  // namespace

Statements::Statements(const Members& members, std::size_t indent)
    : members_(members), indent_(indent), scope_(std::make_shared<Scope>(Scope{members.taken})) {}

Statements::Statements(Statements* outer)
    : stem(outer->stem), members_(outer->members_), indent_(outer->indent_ + 2), outer_(outer), scope_(outer->scope_) {}

void Statements::define(ValueId id, std::string spelling) {
  terms_[id] = {atom(std::move(spelling))};
  waiting_.erase(id);
}

void Statements::define_coefficients() {
  for (const auto& [id, member] : members_.coefficients) define(id, member);
}

bool Statements::is_defined(ValueId id) const {
  return terms_.contains(id) || (outer_ != nullptr && outer_->is_defined(id));
}

Statements::Term Statements::term(ValueId id) const {
  if (const auto found = terms_.find(id); found != terms_.end()) return found->second;
  return outer_ != nullptr ? outer_->term(id) : Term{members_.spelt(id, {})};
}

void Statements::expect_operands(const std::vector<ValueId>& values) {
  for (const ValueId id : values) {
    for (const ValueId operand : printed_operands(members_.program, id)) expect(operand);
  }
}

int Statements::uses_left(ValueId id) const { return uses_left_.contains(id) ? uses_left_.at(id) : 0; }

void Statements::add(ValueId id) {
  const Op op = members_.program[id].op;
  if (is_a_state(op) || op == Op::sample_rate) {
    terms_[id] = {members_.spelt(id, {}), is_a_state(op) ? std::set{id} : std::set<ValueId>{}};
    return;
  }
  spell(id);
  if (uses_left(id) > 1) name(id);
}

void Statements::add_as(ValueId id, const std::string& place) {
  spell(id);
  line(concat(place, " = ", text_of(id), ";"));
  define(id, place);
}

void Statements::spell(ValueId id) {
  const std::vector<ValueId> operands = printed_operands(members_.program, id);
  const auto waiting_length = [this](ValueId each) { return waiting_.contains(each) ? text_of(each).size() : 0; };
  Term result;
  for (;;) {
    std::vector<ExpressionText> texts;
    result.states.clear();
    for (const ValueId operand : operands) {
      Term known = term(operand);
      texts.push_back(known.expression);
      result.states.merge(known.states);
    }
    result.expression = members_.spelt(id, texts);
    const auto longest = std::ranges::max_element(operands, {}, waiting_length);
    if (result.expression.text.size() <= longest_expression || operands.empty() || waiting_length(*longest) == 0) break;
    name(*longest);
  }
  for (const ValueId operand : operands) use(operand);
  terms_[id] = std::move(result);
  waiting_.insert(id);
}

void Statements::work_out(const std::vector<ValueId>& wanted, const std::map<ValueId, std::string>& places) {
  const std::vector<ValueId> values =
      printed_values(members_.program, wanted, [this](ValueId id) { return is_defined(id); });
  for (const ValueId id : wanted) expect(id);
  expect_operands(values);
  for (const ValueId id : values) {
    if (places.contains(id)) {
      add_as(id, places.at(id));
    } else {
      add(id);
    }
  }
}

std::string Statements::use(ValueId id) {
  --uses_left_[id];
  waiting_.erase(id);
  return text_of(id);
}

Names Statements::use_all(const std::vector<ValueId>& values) {
  Names texts;
  for (const ValueId id : values) texts.push_back(use(id));
  return texts;
}

void Statements::name(ValueId id) {
  const std::string own = new_name(id);
  line(concat("const double ", own, " = ", text_of(id), ";"));
  define(id, own);
}

void Statements::settle(ValueId id) {
  if (waiting_.contains(id)) name(id);
}

void Statements::settle_all() {
  while (!waiting_.empty()) name(*waiting_.begin());
}

void Statements::advance(const std::map<ValueId, ValueId>& next_of_states) {
  std::map<ValueId, ValueId> left = next_of_states;
  for (const auto& [state, next] : left) use(next);
  settle_all();
  for (const auto& [state, next] : left) {
    if (uses_left(state) > 0) name(state);
  }
  const auto is_free_to_change = [&](const std::pair<const ValueId, ValueId>& one) {
    return std::ranges::none_of(left, [&](const std::pair<const ValueId, ValueId>& other) {
      return other.first != one.first && term(other.second).states.contains(one.first);
    });
  };
  while (!left.empty()) {
    const auto free = std::ranges::find_if(left, is_free_to_change);
    if (free == left.end()) {
      for (const auto& [state, next] : left) name(next);
      continue;
    }
    const auto [state, next] = *free;
    const bool is_copy = is_a_state(members_.program[next].op);
    line(concat(members_.spelt(state, {}).text, " = ", is_copy ? text_of(next) : concat("tidy(", text_of(next), ")"),
                ";"));
    left.erase(free);
  }
}

std::string Statements::new_name(std::string_view wanted) { return scope_->names.take(wanted); }

std::string Statements::new_name(ValueId id) {
  const Value& value = members_.program[id];
  if (is_knob(value.op)) return new_name(lowercase(members_.params.at(value.index)));
  const std::optional<std::string> output = members_.labels.output_name(id);
  if (output && outer_ == nullptr) return new_name(*output);
  const std::string start = stem.value_or(members_.labels.stem(value.origin));
  return new_name(concat(start, "_", letters(scope_->letters_used[start]++)));
}

void Statements::line(std::string_view code) { text += code_line(code, indent_); }

void Statements::remark(std::string_view words) { text += comment(words, std::string(indent_, ' ')); }

}  // namespace patchfuse
