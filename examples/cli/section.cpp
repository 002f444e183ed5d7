#include "section.hpp"

#include <numeric>

#include "formula.hpp"

namespace {

using undular::tools::exact;
using undular::tools::lower_case;
using undular::tools::text;
using Names = std::vector<std::string>;

const std::map<std::string, Names>& known_keys() {
  static const std::map<std::string, Names> keys{
      {"",
       {"title", "grid", "boundary", "physics", "bed", "initial", "wavemaker", "incoming", "sponge",
        "fault", "nest", "numerics", "time", "output", "gauge"}},
      {"grid", {"x", "y", "nx", "ny", "dx", "dy", "geometry", "lon", "lat"}},
      {"boundary", {"x", "y", "west", "east", "south", "north"}},
      {"physics",
       {"equations", "gravity", "still_level", "lambda", "lambda_factor", "dispersion", "breaking",
        "manning", "manning_file", "latitude"}},
      {"bed",
       {"elevation", "file", "positive", "variable", "coordinates", "units", "min_depth", "no_data",
        "no_data_value", "outside", "smooth"}},
      {"file", {"file", "positive", "variable", "coordinates", "units", "no_data_value"}},
      {"initial",
       {"surface", "surface_file", "displacement", "displacement_file", "variable", "coordinates",
        "units", "u", "v", "u_file", "v_file", "solitary"}},
      {"initial.solitary", {"amplitude", "x", "y", "direction", "depth"}},
      {"wavemaker",
       {"x", "y", "amplitude", "period", "direction", "spectrum", "height", "peak_period", "gamma",
        "spread", "seed", "spectrum_file", "time", "location", "series", "column", "units",
        "ramp"}},
      {"incoming", {"side", "elevation", "series", "column", "units"}},
      {"sponge", {"side", "width", "strength"}},
      {"fault",
       {"x", "y", "lon", "lat", "reference", "depth", "length", "width", "slip", "strike", "dip",
        "rake", "file"}},
      {"nest", {"case"}},
      {"numerics",
       {"order", "method", "tolerance", "step", "conserve_energy", "damping", "precision"}},
      {"time", {"start", "end", "origin"}},
      {"output",
       {"file", "interval", "gauge_interval", "statistics_from", "checkpoint_interval", "wet_depth",
        "arrival_height"}},
      {"gauge", {"name", "x", "y", "lon", "lat"}}};
  return keys;
}

/// Levenshtein's distance.
std::size_t edits(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a.substr(0, 64)) {
    std::size_t diagonal = row[0]++;
    for (std::size_t n = 1; n < row.size(); ++n) {
      diagonal = std::exchange(
          row[n], std::min({row[n] + 1, row[n - 1] + 1, diagonal + (letter == b[n - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

std::string listed(const Names& names) {
  std::string list;
  for (const std::string& name : names)
    list += (list.empty() ? "" : &name == &names.back() ? " or " : ", ") + name;
  return list;
}

std::string advice_for(const std::string& key, const std::string& kind) {
  const Names& names = known_keys().at(kind);
  const auto nearest =
      std::min_element(names.begin(), names.end(),
                       [&](const auto& a, const auto& b) { return edits(key, a) < edits(key, b); });
  for (const auto& [other, keys] : known_keys()) {
    if (edits(key, *nearest) <= 1 || other == "file" ||
        std::count(keys.begin(), keys.end(), key) == 0)
      continue;
    return other.empty() ? "it belongs at the top of the file."
                         : text("it belongs under [", other, "].");
  }
  return text("did you mean ", *nearest, "? The keys here are ", listed(names), ".");
}

/// The same for 5 and 5.0.
std::string canonical(const toml::node& node) {
  if (node.is_number() && node.value<double>()) return exact(*node.value<double>());
  std::string result;
  node.visit([&](const auto& value) { result = text(value); });
  std::replace(result.begin(), result.end(), '\n', ' ');
  return result;
}

}  // namespace

Section::Section(const toml::table& table, std::string name, std::string kind, Case& result)
    : table_(&table), name_(std::move(name)), kind_(std::move(kind)), result_(&result) {
  const Names& names = known_keys().at(kind_);
  for (const auto& [toml_key, node] : table) {
    const std::string key(toml_key.str());
    undular::tools::require(std::count(names.begin(), names.end(), key) == 1,
                            place_of(toml_key.source()), ": unknown key ",
                            undular::tools::excerpt(full_name(key)), "; ", advice_for(key, kind_));
    result.places[full_name(key)] = place_of(toml_key.source());
    if (!node.is_table() && !node.is_array_of_tables())
      result.settings[full_name(key)] = canonical(node);
  }
}

Section Section::child(const toml::table& table, const std::string& key,
                       const std::string& name) const {
  return {table, name, kind_.empty() ? key : kind_ + "." + key, *result_};
}

Section Section::table(const std::string& key) const {
  static const toml::table nothing;
  require(!has(key) || table_->get(key)->is_table(), key, "this must be one table; write [", key,
          "] on a line above its keys.");
  return child(has(key) ? *table_->get(key)->as_table() : nothing, key, full_name(key));
}

std::vector<Section> Section::tables(const std::string& key) const {
  const toml::node* node = table_->get(key);
  if (node == nullptr || (node->is_array() && node->as_array()->empty())) return {};
  if (node->is_table()) return {child(*node->as_table(), key, item(full_name(key), 0))};
  require(node->is_array_of_tables(), key, "write [[", full_name(key),
          "]] on a line above the keys of each.");
  std::vector<Section> sections;
  for (const toml::node& element : *node->as_array()) {
    const std::string name = item(full_name(key), sections.size());
    result_->places[name] = place_of(element.source());
    sections.push_back(child(*element.as_table(), key, name));
  }
  return sections;
}

std::vector<std::variant<std::string, Section>> Section::names_or_tables(
    const std::string& key, const std::string& kind) const {
  if (!has(key)) return {};
  const toml::node& node = *table_->get(key);
  if (node.is_table()) return {Section(*node.as_table(), full_name(key), kind, *result_)};
  if (!node.is_array()) return {*words(key)};
  std::vector<std::variant<std::string, Section>> entries;
  for (const toml::node& entry : *node.as_array()) {
    const auto name = entry.value_exact<std::string>();
    require(entry.is_table() || (name && name->find('\0') == std::string::npos), key, "it is ",
            shown(key), "; give names in quotes.");
    if (name) entries.emplace_back(*name);
    if (!name)
      entries.emplace_back(
          Section(*entry.as_table(), item(full_name(key), entries.size()), kind, *result_));
  }
  require(!entries.empty(), key, "the list is empty; name a file, or remove it.");
  return entries;
}

std::optional<double> Section::date(const std::string& key) const {
  if (!has(key)) return std::nullopt;
  const auto seconds =
      undular::tools::to_date(holds_words(key) ? *words(key) : canonical(*table_->get(key)));
  require(seconds.has_value(), key, "it is ", shown(key),
          "; give a date and time, as in 2011-03-11T05:46:24Z.");
  return seconds;
}

std::string Section::shown(const std::string& key) const {
  const auto words = table_->get(key)->value_exact<std::string>();
  return words ? "the text " + undular::tools::excerpt(*words)
               : canonical(*table_->get(key)).substr(0, 60);
}

std::optional<double> Section::number(const std::string& key, Sign sign) const {
  if (!has(key)) return std::nullopt;
  const toml::node& node = *table_->get(key);
  const double value = node.is_number() ? node.value_or(double{NAN}) : NAN;
  require(std::abs(value) < 1e15, key, "it is ", shown(key),
          "; give a finite number below 1e15, with a decimal point and without quotes or units.");
  require(sign != Sign::positive || value > 0, key, "it is ", value, "; give a number above 0.");
  require(sign != Sign::not_negative || value >= 0, key, "it is ", value, "; give 0 or more.");
  return value;
}

std::optional<std::int64_t> Section::integer(const std::string& key, std::int64_t lowest,
                                             std::int64_t highest) const {
  if (!has(key)) return std::nullopt;
  const toml::node& node = *table_->get(key);
  const double real = node.is_floating_point() ? node.value_or(0.0) : 0.5;
  const bool whole = node.is_integer() || (real == std::floor(real) && std::abs(real) < 1e15);
  const std::int64_t value = node.is_integer() ? node.value_or(lowest)
                             : whole           ? static_cast<std::int64_t>(real)
                                               : 0;
  require(whole && lowest <= value && value <= highest, key, "it is ", shown(key),
          "; give a whole number from ", lowest, " to ", highest, ".");
  return value;
}

std::optional<bool> Section::flag(const std::string& key) const {
  if (!has(key)) return std::nullopt;
  require(table_->get(key)->is_boolean(), key, "it is ", shown(key),
          "; give true or false, without quotes.");
  return table_->get(key)->value<bool>();
}

std::optional<std::string> Section::words(const std::string& key) const {
  if (!has(key)) return std::nullopt;
  if (table_->get(key)->is_integer()) return exact(*table_->get(key)->value<std::int64_t>());
  auto value = table_->get(key)->value_exact<std::string>();
  require(value && value->find('\0') == std::string::npos, key, "it is ", shown(key),
          "; give text in quotes.");
  return value;
}

std::optional<std::array<double, 2>> Section::bounds(const std::string& key,
                                                     bool are_longitudes) const {
  if (!has(key)) return std::nullopt;
  const toml::array* array = table_->get(key)->as_array();
  const bool is_pair = array != nullptr && array->size() == 2 && array->front().is_number() &&
                       array->back().is_number();
  require(is_pair, key, "it is ", shown(key),
          "; give two numbers with decimal points, as in [0.0, 100.0].");
  std::array ends{array->front().value_or(double{NAN}), array->back().value_or(double{NAN})};
  if (are_longitudes && ends[0] > 0 && ends[1] < 0) ends[1] += 360;
  require(std::abs(ends[0]) + std::abs(ends[1]) < 1e15 && ends[0] < ends[1], key, "it is ",
          shown(key), "; give finite bounds, the lower one first.");
  return ends;
}

std::optional<undular::FieldInput> Section::field(const std::string& key) const {
  if (!has(key)) return std::nullopt;
  if (!holds_words(key)) return undular::FieldInput(*number(key));
  const std::string formula = *words(key);
  return undular::FieldInput(
      result_->blame(full_name(key), [&] { return compile_formula(formula); }));
}

std::size_t Section::pick(const std::string& key, const Names& names) const {
  const auto found =
      std::find(names.begin(), names.end(), lower_case(holds_words(key) ? *words(key) : ""));
  require(found != names.end(), key, "it is ", shown(key), "; choose ", listed(names), ".");
  result_->settings[full_name(key)] = *found;
  return found - names.begin();
}

void Section::require_key(const std::string& key, const std::string& example) const {
  require(has(key), key, "it is missing; add it, as in ", key, " = ", example, ".");
}

void Section::exclude(const std::string& key, std::initializer_list<const char*> others) const {
  for (const char* other : others)
    require(!has(key) || !has(other), other, "it cannot be given together with ", key,
            "; remove one of them.");
}

void Section::only_with(const std::string& key, std::initializer_list<const char*> others) const {
  for (const char* other : others)
    require(has(key) || !has(other), other, "it has no effect without ", key,
            "; add that, or remove this.");
}
