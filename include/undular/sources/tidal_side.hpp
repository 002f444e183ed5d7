// The water outside open sides under a tide. Still water there cannot hold a level against a
// current, so it gets a current ā of its own, which integrates the error of the level:
//
//     ā += 2 (√(g h) - √(g h_e)) Δt / memory     after each step
#pragma once

#include <cfloat>
#include <undular/model/follower.hpp>
#include <undular/model/node_sampler.hpp>
#include <undular/sources/tide.hpp>

namespace undular::detail {

class TidalSide {
 public:
  using Signal = std::function<void(double t, std::span<double> values)>;

  /// `wave` comes in on top of the tide, and may be empty. Every rank must call.
  TidalSide(const Grid& grid, Side side, const Tide& tide, Signal wave)
      : tide_{grid, side, tide.level, tide.is_uniform},
        wave_(std::move(wave)),
        threshold_(values_on(grid, side, tide.threshold)),
        inland_(values_on(grid, side, tide.inland)),
        rest_(size()),
        surface_(size()) {}

  std::size_t size() const { return threshold_.size(); }
  NodeIndex node(std::size_t n) const {
    const auto [i, j] = node_on(tide_.grid, tide_.side, static_cast<int>(n));
    return {i, j};
  }

  /// Works out the levels below for a time.
  const TidalSide& at(double t) {
    if (std::exchange(time_, t) == t) return *this;
    tide_(t, rest_);
    std::ranges::fill(surface_, 0);
    if (wave_) wave_(t, surface_);
    for (std::size_t n = 0; n < size(); ++n) {
      surface_[n] += rest_[n];
      if (!is_sea(n)) rest_[n] = surface_[n] = inland_[n];
    }
    return *this;
  }
  /// Without the wave, and with it.
  const std::vector<double>& rest() const { return rest_; }
  const std::vector<double>& surface() const { return surface_; }
  bool is_sea(std::size_t n) const { return surface_[n] > threshold_[n]; }

 private:
  TideOnSide tide_;
  Signal wave_;
  std::vector<double> threshold_, inland_, rest_, surface_;
  double time_ = NAN;
};

/// Its memory is the time of the last step's end, and then ā along each side in turn.
template <class Real, class Space>
class TidalCurrents final : public Follower<Real, Space> {
 public:
  TidalCurrents(const Space& space, std::vector<std::shared_ptr<TidalSide>> sides, double span)
      : sides_(std::move(sides)), span_(span) {
    require_positive(span, "The tide's memory");
    std::vector<NodeIndex> nodes;
    for (const auto& side : sides_) {
      for (std::size_t n = 0; n < side->size(); ++n) nodes.push_back(side->node(n));
    }
    sampler_ = {space, nodes};
    this->memory.resize(1 + nodes.size());
    this->memory[0] = -DBL_MAX;
  }

  /// Another run of the same model starts without currents.
  void before(const Snapshot<Real, Space>& /*start*/, const Attempt<Real>& attempt) override {
    if (attempt.time < this->memory[0] - attempt.step / 2) std::ranges::fill(this->memory, 0);
    this->memory[0] = attempt.time;
  }

  void after(const Snapshot<Real, Space>& now, double step) override {
    sampler_.sample(now);
    const double gain = 2 * std::min(step / span_, 0.5) * std::sqrt(now.medium().gravity);
    std::size_t count = 0;
    for (const auto& side : sides_) {
      side->at(now.time());
      for (std::size_t n = 0; n < side->size(); ++n) {
        const NodeSample at = sampler_[count];
        double& current = this->memory[++count];
        const double outer = positive_part(at.still + side->surface()[n]);
        // Ground that has fallen dry would wind the current up without end.
        const bool follows = side->is_sea(n) && at.still + side->rest()[n] > 0 &&
                             at.depth() > now.medium().wet_depth;
        current = follows ? current + gain * (std::sqrt(at.depth()) - std::sqrt(outer)) : 0;
      }
    }
    this->memory[0] = now.time();
  }

 private:
  std::vector<std::shared_ptr<TidalSide>> sides_;
  double span_;
  NodeSampler<Real, Space> sampler_;
};

}  // namespace undular::detail
