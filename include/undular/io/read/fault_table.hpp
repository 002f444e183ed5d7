// Tables of subfaults.
#pragma once

#include <undular/io/read/finite_fault.hpp>
#include <undular/io/read/sheet.hpp>

namespace undular {

/// Values for all rows, in place of columns that a table lacks.
struct FaultStandIns {
  std::optional<double> x{}, y{}, depth{}, length{}, width{}, slip{}, strike{}, dip{}, rake{},
      rupture_time{}, rise_time{};
  bool in_degrees = false;  ///< of x and y
  std::string reference{};  ///< "top", "centre", "bottom", "sift" or "corner"
};

namespace detail {

/// One member of Fault, in a table.
struct FaultColumn {
  enum Kind { length, angle, time };

  const char* name;
  double Fault::*member;
  std::optional<double> stand_in;
  Kind kind;
  /// Its heading is one of these, with any of the qualifiers and a unit.
  const char *names, *qualifiers = "";
  std::optional<std::size_t> column{};
  std::string unit{};

  bool is_named_by(const Column& heading) const {
    std::string all, rest;
    const std::vector<std::string> of_unit = words_of(heading.unit);
    for (const std::string& word : heading.words) {
      if (&word != heading.words.data() && (std::ranges::count(of_unit, word) > 0 || word == "in"))
        continue;
      all += word;
      if (!is_among(word, qualifiers) && !is_among(word, "fault subfault patch segment of the"))
        rest += word;
    }
    return is_among(all, names) || is_among(rest, names);
  }

  /// What turns its unit into m, degrees or s.
  double scale(const std::string& file) const {
    if (kind == length)
      return metres_in(length_unit(unit, file, "name m, km or cm in the header."));
    if (kind == time) {
      require(unit.empty() || seconds_in(unit), file, ": ", excerpt(unit),
              " is not a known unit of time; name s or min in the header.");
      return seconds_in(unit).value_or(1);
    }
    if (Column::of(unit).starts_with("rad radian radians")) return 1 / radians_a_degree;
    require(unit.empty() || unit_named(unit) == Unit::degrees, file, ": ", excerpt(unit),
            " is not a known unit of angle; name deg or rad in the header.");
    return 1;
  }
};

class FaultTableReader {
 public:
  FaultTableReader(std::istream& in, const std::string& name, const FaultStandIns& given)
      : sheet_(in, name), columns_(sheet_.columns()), name_(name), list_(name, {}) {
    using enum FaultColumn::Kind;
    constexpr auto place = "top centre center centroid bottom edge middle mid e n east north";
    FaultColumn longitude{"lon or x", &Fault::x, given.x, angle, "lon long longitude lng", place};
    const bool in_degrees = list_.table.in_degrees =
        given.in_degrees || std::ranges::any_of(columns_, [&](const Column& one) {
          return longitude.is_named_by(one);
        });
    fields_ = {in_degrees ? longitude
                          : FaultColumn{"lon or x", &Fault::x, given.x, length, "x easting", place},
               {"lat or y", &Fault::y, given.y, in_degrees ? angle : length,
                in_degrees ? "lat latitude" : "y northing", place},
               {"depth", &Fault::depth, given.depth, length, "depth dep z",
                "top centre center centroid bottom edge to upper"},
               {"length", &Fault::length, given.length, length, "length len", "along strike"},
               {"width", &Fault::width, given.width, length, "width wid", "along down downdip dip"},
               {"slip", &Fault::slip, given.slip, length, "slip",
                "total net final amount magnitude mean average"},
               {"strike", &Fault::strike, given.strike, angle, "strike", "angle direction azimuth"},
               {"dip", &Fault::dip, given.dip, angle, "dip", "angle"},
               {"rake", &Fault::rake, given.rake, angle, "rake slipangle", "angle"},
               {"rupture_time", &Fault::rupture_time, given.rupture_time, time,
                "rupturetime trup trupture rupture onset onsettime t0 tinit"},
               {"rise_time", &Fault::rise_time, given.rise_time, time, "risetime rise trise tris"}};
    for (FaultColumn& field : fields_) find(field);
    find_point(given.reference);
  }

  FaultTable read() {
    std::vector<double> scales;
    for (const FaultColumn& field : fields_) scales.push_back(field.scale(name_));
    while (sheet_.next()) {
      const std::string where = text(name_, ':', sheet_.lines().number());
      if (sheet_.is_summary()) {
        list_.table.warnings.push_back(where + ": this row sums up the others, and is left out.");
        continue;
      }
      Fault fault;
      for (std::size_t n = 0; n < fields_.size(); ++n) {
        const FaultColumn& field = fields_[n];
        fault.*field.member =
            field.column ? sheet_.number(*field.column) * scales[n] : field.stand_in.value_or(0);
      }
      list_.add(
          fault,
          point_column_ ? point_named(std::string(sheet_.cell(*point_column_)), where) : point_,
          where);
    }
    check_bare_lengths();
    return list_.finished();
  }

 private:
  void find(FaultColumn& field) {
    std::vector<std::size_t> found;
    for (std::size_t n = 0; n < columns_.size(); ++n) {
      if (field.is_named_by(columns_[n])) found.push_back(n);
    }
    // Of the two edges' depths the top's is taken, and z only where nothing else is a depth.
    for (const char* lesser : {"z", "bottom"}) {
      const auto is_lesser = [&](std::size_t n) { return columns_[n].has_word(lesser); };
      if (!std::ranges::all_of(found, is_lesser)) std::erase_if(found, is_lesser);
    }
    require(found.size() <= 1, name_, ": both ",
            excerpt(found.empty() ? "" : columns_[found[0]].heading), " and ",
            excerpt(found.empty() ? "" : columns_[found.back()].heading), " could be the ",
            field.name, "; rename or remove one.");
    const auto like = find_column(columns_, {field.names});
    require(!found.empty() || field.stand_in || field.kind == FaultColumn::time, name_,
            ": no column is called ", field.name,
            like ? text(", and ", excerpt(columns_[*like].heading), " may be something else") : "",
            "; give a header with lon and lat (or x and y), depth, length, width, slip, strike, "
            "dip and rake, or give ",
            field.name, " beside the file.");
    if (found.empty()) return;
    const Column& column = columns_[*(field.column = found[0])];
    require(!field.stand_in, name_, " has the column ", excerpt(column.heading), ", and ",
            field.name, " is given beside it too; remove one of them.");
    field.unit = column.unit.empty() ? listed_unit(column) : column.unit;
    list_.table.has_times |= field.kind == FaultColumn::time;
  }

  /// From a line such as GeoClaw's "Units: {'depth': 'km', 'slip': 'cm'}".
  std::string listed_unit(const Column& column) const {
    for (const std::string& line : sheet_.headings()) {
      const std::vector<std::string> words = words_of(line);
      const auto named = std::ranges::find(words, column.words[0]);
      if (!words.empty() && words[0] == "units" && words.end() - named > 1 &&
          looks_like_a_unit(named[1]))
        return named[1];
    }
    return "";
  }

  FaultPoint point_named(const std::string& name, const std::string& where) const {
    const auto point = fault_point(name);
    require(point.has_value(), where, ": ", excerpt(name),
            " is no known point of a subfault; give top center, centroid, bottom center, noaa sift "
            "or top upstrike corner.");
    return *point;
  }

  /// In "top centre" the edge is what counts.
  static std::optional<FaultPoint> point_of(const Column& column) {
    std::optional<FaultPoint> point;
    for (const std::string& word : words_of(column.heading)) {
      const auto named = fault_point(word == "upper" ? "top" : word);
      if (named && (!point || point == FaultPoint::centre)) point = named;
    }
    return point;
  }

  void find_point(const std::string& given) {
    const Column depth = fields_[2].column ? columns_[*fields_[2].column] : Column();
    const Column east = fields_[0].column ? columns_[*fields_[0].column] : Column();
    std::optional<FaultPoint> said = point_of(depth);
    if (const auto point = point_of(east)) {
      const bool is_sift = point == FaultPoint::bottom && said == FaultPoint::top;
      require(!said || point == said || is_sift, name_, ": ", excerpt(east.heading), " and ",
              excerpt(depth.heading),
              " are of different points; give both for the top edge or for the centre.");
      said = is_sift ? FaultPoint::sift : *point;
    }
    for (const std::string& line : sheet_.headings()) {
      const std::size_t at = lower_case(line).find("coordinate_specification:");
      if (at != std::string::npos) said = point_named(line.substr(line.find(':', at) + 1), name_);
      if (letters_of(line).starts_with("namefilenameurllong")) said = FaultPoint::sift;
    }
    for (std::size_t n = 0; n < columns_.size(); ++n) {
      if (is_among(letters_of(columns_[n].heading), "coordinatespecification reference") &&
          fault_point(std::string(sheet_.cell(n))))
        point_column_ = n;
      if (letters_of(columns_[n].heading) == "coordinatespecification") point_column_ = n;
    }
    if (point_column_) said = point_named(std::string(sheet_.cell(*point_column_)), name_);
    const auto asked = given.empty() ? std::nullopt : std::optional(point_named(given, name_));
    require(
        !said || !asked || said == asked || (asked == FaultPoint::sift && said == FaultPoint::top),
        name_, ": the file's header says otherwise than reference; remove that.");
    point_ = asked.value_or(said.value_or(FaultPoint::top));
    if (!said && !asked) return warn_of_a_point_in_the_titles();
    list_.table.reference =
        point_ == FaultPoint::centre ? Fault::Reference::centre : Fault::Reference::top;
  }

  void warn_of_a_point_in_the_titles() {
    for (const std::string& line : sheet_.headings()) {
      const Column title{.words = words_of(line)};
      if (line.find(columns_.back().heading) != std::string::npos ||
          !title.has_word("centre center centres centers centroid centroids bottom corner") ||
          !title.has_word("subfault subfaults fault patch coordinates depth depths") ||
          (title.has_word("top upper") && !title.has_word("corner")))
        continue;
      list_.table.warnings.push_back(text(
          name_, " says ", excerpt(line),
          ", but its places are taken as the middle of the top edge; set reference to settle it."));
      return;
    }
  }

  /// Sizes with no unit are metres, but published tables mostly have kilometres and centimetres.
  void check_bare_lengths() {
    const auto most = [&](const FaultColumn& field) {
      double value = 0;
      for (const Fault& fault : list_.table.faults)
        value = std::max(value, std::abs(fault.*field.member));
      return value;
    };
    const double size = std::max(most(fields_[3]), most(fields_[4]));
    const bool is_large = list_.table.in_degrees || size >= 1000 ||
                          std::any_of(&fields_[2], &fields_[5], [](const FaultColumn& field) {
                            return unit_named(field.unit) == Unit::kilometres;
                          });
    std::string doubtful;
    for (int n = 2; n <= 5; ++n) {
      const FaultColumn& field = fields_[n];
      const double value = most(field);
      const bool is_odd =
          n == 5 ? value > 100
                 : is_large && value > 0 && value < (n == 2 ? std::min(100.0, 0.2 * size) : 500);
      if (field.column && field.unit.empty() && is_odd)
        doubtful += text(doubtful.empty() ? "" : " and ", excerpt(columns_[*field.column].heading),
                         " (up to ", value, ")");
    }
    if (doubtful.empty() && std::all_of(&fields_[2], &fields_[6], [](const FaultColumn& field) {
          return field.unit.empty();
        })) {
      if (const auto stray = stray_unit(sheet_.headings()))
        doubtful = "any length, though the file mentions " + excerpt(*stray);
    }
    if (!doubtful.empty()) {
      list_.table.warnings.push_back(
          text(name_, " gives no unit for ", doubtful,
               ", so metres are taken, which is hardly right; name the units in the header, as in "
               "\"depth (km)\" or \"slip (cm)\"."));
    }
  }

  Sheet sheet_;
  const std::vector<Column>& columns_;
  std::string name_;
  FaultList list_;
  std::vector<FaultColumn> fields_;
  FaultPoint point_ = FaultPoint::top;
  std::optional<std::size_t> point_column_;
};

inline FaultTable parse_faults(std::istream& in, const std::string& name,
                               const FaultStandIns& given = {}) {
  LineReader lines(in, name);
  bool is_published = false;
  for (std::string line; !is_published && lines.number() < 20 && lines.next(line);)
    is_published = FiniteFaultReader::is_marked_by(line);
  in.rdbuf()->pubseekpos(0, std::ios::in);
  if (!is_published) return FaultTableReader(in, name, given).read();
  require(!(given.x || given.y || given.depth || given.length || given.width || given.slip ||
            given.strike || given.dip || given.rake),
          name,
          " describes its subfaults in full; remove the keys of a fault that stand beside it.");
  FaultTable table = FiniteFaultReader(in, name).read();
  require(given.reference.empty() ||
              fault_point(given.reference) == static_cast<FaultPoint>(*table.reference),
          name, ": the file's header says otherwise than reference; remove that.");
  require(!table.has_times || !(given.rupture_time || given.rise_time), name,
          " has times of its own; remove those that stand beside it.");
  for (Fault& fault : table.faults) {
    fault.rupture_time = given.rupture_time.value_or(fault.rupture_time);
    fault.rise_time = given.rise_time.value_or(fault.rise_time);
  }
  return table;
}

}  // namespace detail

/// Whether a file is GeoClaw's of moving ground, which Survey reads: it has a count of times in its
/// header, or four bare columns. Throws InputError if it cannot be read as text.
inline bool is_dtopo(const std::filesystem::path& path) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  detail::LineReader lines(file, path.string());
  std::vector<std::string_view> cells;
  for (std::string line; lines.number() < 9 && lines.next(line);) {
    detail::split_cells(line, cells);
    const bool is_bare = lines.number() == 1 && cells.size() == 4 && detail::to_number(cells[0]);
    if (is_bare || std::count(cells.begin(), cells.end(), "mt") > 0) return true;
  }
  return false;
}

/// A .fsp or .param file, or a table with a row for each subfault, whose header names the members
/// of Fault, in any order, with their units where those are not metres and degrees. Throws
/// InputError if one is missing, but for the times, or has a stand-in too, or cannot be right.
inline FaultTable read_faults(const std::filesystem::path& path,
                              const FaultStandIns& stand_ins = {}) {
  std::ifstream file = detail::open_input(path, max_table_bytes);
  return detail::parse_faults(file, path.string(), stand_ins);
}

}  // namespace undular
