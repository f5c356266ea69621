#include "nodes/expression.hpp"

#include <charconv>
#include <functional>
#include <numeric>
#include <stdexcept>

#include "core/limits.hpp"
#include "core/text/decode.hpp"
#include "core/text/text.hpp"

namespace patchfuse::nodes {
namespace {

using Signals = std::vector<Signal>;

struct Function {
  std::size_t arguments;  ///< 0 for any number.
  std::function<Signal(const Signals&)> apply;
};

Function unary(Signal (*function)(Signal)) {
  return {1, [function](const Signals& x) { return function(x[0]); }};
}

Function fold(Signal (*function)(Signal, Signal)) {
  return {0, [function](const Signals& x) { return std::accumulate(x.begin() + 1, x.end(), x[0], function); }};
}

// Unlike `min` and `max`, these give NaN whichever side it is on, as Praat does.
Signal smaller(Signal a, Signal b) { return select(a < b, a, select(b < a, b, 0.5 * (a + b))); }
Signal larger(Signal a, Signal b) { return select(a > b, a, select(b > a, b, 0.5 * (a + b))); }
Signal sign(Signal x) { return select(x > 0, 1, select(x < 0, -1, x)); }
Signal round(Signal x) { return floor(x + 0.5); }
Signal choose(Signal condition, Signal if_true, Signal if_false) {
  return select(abs(condition) > 0, if_true, if_false);
}

const std::map<std::string, Function>& functions() {
  static const std::map<std::string, Function> all{
      {"abs", unary(abs)},   {"sign", unary(sign)},   {"min", fold(smaller)},
      {"max", fold(larger)}, {"floor", unary(floor)}, {"round", unary(round)},
      {"sqrt", unary(sqrt)}, {"exp", unary(exp)},     {"ln", unary(ln)},
      {"sin", unary(sin)},   {"cos", unary(cos)},     {"tanh", unary(tanh)},
      {"atan", unary(atan)}, {"arctan", unary(atan)}, {"pow", {2, [](const Signals& x) { return pow(x[0], x[1]); }}}};
  return all;
}

struct SyntaxError : std::runtime_error {
  SyntaxError(const std::string& message, std::size_t at) : std::runtime_error(message), position(at) {}
  std::size_t position;
};

/// Where exponentials are divided, as in tanh spelt out, they are held short of overflow: ∞/∞ would be silence.
enum class Exponents { free, held };
constexpr double highest_exponent = 87;

/// Recursive descent, with a function for each level of precedence from the loosest to the tightest.
class Parser {
 public:
  Parser(const std::string& text, const Variables& variables, Exponents exponents)
      : text_(text), variables_(variables), exponents_(exponents) {
    advance();
  }

  /// Whether it has read a quotient with an `exp` above the line and another below.
  [[nodiscard]] bool divides_exponentials() const { return divides_exponentials_; }

  Signal whole() {
    const Signal value = disjunction();
    if (token_ == ",") fail("a comma is out of place here; write decimals with a point, as in 2.5");
    if (!token_.empty()) fail(concat("expected an operator such as '*', but found ", quote(token_)));
    return value;
  }

 private:
  [[noreturn]] void fail(const std::string& message) const { throw SyntaxError(message, start_); }
  [[nodiscard]] std::string found() const { return token_.empty() ? "the expression ends" : "found " + quote(token_); }

  void advance() {
    start_ = std::min(text_.find_first_not_of(" \t\r\n", start_ + token_.size()), text_.size());
    const std::string_view rest = std::string_view(text_).substr(start_);
    const auto in_word = [](char character) {
      return is_letter(character) || is_digit(character) || character == '_' || character < 0;
    };
    std::size_t length = rest.empty() ? 0 : 1;
    if (starts_number(rest)) {
      const std::from_chars_result read = std::from_chars(rest.data(), rest.data() + rest.size(), number_);
      if (read.ec != std::errc{}) fail("this number is malformed or too large");
      length = static_cast<std::size_t>(read.ptr - rest.data());
    } else if (!rest.empty() && in_word(rest[0])) {
      while (length < rest.size() && in_word(rest[length])) ++length;
    } else if (contains({"==", "<>", "!=", "<=", ">="}, rest.substr(0, 2))) {
      length = 2;
    }
    token_ = lowercase(rest.substr(0, length));
  }

  static bool starts_number(std::string_view text) { return !text.empty() && (is_digit(text[0]) || text[0] == '.'); }

  bool take(std::string_view token) {
    if (token_ != token) return false;
    advance();
    return true;
  }

  void expect(std::string_view token) {
    if (!take(token)) fail(concat("expected ", quote(token), ", but ", found()));
  }

  Signal nested(Signal (Parser::*level)()) {
    if (++depth_ > limits::expression_depth)
      fail(concat("the expression is nested deeper than the limit of ", limits::expression_depth));
    const Signal value = (this->*level)();
    --depth_;
    return value;
  }

  Signal disjunction() {
    Signal value = conjunction();
    while (take("or")) value = choose(value, 1, choose(conjunction(), 1, 0));
    return value;
  }

  Signal conjunction() {
    Signal value = negation();
    while (take("and")) value = choose(value, choose(negation(), 1, 0), 0);
    return value;
  }

  Signal negation() { return take("not") ? choose(nested(&Parser::negation), 0, 1) : comparison(); }

  Signal comparison() {
    static const Names operators{"=", "==", "<>", "!=", "<", "<=", ">", ">="};
    const Signal a = sum();
    const std::string relation = token_;
    if (!contains(operators, relation)) return a;
    advance();
    const Signal b = sum();
    if (contains(operators, token_)) fail("comparisons cannot be chained; join them with 'and'");
    if (relation == "<") return select(a < b, 1, 0);
    if (relation == ">") return select(a > b, 1, 0);
    if (relation == "<=") return select(a > b, 0, 1);
    if (relation == ">=") return select(a < b, 0, 1);
    return relation[0] == '=' ? choose(a - b, 0, 1) : choose(a - b, 1, 0);
  }

  Signal sum() {
    Signal value = product();
    while (token_ == "+" || token_ == "-") {
      const bool adds = token_ == "+";
      advance();
      value = adds ? value + product() : value - product();
    }
    return value;
  }

  Signal product() {
    const int at_start = exponentials_;
    Signal value = signed_power();
    while (token_ == "*" || token_ == "/") {
      const bool multiplies = token_ == "*";
      advance();
      const int at_operator = exponentials_;
      value = multiplies ? value * signed_power() : value / signed_power();
      if (!multiplies && at_start < at_operator && at_operator < exponentials_) divides_exponentials_ = true;
    }
    return value;
  }

  Signal signed_power() {
    if (take("-")) return -nested(&Parser::signed_power);
    if (take("+")) return nested(&Parser::signed_power);
    const Signal base = atom();
    return take("^") ? pow(base, nested(&Parser::signed_power)) : base;
  }

  Signal atom() {
    if (take("(")) {
      const Signal value = nested(&Parser::disjunction);
      expect(")");
      return value;
    }
    if (take("if")) return conditional();
    if (functions().contains(token_)) return call();
    if (!starts_number(token_) && !variables_.contains(token_)) fail(not_a_value());
    const Signal value = starts_number(token_) ? Signal(number_) : variables_.at(token_);
    advance();
    return value;
  }

  [[nodiscard]] std::string not_a_value() const {
    if (token_.empty() || !is_letter(token_[0]) ||
        contains({"then", "else", "fi", "endif", "and", "or", "not"}, token_)) {
      return "expected a value, but " + found();
    }
    Names known;
    for (const auto& [name, value] : variables_) known.push_back(name);
    for (const auto& [name, function] : functions()) known.push_back(name);
    const std::string hint = suggestion(token_, known);
    return concat("unknown name ", quote(token_), hint.empty() ? "; use " + list_of(known) : hint);
  }

  Signal conditional() {
    const Signal condition = nested(&Parser::disjunction);
    expect("then");
    const Signal if_true = nested(&Parser::disjunction);
    expect("else");
    const Signal if_false = nested(&Parser::disjunction);
    if (!take("endif")) expect("fi");
    return choose(condition, if_true, if_false);
  }

  Signal call() {
    const std::string name = token_;
    const std::size_t position = start_;
    const Function& function = functions().at(name);
    advance();
    expect("(");
    Signals arguments{nested(&Parser::disjunction)};
    while (take(",")) arguments.push_back(nested(&Parser::disjunction));
    expect(")");
    if (function.arguments != 0 && arguments.size() != function.arguments) {
      throw SyntaxError(concat(quote(name), " takes ", function.arguments == 1 ? "1 argument" : "2 arguments", ", not ",
                               arguments.size()),
                        position);
    }
    if (name == "exp") ++exponentials_;
    if (name == "exp" && exponents_ == Exponents::held) arguments.front() = min(highest_exponent, arguments.front());
    return function.apply(arguments);
  }

  const std::string& text_;
  const Variables& variables_;
  Exponents exponents_;
  int exponentials_ = 0;
  bool divides_exponentials_ = false;
  std::size_t start_ = 0;
  std::string token_;
  double number_ = 0;
  int depth_ = 0;
};

}  // namespace

std::variant<Signal, ExpressionFault> parse_expression(std::string_view text, const Variables& variables) {
  if (character_count(text) > limits::expression_length) {
    return ExpressionFault{
        concat("the expression is longer than the limit of ", limits::expression_length, " characters")};
  }
  const std::string plain = with_plain_minus(text);
  try {
    Parser parser(plain, variables, Exponents::free);
    const Signal value = parser.whole();
    return parser.divides_exponentials() ? Parser(plain, variables, Exponents::held).whole() : value;
  } catch (const SyntaxError& error) {
    return ExpressionFault{error.what(), character_count(std::string_view(plain).substr(0, error.position))};
  }
}

}  // namespace patchfuse::nodes
