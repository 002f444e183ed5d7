#include "document.hpp"

#include <map>
#include <set>
#include <undular/io/units.hpp>
#include <undular/tools.hpp>

namespace {

using undular::InputError;
using undular::tools::excerpt, undular::tools::lower_case, undular::tools::require;
using undular::tools::text, undular::tools::to_number, undular::tools::trimmed;

constexpr std::uintmax_t max_bytes = 1U << 20U;
constexpr int max_nesting = 16;
constexpr std::string_view override_mark = "--set ";

/// Where the string or comment that starts at `n` ends.
std::size_t skip_text(std::string_view source, std::size_t n) {
  if (source[n] == '#') return std::min(source.find('\n', n), source.size()) - 1;
  const std::string triple(3, source[n]);
  const std::string_view quote =
      std::string_view(triple).substr(0, source.substr(n).starts_with(triple) ? 3 : 1);
  for (n += quote.size(); n < source.size(); ++n) {
    if (source.substr(n).starts_with(quote))
      return quote.size() == 1 ? n
                               : std::min(source.find_first_not_of(quote[0], n), source.size()) - 1;
    if (source[n] == '\n' && quote.size() == 1) return n - 1;
    if (source[n] == '\\' && quote[0] == '"') ++n;
  }
  return n;
}

/// The parser recurses once for each bracket and each dot in a key.
void require_shallow(std::string_view source, const std::string& name) {
  int brackets = 0;
  int dots = 0;
  for (std::size_t n = 0; n < source.size(); ++n) {
    const char c = source[n];
    if (c == '#' || c == '"' || c == '\'') n = skip_text(source, n);
    brackets = std::max(0, brackets + (c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0));
    dots = c == '\n' || c == '=' || c == ',' ? 0 : dots + (c == '.' ? 1 : 0);
    if (std::max(brackets, dots) <= max_nesting) continue;
    throw InputError(text(name, ":", 1 + std::count(source.begin(), source.begin() + n, '\n'),
                          ": keys and brackets nest deeper than the limit of ", max_nesting,
                          "; no case needs more than 3. Check that this is a case file."));
  }
}

/// The usual reasons why a line that someone typed is not TOML.
std::string hint_for(const std::string& line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string::npos; };
  const std::size_t equals = line.find('=');
  if (has("“") || has("”") || has("‘") || has("„")) return "Use straight quotes.";
  if (has("\u2212") || has("–") || has("\u00A0"))
    return "Retype the line: it holds a typographic minus or space.";
  if (has("\\")) return "Write a path with / or in single quotes.";
  if (equals == std::string::npos) return "A line is a [table], a key = value, or a # comment.";
  const std::string value(
      trimmed(std::string_view(line).substr(equals + 1, line.find('#', equals) - equals - 1)));
  if (lower_case(value) == "true" || lower_case(value) == "false")
    return "Write true and false in lower case.";
  if (has(";") || (has(",") && to_number(value)))
    return "A comma could be a decimal mark or a separator: write decimals with a point, and put "
           "commas between the numbers of a list.";
  if (value.starts_with('.') || value.ends_with('.'))
    return "Write a digit on both sides of a decimal point.";
  return "Give each key once, numbers without units, and words and formulas in quotes.";
}

toml::table parse(const std::string& source, const std::string& name) {
  require_shallow(source, name);
  try {
    return toml::parse(source, name);
  } catch (const toml::parse_error& error) {
    std::istringstream lines(source);
    std::string line;
    for (toml::source_index n = 0; n < error.source().begin.line; ++n) std::getline(lines, line);
    throw InputError(text(name, ":", error.source().begin.line, ": cannot read ", excerpt(line),
                          ": ", error.description(), ". ", hint_for(line)));
  }
}

void lower_keys(toml::node& node) {
  if (toml::array* array = node.as_array()) {
    for (toml::node& element : *array) lower_keys(element);
  }
  toml::table* table = node.as_table();
  if (table == nullptr) return;
  std::vector<toml::key> keys;
  for (auto&& [key, value] : *table) {
    lower_keys(value);
    keys.push_back(key);
  }
  for (const toml::key& key : keys) {
    const std::string lower = lower_case(std::string(key.str()));
    if (lower == key.str()) continue;
    require(!table->contains(lower), place_of(key.source()), ": ", key.str(),
            " is also given in another case; keep one.");
    table->insert(toml::key(lower, key.source()), std::move(*table->get(key)));
    table->erase(key);
  }
}

/// Follows the tables of a dotted key, as in wavemaker[2].period or wavemaker.2.period.
toml::table& table_for(toml::table& root, const std::vector<std::string>& parts,
                       const std::string& name) {
  toml::node* node = &root;
  for (std::size_t n = 0; n + 1 < parts.size(); ++n) {
    toml::table& table = *node->as_table();
    const bool listed = std::set<std::string>{"wavemaker", "sponge", "gauge", "solitary",
                                              "incoming",  "fault",  "nest"}
                            .contains(parts[n]);
    const toml::key key(parts[n],
                        toml::source_region{{}, {}, std::make_shared<const std::string>(name)});
    node = &(listed ? table.insert(key, toml::array{}) : table.insert(key, toml::table{}))
                .first->second;
    if (toml::array* array = node->as_array(); array != nullptr && listed) {
      const auto number = n + 2 < parts.size() ? to_number(parts[n + 1]) : std::nullopt;
      const auto count = static_cast<double>(array->size());
      require(number ? *number >= 1 && *number <= count + 1 && *number == std::floor(*number)
                     : count <= 1,
              name, ": there are ", count, " of ", parts[n], "; say which, counting from 1, as in ",
              parts[n], "[1].", parts.back(), ".");
      if (number.value_or(1) > count) array->push_back(toml::table{});
      node = array->get(static_cast<std::size_t>(number.value_or(1)) - 1);
      n += number ? 1 : 0;
    }
    require(node->is_table(), name, ": ", parts[n], " is not a table; check the key.");
  }
  return *node->as_table();
}

void apply_override(toml::table& root, const std::string& setting) {
  const std::string name = text(override_mark, setting.substr(0, 80));
  const std::size_t equals = setting.find('=');
  require(equals != std::string::npos && undular::tools::is_utf8(setting) &&
              setting.find('\n') == std::string::npos,
          name, ": write it as KEY=VALUE, as in grid.nx=640.");
  std::string key = lower_case(setting.substr(0, equals));
  std::replace_if(
      key.begin(), key.end(), [](char c) { return c == '.' || c == '[' || c == ']'; }, ' ');
  std::istringstream words(key);
  const std::vector<std::string> parts{std::istream_iterator<std::string>(words), {}};
  require(!parts.empty() && std::ssize(parts) <= max_nesting, name,
          ": write it as KEY=VALUE, as in grid.nx=640.");

  // The shell has taken the quotes off a word, so what is not TOML is a string.
  const std::string value(trimmed(std::string_view(setting).substr(equals + 1)));
  require_shallow(value.starts_with('[') || value.starts_with('{') ? value : "", name);
  toml::table parsed;
  try {
    parsed = toml::parse("value = " + value, name);
  } catch (const toml::parse_error&) {
    const auto number = value.find(',') == std::string::npos ? to_number(value) : std::nullopt;
    parsed = toml::parse(
        text("value = ", number ? text(toml::value(*number)) : text(toml::value(value))), name);
  }
  lower_keys(parsed);

  toml::table& table = table_for(root, parts, name);
  const std::map<std::string, std::string> rivals{{"nx", "dx"},
                                                  {"ny", "dy"},
                                                  {"file", "elevation"},
                                                  {"surface", "surface_file"},
                                                  {"manning", "manning_file"},
                                                  {"displacement", "displacement_file"},
                                                  {"u", "u_file"},
                                                  {"v", "v_file"}};
  for (const auto& [one, other] : rivals) {
    if (parts.back() == one || parts.back() == other)
      table.erase(parts.back() == one ? other : one);
  }
  table.erase(parts.back());
  toml::node& node = *parsed.get("value");
  const toml::key placed(parts.back(), node.source());
  table.insert(placed, std::move(node));
}

}  // namespace

std::string place_of(const toml::source_region& source) {
  if (!source.path) return "--set";
  return source.path->starts_with(override_mark) ? *source.path
                                                 : text(*source.path, ":", source.begin.line);
}

Document read_document(const std::filesystem::path& path,
                       const std::vector<std::string>& overrides) {
  std::ifstream file = undular::tools::open_input(path, max_bytes);
  undular::tools::LineReader lines(file, path.string());
  Document document;
  for (std::string line; lines.next(line);) document.text += line + '\n';
  document.table = parse(document.text, path.string());
  lower_keys(document.table);
  for (const std::string& setting : overrides) apply_override(document.table, setting);
  if (!overrides.empty()) document.text = text(document.table, '\n');
  return document;
}
