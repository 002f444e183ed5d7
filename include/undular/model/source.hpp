// What a model asks of a source, and plain messages for one that falls short.
#pragma once

#include <undular/backend/forcing.hpp>
#include <undular/model/point.hpp>

namespace undular {

/// A source adds to the rates at a node. This call is all that it must have.
template <class Source, class Real = double>
concept SourceTerm = std::copy_constructible<Source> &&
    requires(const Source& source, const Point<Real>& at) {
  { source(at) } -> std::convertible_to<Rates<Real>>;
};

// What a source may have besides. To be sure that a model sees it, assert the concept.

/// prepare(stage, t) is called on the host before a stage's time, in s, is used.
template <class Source>
concept PreparedSource = requires(Source& source) {
  source.prepare(0, 0.0);
};

/// regions() gives the boxes of nodes outside which it adds nothing.
template <class Source>
concept LocalSource = requires(const Source& source) {
  { source.regions() } -> std::convertible_to<std::vector<Box>>;
};

/// decay_rate(depth) is the fastest that it pulls water of that depth to rest, in 1/s.
template <class Source>
concept StiffSource = requires(const Source& source) {
  { source.decay_rate(1.0) } -> std::convertible_to<double>;
};

namespace detail {

// C++ cannot list a class's members, so the likely slips are tried by name. A real word is only a
// warning, since a program may have such a member for its own use.
template <class Source>
[[deprecated(
    "this source has a member like prepare(int stage, double t), but the model calls only exactly "
    "that")]] void
prepare_is_ignored() {}
template <class Source>
[[deprecated(
    "this source has a member like std::vector<Box> regions() const, but the model calls only "
    "exactly that")]] void
regions_is_ignored() {}
template <class Source>
[[deprecated(
    "this source has a member like double decay_rate(double) const, but the model calls only "
    "exactly that")]] void
decay_rate_is_ignored() {}

#define UNDULAR_HAS(member) (requires { &Source::member; })
template <class Source>
concept MisspellsPrepare = UNDULAR_HAS(prepair) || UNDULAR_HAS(prepar) || UNDULAR_HAS(perpare) ||
    UNDULAR_HAS(preprae) || UNDULAR_HAS(prepaer) || UNDULAR_HAS(prepere) || UNDULAR_HAS(prepre) ||
    UNDULAR_HAS(prpare) || UNDULAR_HAS(preapre) || UNDULAR_HAS(preparre);
template <class Source>
concept NearlyPrepared =
    !PreparedSource<Source> && (UNDULAR_HAS(prepare) || UNDULAR_HAS(Prepare) ||
                                UNDULAR_HAS(prepares) || UNDULAR_HAS(prepare_stage));
template <class Source>
concept NearlyLocal = !LocalSource<Source> && (UNDULAR_HAS(regions) || UNDULAR_HAS(Regions) ||
                                               UNDULAR_HAS(region) || UNDULAR_HAS(reigons));
template <class Source>
concept NearlyStiff = !StiffSource<Source> && (UNDULAR_HAS(decay_rate) || UNDULAR_HAS(decayRate) ||
                                               UNDULAR_HAS(decayrate) || UNDULAR_HAS(decay_rates));
#undef UNDULAR_HAS

template <class Real, class Sources>
const Sources& checked(const Sources& sources) {
  for_each_host_source(sources, []<class Source>(const Source& /*source*/) {
    static_assert(Opens<Source> || MovesBed<Source> || Levels<Source> || Taps<Source> ||
                      SourceTerm<Source, Real>,
                  "A source must be copyable, and have Rates<Real> operator()(const Point<Real>&) "
                  "const, with the model's Real.");
    static_assert(
        !Drags<Source> || requires(const Source& drag, Point<Real> at) { +drag.drag_rate(at); },
        "A source with a DragRole must have Real drag_rate(const Point<Real>&) const.");
    static_assert(
        !Relaxes<Source> ||
            requires(const Source& layer, Point<Real> at) { +layer.relaxation_rate(at); },
        "A source with a RelaxationRole must have Real relaxation_rate(const Point<Real>&) const.");
    static_assert(
        !MisspellsPrepare<Source>,
        "This source misspells prepare(int stage, double t), so it would never be called.");
    if constexpr (NearlyPrepared<Source>) prepare_is_ignored<Source>();
    if constexpr (NearlyLocal<Source>) regions_is_ignored<Source>();
    if constexpr (NearlyStiff<Source>) decay_rate_is_ignored<Source>();
  });
  return sources;
}

}  // namespace detail
}  // namespace undular
