// Formats that are known by their first bytes, so that a refusal can say how to convert them.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace undular::detail {

/// What a file is and what to do with it, if its first bytes tell that it is no plain text table.
inline std::string foreign_format(std::string_view head) {
  using namespace std::string_view_literals;
  struct Format {
    std::string_view magic, name, remedy;
    bool is_text = false;
  };
  constexpr auto translate = "convert it with gdal_translate FILE bed.tif"sv;
  constexpr auto points =
      "write its points with ogr2ogr -f CSV bed.csv FILE -lco GEOMETRY=AS_XYZ"sv;
  constexpr auto as_csv = "save the table as CSV"sv;
  constexpr auto values = "give a file of the values themselves"sv;
  constexpr auto not_here = "a table of text is needed here"sv;
  constexpr std::array<Format, 25> formats{
      {{"\x1F\x8B", "compressed with gzip", "unpack it with gunzip"},
       {"BZh", "compressed with bzip2", "unpack it with bunzip2"},
       {"\xFD\x37zXZ", "compressed with xz", "unpack it with unxz"},
       {"\x28\xB5\x2F\xFD", "compressed with zstd", "unpack it with unzstd"},
       {"7z\xBC\xAF", "a 7-Zip archive", "unpack it with 7z x"},
       {"PK\3\4", "a ZIP archive or a spreadsheet",
        "unpack it with unzip, or save the table as CSV"},
       {"\xD0\xCF\x11\xE0", "an Excel workbook", as_csv},
       {"MATLAB 5.0 MAT", "a MATLAB file", "write the table with writematrix", true},
       {"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"},
       {"\0\0\x27\x0A"sv, "a shapefile", points},
       {"SQLite format 3", "a GeoPackage",
        "convert it with gdal_translate FILE bed.tif, or ogr2ogr"},
       {"LASF", "a LAS point cloud", "write its points with pdal translate FILE bed.csv"},
       {"GRIB", "a GRIB file", translate},
       {"EHFA_HEADER_TAG", "an ERDAS Imagine raster", translate},
       {"\x0E\3\x13\1", "an HDF4 file", translate},
       {"<VRTDataset", "a GDAL virtual raster", translate, true},
       {"<!DOCTYPE html", "a web page", "download the file itself", true},
       {"<html", "a web page", "download the file itself", true},
       {"\x89PNG", "a PNG picture", values},
       {"\xFF\xD8\xFF", "a JPEG picture", values},
       {"%PDF-", "a PDF document", as_csv, true},
       {"CDF", "a NetCDF file", not_here},
       {"\x89HDF", "a NetCDF or HDF5 file", not_here},
       {"II*", "a TIFF file", not_here},
       {"MM\0*"sv, "a TIFF file", not_here}}};
  // A title may start with the same letters as a binary format.
  const bool is_binary = std::any_of(head.begin(), head.end(), [](char c) {
    return (c & 0x80) != 0 || (c < ' ' && c != '\t' && c != '\n' && c != '\r');
  });
  for (const Format& format : formats) {
    if (head.starts_with(format.magic) && (format.is_text || is_binary))
      return "this is " + std::string(format.name) + "; " + std::string(format.remedy) + ".";
  }
  return {};
}

}  // namespace undular::detail
