// What a source term is given, and what it returns.
#pragma once

namespace undular {

/// One node at one stage of a step.
template <class Real = double>
struct Point {
  double x, y, t;
  Real h, u, v, eta, w;
  Real depth;      ///< of still water
  Real elevation;  ///< of the surface above still water: h - depth, with all its digits
  Real gap;        ///< h - eta, with all its digits
  int i, j;        ///< the node, numbered over the whole grid
  int stage;       ///< as given to the source's prepare(), if it has one
};

/// What a source adds to ∂/∂t of each variable. Those that the model lacks are ignored.
template <class Real = double>
struct Rates {
  // Adding -0 changes no number, so the compiler drops the variables that a source leaves alone.
  Real h = -Real{};
  Real u = -Real{};
  Real v = -Real{};
  Real eta = -Real{};
  Real w = -Real{};
};

}  // namespace undular
