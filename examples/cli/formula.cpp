#include "formula.hpp"

#include <muParser.h>

#include <memory>
#include <numbers>
#include <undular/io/cells.hpp>

std::function<double(double, double)> compile_formula(const std::string& formula) {
  using namespace undular::detail;
  constexpr std::size_t max_length = 4000;
  require(formula.size() <= max_length, "the formula has ", formula.size(),
          " characters, and the limit is ", max_length, "; put so detailed a field in a file.");
  std::string plain = lower_case(formula);
  plain_signs(plain);
  for (std::size_t n = 0; n < plain.size(); ++n) {
    if (plain.compare(n, 2, "**") == 0) plain.replace(n, 2, "^");
    // muParser would take a lone = as an assignment to x or y.
    const bool compares =
        plain.compare(n, 2, "==") == 0 ||
        (n > 0 && std::string_view("<>!=").find(plain[n - 1]) != std::string_view::npos);
    require(plain[n] != '=' || compares, "the formula ", excerpt(formula),
            " has a lone =; write == to compare.");
  }

  struct Compiled {
    mu::Parser parser;
    double x = 0, y = 0;
  };
  const auto compiled = std::make_shared<Compiled>();
  try {
    compiled->parser.DefineVar("x", &compiled->x);
    compiled->parser.DefineVar("y", &compiled->y);
    compiled->parser.DefineConst("pi", std::numbers::pi);
    compiled->parser.SetExpr(plain);
    compiled->parser.Eval();
  } catch (const mu::Parser::exception_type& error) {
    throw undular::InputError(text("cannot read the formula ", excerpt(formula), ": ",
                                   error.GetMsg().substr(0, 200),
                                   " Use x, y, pi, + - * / ^, comparisons with ? :, and functions "
                                   "such as exp, sin, tanh, sqrt, abs, min and max."));
  }
  require(compiled->parser.GetNumResults() == 1, "the formula ", excerpt(formula),
          " has a comma that could be a decimal mark or a separator; write decimals with a point.");
  return [compiled](double x, double y) {
    compiled->x = x;
    compiled->y = y;
    return compiled->parser.Eval();
  };
}
