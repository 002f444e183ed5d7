// An open NetCDF file. Needs the `io` component.
#pragma once

#include <netcdf.h>

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <undular/support/digits.hpp>
#include <utility>
#include <vector>

namespace undular::detail {

class NetCdf {
 public:
  enum class Mode { read, update, create, create_large };

  /// The path is made absolute, so that the library can never take it for a URL.
  NetCdf(const std::filesystem::path& path, Mode mode)
      : name_(path.string()), writing_(mode != Mode::read) {
    const std::string local = resolved(path);
    int id = -1;
    check(mode == Mode::read || mode == Mode::update
              ? nc_open(local.c_str(), writing_ ? NC_WRITE : NC_NOWRITE, &id)
              : nc_create(local.c_str(),
                          NC_CLOBBER | (mode == Mode::create ? NC_64BIT_OFFSET : NC_64BIT_DATA),
                          &id));
    id_ = id;
  }
  ~NetCdf() { nc_close(id_); }
  NetCdf(const NetCdf&) = delete;
  NetCdf& operator=(const NetCdf&) = delete;

  int id() const { return id_; }

  void check(int status) const {
    if (status == NC_NOERR) return;
    if (writing_)
      throw OutputError(text("Cannot write ", name_, ": ", nc_strerror(status),
                             ". Check the folder and the free space on its disk."));
    throw InputError(text(name_, ": ", nc_strerror(status),
                          ". The file may be damaged; restore it from a copy."));
  }

  std::optional<int> find(const std::string& name) const {
    int variable = 0;
    return nc_inq_varid(id_, name.c_str(), &variable) == NC_NOERR ? std::optional(variable)
                                                                  : std::nullopt;
  }

  int variable(const std::string& name) const {
    const auto found = find(name);
    check(found ? NC_NOERR : NC_ENOTVAR);
    return *found;
  }

  int variables() const {
    int count = 0;
    check(nc_inq_nvars(id_, &count));
    return count;
  }

  std::string name(int variable) const {
    std::string held(NC_MAX_NAME + 1, '\0');
    check(nc_inq_varname(id_, variable, held.data()));
    return held.substr(0, held.find('\0'));
  }

  nc_type type(int variable) const {
    nc_type held = NC_NAT;
    check(nc_inq_vartype(id_, variable, &held));
    return held;
  }

  struct Dimension {
    std::string name;
    std::size_t length;
  };

  std::vector<Dimension> dimensions(int variable) const {
    int count = 0;
    check(nc_inq_varndims(id_, variable, &count));
    std::vector<int> ids(count);
    check(nc_inq_vardimid(id_, variable, ids.data()));
    std::vector<Dimension> result;
    for (const int dimension : ids) {
      std::string name(NC_MAX_NAME + 1, '\0');
      std::size_t length = 0;
      check(nc_inq_dim(id_, dimension, name.data(), &length));
      result.push_back({name.substr(0, name.find('\0')), length});
    }
    return result;
  }

  /// The classic formats read zeros past their end, so the library does not notice a cut.
  void require_whole() const {
    int format = 0;
    check(nc_inq_format(id_, &format));
    if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC) return;
    double needed = 0;
    for (int variable = 0; variable < variables(); ++variable) {
      std::size_t size = 0;
      check(nc_inq_type(id_, type(variable), nullptr, &size));
      auto bytes = static_cast<double>(size);
      for (const Dimension& dimension : dimensions(variable))
        bytes *= static_cast<double>(dimension.length);
      needed += bytes;
    }
    require(needed <= static_cast<double>(std::filesystem::file_size(name_)), name_,
            ": the file is shorter than its variables; it is damaged or cut short. Copy it again.");
  }

  /// What the cells of a variable hold that were never written, unless it says otherwise.
  static std::optional<double> default_fill(nc_type type) {
    constexpr std::array<std::pair<nc_type, double>, 8> fills{
        {{NC_SHORT, NC_FILL_SHORT},
         {NC_USHORT, NC_FILL_USHORT},
         {NC_INT, NC_FILL_INT},
         {NC_UINT, NC_FILL_UINT},
         {NC_INT64, static_cast<double>(NC_FILL_INT64)},
         {NC_UINT64, static_cast<double>(NC_FILL_UINT64)},
         {NC_FLOAT, NC_FILL_FLOAT},
         {NC_DOUBLE, NC_FILL_DOUBLE}}};
    for (const auto& [kind, fill] : fills) {
      if (kind == type) return fill;
    }
    return std::nullopt;  // all values of a byte may be data
  }

  /// Empty if there is no such text.
  std::string attribute(int variable, const char* name) const {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    if (nc_inq_att(id_, variable, name, &type, &length) != NC_NOERR) return {};
    std::string value(type == NC_CHAR ? length : 0, '\0');
    if (type == NC_CHAR) check(nc_get_att_text(id_, variable, name, value.data()));
    if (char* held = nullptr; type == NC_STRING && length == 1) {
      check(nc_get_att_string(id_, variable, name, &held));
      value = held == nullptr ? "" : held;
      nc_free_string(1, &held);
    }
    return value.substr(0, value.find('\0'));
  }

  /// An attribute's numbers, also where it has one as text; none if there is no such attribute.
  std::vector<double> numbers(int variable, const char* name) const {
    if (const auto written = parse<double>(attribute(variable, name))) return {*written};
    std::size_t length = 0;
    if (nc_inq_attlen(id_, variable, name, &length) != NC_NOERR) return {};
    std::vector<double> values(length);
    if (length == 0 || nc_get_att_double(id_, variable, name, values.data()) != NC_NOERR) return {};
    return values;
  }

  void set(int variable, const std::string& name, const std::string& value) const {
    check(nc_put_att_text(id_, variable, name.c_str(), value.size(), value.data()));
  }
  void set(int variable, const std::string& name, double value, nc_type type = NC_DOUBLE) const {
    check(nc_put_att_double(id_, variable, name.c_str(), type, 1, &value));
  }

  using Indices = std::vector<std::size_t>;

  void put(const std::string& name, const Indices& start, const Indices& count,
           const double* values) const {
    check(nc_put_vara_double(id_, variable(name), start.data(), count.data(), values));
  }
  std::vector<double> get(const std::string& name, const Indices& start,
                          const Indices& count) const {
    std::size_t size = 1;
    for (const std::size_t length : count) size *= length;
    std::vector<double> values(size);
    if (size > 0)
      check(nc_get_vara_double(id_, variable(name), start.data(), count.data(), values.data()));
    return values;
  }

 private:
  /// Links are followed before any .. is, as the system does.
  static std::string resolved(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::path local =
        std::filesystem::weakly_canonical(std::filesystem::absolute(path), error);
    return (error ? std::filesystem::absolute(path).lexically_normal() : local).string();
  }

  std::string name_;
  bool writing_;
  int id_ = -1;
};

}  // namespace undular::detail
