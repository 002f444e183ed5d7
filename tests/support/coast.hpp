// Seeded random coasts, and the coastal model's unknowns as the method states them.
#pragma once

#include "scenario.hpp"

/// h, h u, h v, h w, h p, h rx, h ry and B.
using Unknowns = std::array<double, 8>;

/// Writes this rank's nodes of a state.
template <class Real>
void set_unknowns(const undular::State<Real>& state, const std::function<Unknowns(int, int)>& at);

/// The rates of the unknowns at this rank's nodes, x fastest.
template <class Real>
std::vector<Unknowns> rates_of(undular::Model<Real>& model, const undular::State<Real>& state);

/// The kick's part of those, without sources, on one rank.
std::vector<Unknowns> kicks_of(const undular::State<>& state);

/// The stored values of this rank's nodes, whose first is h less the still depth.
template <class Real>
std::vector<Unknowns> values_of(const undular::Snapshot<Real>& state);

/// A model on either traversal, with a source that acts in `stirred`.
template <class Real = double>
undular::Model<Real> coastal_model(const undular::Grid& grid, const undular::Coastal& equations,
                                   int order, const undular::Bed& bed, Backend backend,
                                   undular::Box stirred = {});

struct Coast {
  enum class Kind { flat, open_water, shore };

  Scenario layout;  ///< the grid, the order, and the noise
  Kind kind = Kind::shore;
  undular::Coastal equations{.deepest = 1};

  /// Orders 2, 4 and 6, in 1D and 2D, with and without walls and dispersion.
  static Coast random(unsigned seed, Kind kind);

  /// A shore has beaches, a plateau that is dry for whole vectors, pits, and walls of rock.
  double bed(int i, int j) const;
  /// Rough values. No wet node is a film, or faster than the cap.
  Unknowns water(int i, int j) const;

  template <class Real = double>
  undular::Model<Real> model(Backend backend) const;
  template <class Real>
  undular::State<Real> state(const undular::Model<Real>& model) const {
    undular::State<Real> result = model.state({.w = 0});
    set_unknowns(result, [this](int i, int j) { return water(i, j); });
    return result;
  }
};

/// Whether the stored values are equal at this rank's nodes of `a`; `b` may hold more nodes.
template <class Real>
bool is_identical(const undular::Snapshot<Real>& a, const undular::Snapshot<Real>& b) {
  const undular::Box box = a.grid().owned();
  const auto first = a.reader(), second = b.reader();
  bool same = true;
  for (int j = box.y.begin; j < box.y.end; ++j) {
    for (int i = box.x.begin; i < box.x.end; ++i) {
      for (int f = 0; f < first.fields(); ++f)
        same &= first.stored(f, i, j) == second.stored(f, i, j);
    }
  }
  return same;
}

/// The least stored h of this rank's nodes, which observers would read as 0 if it were less.
double least_depth(const undular::Snapshot<>& state);
