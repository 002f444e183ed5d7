// What a source term is given, and what it returns.
#pragma once

#include <concepts>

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
  /// In the coastal model, whether still water leaves the node dry; its `depth` is then 0. There h
  /// is never under the depth of a film, so that a source may divide by it, and eta is h.
  bool is_ashore = false;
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

namespace detail {

/// The water beyond an open side, at one of its nodes.
template <class Real>
struct Outside {
  int axis;
  Real outward;      ///< 1 or -1, along that axis
  Real over_weight;  ///< 1 / M of the node, along that axis
  Real elevation;
  Real velocity;  ///< outwards
  bool gives_velocity;
};

/// A source that opens sides of the grid.
template <class Source>
concept Opens = requires {
  Source::opens_sides;
};

/// A source that pulls every unknown towards rest, also those that Rates does not name.
template <class Source, class Real>
concept Relaxes = requires(const Source& source, const Point<Real>& at) {
  { source.relaxation_rate(at) } -> std::same_as<Real>;
};

/// A source that only slows the flow, at a rate which a model may limit where the water is thin.
template <class Source, class Real>
concept Drags = requires(const Source& source, const Point<Real>& at) {
  { source.drag_rate(at) } -> std::same_as<Real>;
};

}  // namespace detail
}  // namespace undular
