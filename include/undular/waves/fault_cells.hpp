// A fault's displacement as a mean over a grid's cell.
#pragma once

#include <undular/waves/okada.hpp>

namespace undular::detail {

/// Places are metres east and north of the fault's reference point, and displacements are up, east
/// and north.
class FaultCells {
 public:
  FaultCells(const Fault& fault, bool sideways)
      : top_(std::max(fault.top_depth(), 0.0)),
        okada_(Okada::of(fault.slip * cosine_of(fault.rake), fault.slip * sine_of(fault.rake),
                         top_ + fault.width * sine_of(fault.dip), fault.dip, fault.length,
                         fault.width)),
        east_(sine_of(fault.strike)),
        north_(cosine_of(fault.strike)),
        breadth_(fault.width * cosine_of(fault.dip)),
        to_foot_(breadth_ * (fault.reference == Fault::Reference::top ? 1 : 0.5)),
        sideways_(sideways) {}

  double top() const { return top_; }

  /// The least and the greatest east, then north, of the ground above the fault.
  std::array<double, 4> footprint() const {
    const double half = okada_.length / 2, middle = breadth_ / 2 - to_foot_;
    const double east = std::abs(half * east_) + std::abs(breadth_ / 2 * north_);
    const double north = std::abs(half * north_) + std::abs(breadth_ / 2 * east_);
    return {-middle * north_ - east, -middle * north_ + east, middle * east_ - north,
            middle * east_ + north};
  }

  Displacement at(double east, double north) const {
    const auto [up, along, left] = okada_.at(along_of(east, north) + okada_.length / 2,
                                             left_of(east, north) + to_foot_, sideways_);
    return {up, along * east_ - left * north_, along * north_ + left * east_};
  }

  /// With as many samples as a small or shallow fault needs there. In 1D, dy is 0.
  Displacement mean(double east, double north, double dx, double dy) const {
    const double cell = std::max(dx, dy);
    const double beyond = std::hypot(east, north) - okada_.length / 2 - okada_.width;
    const double scale = std::max({top_, beyond - cell, okada_.width / 4});
    const auto samples = [&](double spacing, double least) {
      return static_cast<int>(
          std::clamp(std::ceil(spacing / scale), spacing > 0 ? least : 1, 32.0));
    };
    // A trace is a step, so the cells around it are cut along it. Both limits fade, so that no node
    // jumps when the fault moves a little.
    const double from_trace = std::hypot(
        off_trace(east, north), std::max(std::abs(along_of(east, north)) - okada_.length / 2, 0.0));
    const double cut = std::clamp(4 - 4 * from_trace / cell, 0.0, 1.0) *
                       std::clamp(2 - 20 * top_ / cell, 0.0, 1.0);
    Displacement sum{};
    for (const bool is_cut : {false, true}) {
      const double share = is_cut ? cut : 1 - cut;
      const int nx = samples(dx, is_cut ? 4 : 1), ny = samples(dy, is_cut ? 4 : 1);
      for (int n = 0; n < nx * ny && share > 0; ++n) {
        const int column = n % nx, row = n / nx;
        const Place middle{east + dx * ((column + 0.5) / nx - 0.5),
                           north + dy * ((row + 0.5) / ny - 0.5)};
        if (is_cut)
          add_pieces(sum, share / (nx * ny), middle, dx / nx, std::max(dy / ny, 1e-3 * dx / nx));
        if (!is_cut) add(sum, share / (nx * ny), middle);
      }
    }
    return sum;
  }

 private:
  using Place = std::array<double, 2>;

  double along_of(double east, double north) const { return east * east_ + north * north_; }
  double left_of(double east, double north) const { return north * east_ - east * north_; }
  double off_trace(double east, double north) const {
    return left_of(east, north) + to_foot_ - breadth_;
  }

  void add(Displacement& sum, double weight, const Place& place) const {
    const Displacement value = at(place[0], place[1]);
    for (int n = 0; n < 3; ++n) sum[n] += weight * value[n];
  }

  /// Adds the part of a rectangle on each side of the trace, at its own centroid.
  void add_pieces(Displacement& sum, double weight, const Place& middle, double dx,
                  double dy) const {
    constexpr std::array<Place, 4> corners{{{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}}};
    for (const double side : {-1.0, 1.0}) {
      const auto height = [&](const Place& p) {
        return side * off_trace(middle[0] + dx * p[0], middle[1] + dy * p[1]);
      };
      std::array<Place, 8> piece{};
      int count = 0;
      for (int n = 0; n < 4; ++n) {
        const Place &a = corners[n], &b = corners[(n + 1) % 4];
        if (height(a) > 0) piece[count++] = a;
        if ((height(a) > 0) == (height(b) > 0)) continue;
        const double s = height(a) / (height(a) - height(b));
        piece[count++] = {std::lerp(a[0], b[0], s), std::lerp(a[1], b[1], s)};
      }
      double area = 0;
      Place moment{};
      for (int n = 0; n < count; ++n) {
        const Place &a = piece[n], &b = piece[(n + 1) % count];
        const double triangle = (a[0] * b[1] - a[1] * b[0]) / 2;
        area += triangle;
        for (int k = 0; k < 2; ++k) moment[k] += triangle * (a[k] + b[k]) / 3;
      }
      if (area > 1e-9)
        add(sum, weight * area,
            {middle[0] + dx * moment[0] / area, middle[1] + dy * moment[1] / area});
    }
  }

  double top_;
  Okada okada_;
  double east_, north_;  // of the strike
  double breadth_, to_foot_;
  bool sideways_;
};

}  // namespace undular::detail
