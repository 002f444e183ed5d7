// Lines of text as people save them: UTF-8, UTF-16 or Windows-1252, with any line ending.
#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <istream>
#include <string_view>
#include <undular/io/read/foreign_formats.hpp>
#include <undular/support/error.hpp>

namespace undular::detail {

inline void append_utf8(std::string& out, char32_t code) {
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0, 0xC0, 0xE0, 0xF0};
  out += static_cast<char>(lead[extra] | code >> (6 * extra));
  for (int n = extra - 1; n >= 0; --n) out += static_cast<char>(0x80U | (code >> (6 * n) & 0x3FU));
}

inline bool is_utf8(std::string_view bytes) {
  for (std::size_t n = 0; n < bytes.size();) {
    const auto lead = static_cast<unsigned char>(bytes[n++]);
    if (lead < 0x80) continue;
    if (lead < 0xC2 || lead > 0xF4) return false;
    for (int extra = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3; extra > 0; --extra) {
      if (n == bytes.size() || (static_cast<unsigned char>(bytes[n++]) & 0xC0U) != 0x80)
        return false;
    }
  }
  return true;
}

inline std::string from_windows_1252(std::string_view bytes) {
  constexpr std::u16string_view from_0x80 =
      u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";
  std::string out;
  for (const char byte : bytes) {
    const auto code = static_cast<unsigned char>(byte);
    append_utf8(out, code >= 0x80 && code < 0xA0 ? from_0x80[code - 0x80] : code);
  }
  return out;
}

inline std::string lower_case(std::string words) {
  for (char& c : words) c = 'A' <= c && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return words;
}

inline std::string_view trimmed(std::string_view words) {
  const std::size_t first = words.find_first_not_of(" \t");
  return first == std::string_view::npos
             ? std::string_view()
             : words.substr(first, words.find_last_not_of(" \t") - first + 1);
}

/// A short, printable copy of what a file held, for a message.
inline std::string excerpt(std::string_view words) {
  std::size_t length = std::min<std::size_t>(words.size(), 60);
  while (length > 0 && length < words.size() &&
         (static_cast<unsigned char>(words[length]) & 0xC0U) == 0x80)
    --length;
  std::string out(words.substr(0, length));
  std::replace_if(
      out.begin(), out.end(), [](char c) { return (0 <= c && c < ' ') || c == '\x7F'; }, '?');
  return "'" + out + (length < words.size() ? "...'" : "'");
}

/// Opens a regular file of at most `max_bytes`.
inline std::ifstream open_input(const std::filesystem::path& path, std::uintmax_t max_bytes) {
  std::error_code error;
  require(std::filesystem::exists(path, error), path.string(),
          ": there is no such file; check its name.");
  require(std::filesystem::is_regular_file(path, error), path.string(),
          ": this is not a regular file; name one.");
  const std::uintmax_t bytes = std::filesystem::file_size(path, error);
  require(bytes <= max_bytes, path.string(), ": the file has ", bytes,
          " bytes, and the limit for its kind is ", max_bytes,
          "; check that it is the right file, or make it smaller.");
  std::ifstream file(path, std::ios::binary);
  require(file.is_open(), path.string(), ": the file cannot be read; check its permissions.");
  return file;
}

/// A path that GDAL can take for nothing but a local file.
inline std::string plain_path(const std::filesystem::path& path) {
  std::string local = std::filesystem::canonical(path).string();
  require(!local.starts_with("/vsi"), path.string(),
          ": GDAL gives this path another meaning; move the file to one without /vsi.");
  return local;
}

/// Gives a stream's lines in UTF-8.
class LineReader {
 public:
  static constexpr std::size_t max_line_bytes = std::size_t{16} << 20;

  LineReader(std::istream& in, std::string name) : in_(*in.rdbuf()), name_(std::move(name)) {
    std::array<char, 32> head{'?', '?'};
    const std::string_view start(head.data(), in_.sgetn(head.data(), head.size()));
    const std::string foreign = foreign_format(start);
    require(foreign.empty(), name_, ": ", foreign);
    const bool marked_little = start.starts_with("\xFF\xFE");
    const bool marked_big = start.starts_with("\xFE\xFF");
    big_endian_ = marked_big || (head[0] == 0 && head[1] != 0);
    wide_ = marked_little || big_endian_ || (head[0] != 0 && head[1] == 0);
    in_.pubseekpos(marked_little || marked_big         ? 2
                   : start.starts_with("\xEF\xBB\xBF") ? 3
                                                       : 0,
                   std::ios::in);
  }

  bool next(std::string& line) {
    line.clear();
    int unit = next_unit();
    if (unit == '\n' && after_return_) unit = next_unit();
    if (unit < 0) return false;
    ++number_;
    for (; unit >= 0 && unit != '\n' && unit != '\r'; unit = next_unit()) {
      if (unit == 0)
        fail(
            "this is not a text file, or it is damaged; save a table as UTF-8 text, or convert a "
            "raster with gdal_translate FILE bed.tif.");
      if (line.size() >= max_line_bytes)
        fail("the line is longer than ", max_line_bytes,
             " bytes; check that this is the right file.");
      if (wide_) {
        append_utf8(line, code_point(unit));
      } else {
        line += static_cast<char>(unit);
      }
    }
    after_return_ = unit == '\r';
    if (!is_utf8(line)) line = from_windows_1252(line);
    return true;
  }

  const std::string& name() const { return name_; }
  std::int64_t number() const { return number_; }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... message) const {
    throw InputError(number_ == 0 ? text(name_, " is empty: ", message...)
                                  : text(name_, ":", number_, ": ", message...));
  }

 private:
  int next_unit() {
    const int first = in_.sbumpc();
    if (!wide_ || first < 0) return first;
    const int second = in_.sbumpc();
    if (second < 0) fail("the file ends within a UTF-16 character; it may be cut short.");
    return big_endian_ ? first * 256 + second : second * 256 + first;
  }

  char32_t code_point(int unit) {
    if (unit < 0xD800 || unit > 0xDFFF) return unit;
    const int low = next_unit();
    if (unit > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
      fail("this is not valid UTF-16; save the file as UTF-8.");
    return 0x10000 + (unit - 0xD800) * 0x400 + (low - 0xDC00);
  }

  std::streambuf& in_;
  std::string name_;
  std::int64_t number_ = 0;
  bool wide_ = false;
  bool big_endian_ = false;
  bool after_return_ = false;
};

}  // namespace undular::detail
