// Formulas in x, y and t. Each is for one thread at a time.
#pragma once

#include <muParser.h>

#include <functional>
#include <memory>
#include <numbers>
#include <undular/io/read/units.hpp>

namespace undular::detail::study {

/// muParser would read 1 < x < 3 as (1 < x) < 3, which is always true.
inline bool has_chained_comparison(std::string_view formula) {
  std::vector<int> comparisons{0};  // in the term so far, at each depth of brackets
  for (const char c : formula) {
    if (c == '(') comparisons.push_back(0);
    if (c == ')' && comparisons.size() > 1) comparisons.pop_back();
    if (std::string_view("&|?:,").find(c) != std::string_view::npos) comparisons.back() = 0;
    if ((c == '<' || c == '>') && ++comparisons.back() > 1) return true;
  }
  return false;
}

inline bool uses_place(const std::string& formula) {
  return std::ranges::any_of(words_of(formula),
                             [](const std::string& word) { return word == "x" || word == "y"; });
}

inline std::function<double(double, double, double)> compile(const std::string& formula,
                                                             bool has_time) {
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
  require(!has_chained_comparison(plain), "the formula ", excerpt(formula),
          " chains two comparisons; write 1 < x < 3 as 1 < x && x < 3.");

  struct Compiled {
    mu::Parser parser;
    double t = 0, x = 0, y = 0;
  };
  const auto compiled = std::make_shared<Compiled>();
  try {
    compiled->parser.DefineVar("x", &compiled->x);
    compiled->parser.DefineVar("y", &compiled->y);
    if (has_time) compiled->parser.DefineVar("t", &compiled->t);
    compiled->parser.DefineConst("pi", std::numbers::pi);
    compiled->parser.SetExpr(plain);
    compiled->parser.Eval();
  } catch (const mu::Parser::exception_type& error) {
    throw InputError(text("cannot read the formula ", excerpt(formula), ": ",
                          error.GetMsg().substr(0, 200), " Use ", has_time ? "t, " : "",
                          "x, y, pi, + - * / ^, comparisons with ? :, and functions "
                          "such as exp, sin, tanh, sqrt, abs, min and max."));
  }
  require(compiled->parser.GetNumResults() == 1, "the formula ", excerpt(formula),
          " has a comma that could be a decimal mark or a separator; write decimals with a point.");
  return [compiled](double t, double x, double y) {
    compiled->t = t;
    compiled->x = x;
    compiled->y = y;
    return compiled->parser.Eval();
  };
}

inline std::function<double(double, double)> compile_formula(const std::string& formula) {
  return [compiled = compile(formula, false)](double x, double y) { return compiled(0, x, y); };
}

inline std::function<double(double, double, double)> compile_timed_formula(
    const std::string& formula) {
  return compile(formula, true);
}

}  // namespace undular::detail::study
