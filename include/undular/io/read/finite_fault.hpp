// Finite-fault models as they are published: the .param files of the USGS and UCSB, and the .fsp
// files of the USGS and SRCMOD. Each has headings in remarks, and rows of numbers by segments.
#pragma once

#include <undular/io/read/fault_model.hpp>
#include <undular/io/read/header.hpp>

namespace undular::detail {

class FiniteFaultReader {
 public:
  /// Whether one of a file's first lines marks it as such.
  static bool is_marked_by(const std::string& line) {
    const std::string letters = letters_of(line);
    return letters.starts_with("totalnumberoffaultsegments") ||
           letters.starts_with("faultsegment") ||
           (trimmed(line).starts_with('%') &&
            (letters.starts_with("finitesourcerupturemodel") || letters.starts_with("mechstrk")));
  }

  FiniteFaultReader(std::istream& in, const std::string& name)
      : lines_(in, name),
        list_(name, {.in_degrees = true, .reference = Fault::Reference::centre}) {}

  FaultTable read() {
    std::vector<std::string_view> cells;
    for (std::string line; lines_.next(line);) {
      plain_signs(line);
      split_cells(line, cells);
      std::erase(cells, "x");  // SRCMOD's flag after some slips, which has no heading
      if (cells.empty()) continue;
      to_number(cells[0]) ? read_row(cells) : read_heading(lower_case(line));
    }
    end_segment();
    require(segments_ == 0 || segments_ == segments_seen_ || (is_fsp_ && segments_ == 1),
            lines_.name(), " should have ", segments_, " segments, but has ", segments_seen_,
            "; it may be cut short. Download it again.");
    list_.table.format = is_fsp_ ? ".fsp file" : ".param file";
    return list_.finished();
  }

 private:
  struct Heading {
    std::string name, unit;
  };

  /// As in "Dx= 15.00km", or "nx(Along-strike) = 3".
  static std::optional<double> value_after(const std::string& line, std::string_view name) {
    for (std::size_t at = line.find(name); at != std::string::npos; at = line.find(name, at + 1)) {
      std::size_t next = at + name.size();
      if (at > 0 && std::isalpha(static_cast<unsigned char>(line[at - 1])) != 0) continue;
      if (next < line.size() && line[next] == '(')
        next = std::min(line.find(')', next), line.size() - 1) + 1;
      const std::string_view rest = trimmed(std::string_view(line).substr(next));
      if (!rest.starts_with('=')) continue;
      const std::string_view digits = trimmed(rest.substr(1));
      if (const auto value = to_number(digits.substr(0, digits.find_first_not_of("+-.0123456789"))))
        return value;
    }
    return std::nullopt;
  }

  void read_heading(const std::string& line) {
    const std::string letters = letters_of(line);
    const auto take = [&](double& to, std::string_view name, double scale = 1) {
      if (const auto value = value_after(line, name)) to = scale * *value;
    };
    is_fsp_ |= trimmed(line).starts_with('%');
    if (letters.starts_with("faultsegment") ||
        (letters.starts_with("segment") && value_after(line, "strike"))) {
      end_segment();
      ++segments_seen_;
    }
    take(segments_, is_fsp_ ? "nsg" : "fault_segments");
    take(shared_.length, "dx", 1e3);
    take(shared_.width, is_fsp_ ? "dz" : "dy", 1e3);
    for (const char* name : {"strk", "strike"}) take(shared_.strike, is_fsp_ ? name : "?");
    take(shared_.dip, "dip");
    take(shared_.rake, "rake");
    // An .fsp file's Nsbfs is not to be trusted, and its Nx and Nz hold for one segment only.
    if (!is_fsp_ || segments_ <= 1)
      due_ = std::max(due_, value_after(line, "nx").value_or(0) *
                                value_after(line, is_fsp_ ? "nz" : "ny").value_or(0));
    if (is_fsp_ && segments_ > 1) due_ = 0;
    if (const std::size_t at = line.find("coordinates are given for"); at != std::string::npos) {
      const std::vector<std::string> words = words_of(line.substr(at));
      point_ = fault_point(words.size() > 4 ? words[4] : "");
      if (!point_)
        lines_.fail("the point that is meant is not known; make it center or top-center.");
      list_.table.reference =
          point_ == FaultPoint::centre ? Fault::Reference::centre : Fault::Reference::top;
    }
    if (!letters.starts_with("latlon") && !letters.starts_with("lonlat")) return;
    columns_.clear();
    for (const std::string& name : split_heading(line.substr(line.find('l')), " \t,;", 1))
      columns_.push_back(
          {letters_of(name.substr(0, name.find_first_of("(["))), Column::of(name).unit});
    in_outline_ = std::ranges::count(columns_, "slip", &Heading::name) == 0;
  }

  std::vector<Heading>::const_iterator find(std::string_view names) const {
    return std::ranges::find_if(columns_,
                                [&](const Heading& one) { return is_among(one.name, names); });
  }

  /// In the unit of a column that is there; `usual` if its heading names none.
  double metres_of(std::string_view names, double usual) const {
    const auto column = find(names);
    return column == columns_.end() || column->unit.empty()
               ? usual
               : metres_in(length_unit(column->unit, lines_.name(), "name m, km or cm there."));
  }

  void read_row(const std::vector<std::string_view>& cells) {
    if (in_outline_) return;
    if (columns_.empty())
      lines_.fail("no heading names this row's columns; download the file again.");
    if (cells.size() != (width_ == 0 ? std::max(cells.size(), columns_.size()) : width_))
      lines_.fail("the row has ", cells.size(), " values, where ",
                  std::max(width_, columns_.size()), " are expected; it may be cut short.");
    width_ = cells.size();
    const auto get = [&](std::string_view names, std::optional<double> otherwise = {}) {
      const auto column = find(names);
      if (column != columns_.end()) otherwise = to_number(cells[column - columns_.begin()]);
      if (!otherwise || !std::isfinite(*otherwise))
        lines_.fail("it has no number for ", names.substr(0, names.find(' ')), "; correct it.");
      return *otherwise;
    };
    if (is_fsp_ && !point_)
      lines_.fail(
          "no heading says for which point of a subfault coordinates are given; download the file "
          "again.");
    Fault fault{get("lon"),
                get("lat"),
                metres_of("depth z", 1e3) * get("depth z"),
                shared_.length,
                shared_.width,
                metres_of("slip", is_fsp_ ? 1 : 0.01) * get("slip"),
                get("strike", shared_.strike),
                get("dip", shared_.dip),
                get("rake", shared_.rake)};
    // SRCMOD marks an unknown time with -999.
    fault.rupture_time = positive_part(get("trup ruptureinitialtime", 0));
    fault.rise_time = positive_part(get("rise tris trise risetimestarting", 0)) +
                      positive_part(get("tfal tfall risetimeending", 0));
    list_.table.has_times |= fault.rupture_time + fault.rise_time > 0;
    list_.add(fault, point_.value_or(FaultPoint::centre),
              text(lines_.name(), ':', lines_.number()));
    ++rows_;
  }

  void end_segment() {
    if (rows_ == 0 && segments_seen_ == 0) return;
    if (is_fsp_ ? rows_ < due_ : rows_ != due_)
      lines_.fail("a segment ends here with ", rows_, " subfaults, where its heading gives ", due_,
                  "; the file may be cut short.");
    rows_ = due_ = 0;
    width_ = 0;
  }

  LineReader lines_;
  FaultList list_;
  Fault shared_{.strike = NAN, .dip = NAN, .rake = NAN};
  std::vector<Heading> columns_;
  std::optional<FaultPoint> point_;
  double segments_ = 0, segments_seen_ = 0, due_ = 0, rows_ = 0;
  std::size_t width_ = 0;
  bool is_fsp_ = false, in_outline_ = false;
};

}  // namespace undular::detail
