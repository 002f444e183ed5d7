// Text that is compressed with gzip, unpacked by GDAL as it is read. Needs the `io` component.
#pragma once

#include <cpl_vsi.h>

#include <undular/io/read/gdal_calls.hpp>
#include <undular/io/read/raster.hpp>

namespace undular::detail {

class GzipStream final : private std::streambuf, public std::istream {
 public:
  explicit GzipStream(const std::filesystem::path& path)
      : std::istream(this),
        name_(path.string()),
        // A real survey shrinks by ten times or so, and a small flat bed by up to a thousand.
        limit_(std::min(max_table_bytes,
                        (std::uintmax_t{100} << 20) + 200 * std::filesystem::file_size(path))) {
    const QuietGdal quiet;
    file_ = VSIFOpenL(text("/vsigzip/", plain_path(path)).c_str(), "rb");
    require(file_ != nullptr, name_, ": the file is damaged; copy it again.");
  }
  ~GzipStream() override { VSIFCloseL(file_); }
  GzipStream(const GzipStream&) = delete;
  GzipStream& operator=(const GzipStream&) = delete;

 private:
  using Buffer = std::streambuf;

  Buffer::int_type underflow() override {
    const QuietGdal quiet;
    const std::size_t count = VSIFReadL(buffer_.data(), 1, buffer_.size(), file_);
    require(CPLGetLastErrorType() < CE_Failure, name_,
            ": the file is damaged or cut short; copy it again.");
    require(VSIFTellL(file_) <= limit_, name_, ": it unpacks to over ", limit_,
            " bytes, the limit for a file of its size; if it is the right file, unpack it with "
            "gunzip.");
    setg(buffer_.data(), buffer_.data(), buffer_.data() + count);
    return count == 0 ? Buffer::traits_type::eof() : Buffer::traits_type::to_int_type(buffer_[0]);
  }

  Buffer::pos_type seekpos(Buffer::pos_type position, std::ios::openmode /*which*/) override {
    VSIFSeekL(file_, static_cast<vsi_l_offset>(std::streamoff(position)), SEEK_SET);
    setg(nullptr, nullptr, nullptr);
    return position;
  }

  std::string name_;
  std::uintmax_t limit_;
  VSILFILE* file_ = nullptr;
  std::array<char, 1U << 16U> buffer_{};
};

}  // namespace undular::detail
