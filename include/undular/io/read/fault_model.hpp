// What all readers of subfaults give, and the points by which publishers place a subfault.
#pragma once

#include <undular/io/read/units.hpp>
#include <undular/waves/earthquake.hpp>

namespace undular {

struct FaultTable {
  std::vector<Fault> faults{};
  bool in_degrees = false;  ///< whether x and y are longitude and latitude
  /// What the places and depths of `faults` refer to, if the file says so.
  std::optional<Fault::Reference> reference{};
  bool has_times = false;  ///< whether it has a column of rupture or rise times
  std::string format = "table";
  std::vector<std::string> warnings{};  ///< what was mended, or is in doubt
};

namespace detail {

/// The middle of the top edge, of the fault, or of the bottom edge; the last with the top's depth;
/// and the end of the top edge to which the strike points.
enum class FaultPoint { top, centre, bottom, sift, corner };

/// By the names of a case, of GeoClaw and of SRCMOD.
inline std::optional<FaultPoint> fault_point(const std::string& name) {
  constexpr std::array names{"top topcenter topcentre", "centre center centroid",
                             "bottom bottomcenter bottomcentre", "sift noaasift",
                             "corner topupstrikecorner"};
  const auto* found = std::ranges::find_if(
      names, [&](const char* list) { return is_among(letters_of(name), list); });
  return found == names.end() ? std::nullopt
                              : std::optional(static_cast<FaultPoint>(found - names.begin()));
}

/// Makes a fault's place and depth, which are those of `point`, refer to its top or its centre.
inline void place_by(FaultPoint point, bool in_degrees, Fault& fault) {
  fault.reference = point == FaultPoint::centre ? Fault::Reference::centre : Fault::Reference::top;
  if (point <= FaultPoint::centre) return;
  const double way =
      point == FaultPoint::corner ? fault.length / 2 : fault.width * cosine_of(fault.dip);
  const double bearing = fault.strike + (point == FaultPoint::corner ? 180 : -90);
  const double unit = in_degrees ? earth_radius * radians_a_degree : 1;
  const double north = way * cosine_of(bearing) / unit;
  fault.x += way * sine_of(bearing) / unit / (in_degrees ? cosine_of(fault.y + north / 2) : 1);
  fault.y += north;
  if (point == FaultPoint::bottom) fault.depth -= fault.width * sine_of(fault.dip);
}

/// Checks subfaults as they are added to a table.
class FaultList {
 public:
  FaultList(std::string file, FaultTable start) : table(std::move(start)), file_(std::move(file)) {}

  /// `where` names its row in messages.
  void add(Fault fault, FaultPoint point, const std::string& where) {
    require(!table.in_degrees || (std::abs(fault.y) <= 90 && std::abs(fault.x) <= 720), where,
            ": the latitude is ", fault.y, " and the longitude ", fault.x,
            "; check that the two are not swapped.");
    place_by(point, table.in_degrees, fault);
    if (fault.depth > 0 && fault.top_depth() < -1e-3 * fault.width) {
      highest_ = std::max(highest_, -fault.top_depth());
      fault.depth -= fault.top_depth();
      ++lowered_;
    }
    try {
      require_valid(fault);
    } catch (const InputError& error) {
      throw InputError(text(where, ": ", error.what()));
    }
    table.faults.push_back(fault);
    note_oddities(fault, where);
  }

  FaultTable finished() {
    require(!table.faults.empty(), file_, " has no row of a subfault; it may be cut short.");
    if (lowered_ > 0) {
      table.warnings.push_back(text(file_, ": ", lowered_, " subfaults would reach up to ",
                                    std::round(highest_),
                                    " m above the ground, and are lowered to end at it."));
    }
    const auto may_be_radians = [](const Fault& f) {
      return f.dip > 0 && f.dip < 1.58 && std::max(std::abs(f.strike), std::abs(f.rake)) < 6.29;
    };
    if (std::ranges::all_of(table.faults, may_be_radians))
      table.warnings.push_back(file_ +
                               ": its angles are taken as degrees, but are as small as radians; if "
                               "they are those, head them as in \"dip (rad)\".");
    const auto key = [](const Fault& f) {
      return std::array{f.x, f.y, f.depth, f.slip, f.strike, f.rake, f.rupture_time};
    };
    std::vector<std::array<double, 7>> keys;
    std::ranges::transform(table.faults, std::back_inserter(keys), key);
    std::ranges::sort(keys);
    if (const auto repeats = keys.end() - std::unique(keys.begin(), keys.end()); repeats > 0)
      table.warnings.push_back(text(
          file_, ": ", repeats, " rows repeat another, so their slip counts twice; remove them."));
    return std::move(table);
  }

  FaultTable table;

 private:
  /// Marks of missing data and slips of the keyboard. Each kind is told once.
  void note_oddities(const Fault& fault, const std::string& where) {
    std::size_t kind = 0;
    const auto note = [&](bool is_odd, const auto&... what) {
      if (is_odd && !std::exchange(is_noted_[kind], true))
        table.warnings.push_back(
            text(where, ": ", what..., ", which is hardly right; check the row and the units."));
      ++kind;
    };
    const Fault& first = table.faults.front();
    const auto [east, north] = table.in_degrees ? east_and_north(first.x, first.y, fault.x, fault.y)
                                                : std::array{fault.x - first.x, fault.y - first.y};
    const double away = std::hypot(east, north);
    note(std::abs(fault.slip) > 150, "the slip is ", fault.slip, " m");
    note(fault.depth > 7e5, "the depth is ", fault.depth / 1000, " km");
    note(std::abs(fault.strike) > 720, "the strike is ", fault.strike);
    note(std::abs(fault.rake) > 720, "the rake is ", fault.rake);
    note(away > 3e6, "it lies ", std::round(away / 1000), " km from the first subfault");
  }

  std::string file_;
  std::array<bool, 5> is_noted_{};
  int lowered_ = 0;
  double highest_ = 0;
};

}  // namespace detail
}  // namespace undular
