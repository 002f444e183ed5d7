// What a source term is given, and what it returns.
#pragma once

#include <concepts>
#include <type_traits>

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

/// A source that only slows the flow may say so, with `using Role = DragRole<ItsOwnName>`. The
/// coastal model then takes its drag_rate(point), in 1/s, in place of its call, and limits that
/// where the water is thin.
template <class Source>
struct DragRole {};

/// Likewise for a source that pulls the water to rest. The coastal model takes its
/// relaxation_rate(point), in 1/s, for every unknown, also those that Rates does not name.
template <class Source>
struct RelaxationRole {};

namespace detail {

/// The water beyond an open side, at one of its nodes.
template <class Real>
struct Outside {
  int axis;
  Real outward;      ///< 1 or -1, along that axis
  Real over_weight;  ///< 1 / M of the node, along that axis
  Real elevation;
  Real velocity;        ///< outwards
  bool gives_velocity;  ///< or else that is a current, on which a long wave comes in
  Real rest;            ///< the elevation without that wave
};

/// Roles that only the library's own sources take.
template <class Source>
struct OpeningRole {};
template <class Source>
struct WavemakerRole {};  // it has is_on_line(i, j)
template <class Source>
struct LevellingRole {};  // it has relaxation_rate(point), and rest_level(point)
template <class Source>
struct TappingRole {};  // it has tap(i, j, substep, sample), and adds nothing
template <class Source>
struct BedRole {};  // it has rise(i, j), and ground_for(medium)

template <template <class> class Role, class Tag>
struct RoleOwner {};
template <template <class> class Role, class Source>
struct RoleOwner<Role, Role<Source>> {
  using Type = Source;
};

/// A class keeps the role of its base, unless it brings a call of its own, which must then be made.
template <class Source, template <class> class Role,
          class Owner = typename RoleOwner<Role, typename Source::Role>::Type>
constexpr bool keeps_role() {
  if constexpr (std::is_same_v<Source, Owner> || !requires { &Owner::operator(); }) {
    return std::is_base_of_v<Owner, Source>;
  } else {
    return requires {
      requires std::same_as<decltype(&Source::operator()), decltype(&Owner::operator())>;
    };
  }
}

template <class Source, template <class> class Role>
concept Plays = requires {
  requires keeps_role<Source, Role>();
};

template <class Source>
concept Opens = Plays<Source, OpeningRole>;
template <class Source>
concept MakesWaves = Plays<Source, WavemakerRole>;
template <class Source>
concept MovesBed = Plays<Source, BedRole>;
template <class Source>
concept Levels = Plays<Source, LevellingRole>;
template <class Source>
concept Taps = Plays<Source, TappingRole>;
template <class Source>
concept Relaxes = Plays<Source, RelaxationRole>;
template <class Source>
concept Drags = Plays<Source, DragRole>;

}  // namespace detail
}  // namespace undular
