#include <array>
#include <numbers>

#include "nodes/expression.hpp"
#include "nodes/nodes.hpp"
#include "nodes/parameters.hpp"

namespace patchfuse::nodes {
namespace {

constexpr std::array<const char*, 4> knob_names{"a", "b", "c", "d"};

Signal formula_at(Signal x, NodeContext& node) {
  Variables variables{{"x", x}, {"self", x}, {"pi", std::numbers::pi}};
  for (const char* name : knob_names) variables[name] = node.knob(name);
  const std::variant<Signal, ExpressionFault> result = parse_expression(node.settings().text("expr"), variables);
  if (const Signal* value = std::get_if<Signal>(&result)) return finite_or_zero(*value);
  const ExpressionFault& fault = std::get<ExpressionFault>(result);
  node.fail("expr", fault.message, static_cast<int>(fault.offset));
  return 0;
}

TransferCurve formula(NodeContext& node) {
  return {.at = [&node](Signal x) { return formula_at(x, node); }};
}

}  // namespace

void add_formula(Registry& registry) {
  std::vector<Parameter> parameters{{.name = "expr",
                                     .kind = ParameterKind::text,
                                     .help = "The output, in terms of x and the knobs.",
                                     .initial_text = "x"}};
  for (const char* name : knob_names) parameters.push_back(knob(name, 0, any_amount, "A knob for the expression."));
  registry.add({
      .name = "formula",
      .summary = "Your own curve, as an expression",
      .help =
          "It reads like a Praat formula, and is compiled into the loop like any node. The input is `x` or `self`. It "
          "has the knobs, `pi`, `+ - * /`, `^` (from the right, and tighter than a leading minus), "
          "`= == <> != < <= > >=` (giving 0 or 1), `and or not`, `if … then … else … fi`, and `abs sign min max floor "
          "round sqrt exp ln pow sin cos tanh atan arctan`. A result that is not finite becomes 0. It runs in single "
          "precision, where a step past about 1e38 is infinite: hold the input of a high power or of `exp` with `min`. "
          "If one `exp` is divided by another, each is held to exp(87) for you.",
      .parameters = std::move(parameters),
      .curve = formula,
      .keywords = {"custom", "maths", "math", "waveshaper"},
  });
}

}  // namespace patchfuse::nodes
