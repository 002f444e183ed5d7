// Checkpoint formats 1 to 3; docs/output.md describes them.
#pragma once

#include <bit>
#include <map>
#include <undular/io/read/text.hpp>
#include <undular/support/digits.hpp>

namespace undular {

/// Named texts that a program stores with a checkpoint. Names hold no '=', and neither a new line.
using CheckpointNotes = std::map<std::string, std::string>;

namespace detail {

static_assert(std::endian::native == std::endian::little, "Checkpoints are little-endian.");

/// A checkpoint has the lowest format that holds its model, so that older releases can read it too.
inline constexpr int newest_checkpoint_format = 3;  // whose header lists its fields
/// The tallies of an envelope in format 2. Format 1 has the first four.
inline constexpr std::array unlisted_tallies{
    "top",      "top speed squared", "sum",       "sum of squares", "wet time",       "sum of u",
    "sum of v", "breaking time",     "top depth", "arrival",        "first elevation"};
inline constexpr std::string_view checkpoint_magic = "undular checkpoint\n";
inline constexpr std::size_t max_checkpoint_header = std::size_t{4} << 20;

/// One term of a checksum. Terms are added, so ranks can check their own parts in any order.
inline std::uint64_t checksum_term(std::uint64_t position, std::uint64_t bits) {
  std::uint64_t mixed = (bits ^ (position + 1) * 0x9E3779B97F4A7C15U) * 0xD6E8FEB86659FD93U;
  mixed = (mixed ^ mixed >> 32U) * 0xD6E8FEB86659FD93U;
  return mixed ^ mixed >> 32U;
}

inline std::string checksum_of(std::string_view bytes) {
  std::uint64_t sum = 0;
  for (std::size_t n = 0; n < bytes.size(); ++n)
    sum += checksum_term(n, static_cast<unsigned char>(bytes[n]));
  return exact(sum);
}

/// Lines of name=value. The last is the checksum of all before it.
struct CheckpointHeader {
  CheckpointNotes entries{};
  std::string file{};
  std::int64_t bytes = 0;

  std::string serialised(int format = 1) const {
    std::string out = text(checkpoint_magic, "format=", format, '\n');
    for (const auto& [name, value] : entries) {
      require(
          name.find_first_of("=\n") == std::string::npos && value.find('\n') == std::string::npos,
          "The checkpoint note ", excerpt(name),
          " holds a new line, or '=' in its name; take those out.");
      out += text(name, '=', value, '\n');
    }
    require(out.size() < max_checkpoint_header - 64, "The checkpoint's notes take ", out.size(),
            " bytes; keep them under 4 MB.");
    return out + "checksum=" + checksum_of(out) + '\n';
  }

  [[noreturn]] void fail(const std::string& fault) const {
    throw InputError(text(file, ": the checkpoint is damaged (", fault,
                          "); restore it from a copy, or start the run again."));
  }

  const std::string& operator[](const std::string& name) const {
    const auto entry = entries.find(name);
    if (entry == entries.end()) fail("it has no " + name);
    return entry->second;
  }

  template <class Number>
  Number number(const std::string& name) const {
    const auto value = parse<Number>((*this)[name]);
    if (!value) fail(name + " is not a number");
    return *value;
  }

  bool has_rates() const { return number<int>("format") < 3 || (*this)["rates"] == "yes"; }

  /// The names of the envelope's fields, in their order; none if there is no envelope.
  std::vector<std::string> tallies() const {
    if (!entries.contains("envelope_first")) return {};
    const int format = number<int>("format");
    if (format < 3)
      return {unlisted_tallies.begin(),
              format == 1 ? unlisted_tallies.begin() + 4 : unlisted_tallies.end()};
    std::vector<std::string> names;
    std::istringstream list((*this)["tallies"]);
    for (std::string name; std::getline(list, name, ',');) names.push_back(name);
    return names;
  }

  /// Of the file at `path`.
  static CheckpointHeader of(const std::filesystem::path& path) {
    std::ifstream in = open_input(path, UINTMAX_MAX);
    return read(in, path.string());
  }

  static CheckpointHeader read(std::istream& in, const std::string& file) {
    CheckpointHeader header{.file = file};
    std::string seen(checkpoint_magic.size(), '\0');
    in.read(seen.data(), std::ssize(seen));
    require(seen == checkpoint_magic, file,
            ": this is not an Undular checkpoint, or it is damaged; restore it, or start the run "
            "again.");
    for (std::size_t first = seen.size();; first = seen.size()) {
      for (int byte = 0; byte != '\n'; seen += static_cast<char>(byte)) {
        byte = in.get();
        if (byte < 0 || seen.size() > max_checkpoint_header) header.fail("its header has no end");
      }
      const std::size_t equals = seen.find('=', first);
      if (equals == std::string::npos) header.fail("a line of its header has no value");
      const std::string name = seen.substr(first, equals - first);
      header.entries[name] = seen.substr(equals + 1, seen.size() - equals - 2);
      const int format =
          header.number<int>("format");  // the first line, whatever a later format changes
      require(1 <= format && format <= newest_checkpoint_format, file,
              ": the checkpoint has format ", format, ", and this Undular reads formats 1 to ",
              newest_checkpoint_format,
              "; resume it with the release that wrote it, or a later one.");
      if (name != "checksum") continue;
      if (header[name] != checksum_of(std::string_view(seen).substr(0, first)))
        header.fail("its header fails its checksum");
      header.bytes = std::ssize(seen);
      return header;
    }
  }
};

}  // namespace detail
}  // namespace undular
