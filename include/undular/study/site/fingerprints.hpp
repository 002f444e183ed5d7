// Checksums by which a run knows that what made a record, or a checkpoint, has changed.
#pragma once

#include <undular/output/checkpoint_format.hpp>
#include <undular/study/read/settings.hpp>

namespace undular::detail::study {

/// Of a file's bytes; empty if it cannot be read.
inline std::string checksum_of_file(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) return "";
  std::vector<std::uint64_t> words(1U << 16U);
  std::uint64_t sum = 0, position = 0;
  while (file) {
    std::ranges::fill(words, 0);
    file.read(reinterpret_cast<char*>(words.data()), 8 * std::ssize(words));
    for (std::streamsize n = 0; 8 * n < file.gcount(); ++n)
      sum += checksum_term(position++, words[n]);
  }
  return exact(sum);
}

/// A file, and those beside it that say how to read it or hold the rest of it.
inline std::vector<fs::path> with_side_files(const fs::path& path) {
  std::vector<fs::path> files{path};
  for (const char* end : {".prj", ".PRJ", ".tfw", ".tifw", ".wld", ".dbf", ".DBF"})
    files.push_back(fs::path(path).replace_extension(end));
  for (const char* added : {".aux.xml", ".msk"}) files.emplace_back(path.string() + added);
  std::erase_if(files, [](const fs::path& file) { return !fs::is_regular_file(file); });
  return files;
}

/// The files that the keys under `prefix` name, but for those that change no wave.
inline std::vector<fs::path> files_under(const Settings& settings, const std::string& prefix) {
  std::vector<fs::path> files;
  for (const auto& [key, path] : settings.named_files) {
    if (is_passive(key) || !key.starts_with(prefix)) continue;
    std::ranges::copy(with_side_files(path), std::back_inserter(files));
  }
  return files;
}

/// Of a table's keys and of its files' contents, wherever it stands and they lie.
inline std::string signature_of(const Settings& settings, const std::string& table) {
  std::string all = settings.is_sphere ? "sphere" : "";
  for (const auto& [key, value] : settings.texts) {
    const bool names_file = std::ranges::count(settings.named_files, key, &NamedFile::first) > 0;
    if (key.starts_with(table + ".") && !names_file)
      all += text(key.substr(table.size()), '=', value, '\n');
  }
  for (const fs::path& file : files_under(settings, table + ".")) all += checksum_of_file(file);
  return checksum_of(all);
}

/// A line for each of a case's files: its checksum, its size and time, and its path from `folder`.
struct FileList {
  static std::string stamp_of(const fs::path& file) {
    return text(fs::file_size(file), '@', fs::last_write_time(file).time_since_epoch().count());
  }

  static std::string of(const std::vector<std::pair<fs::path, std::string>>& checksums,
                        const fs::path& folder) {
    std::string lines;
    for (const auto& [file, checksum] : checksums)
      lines += text(checksum, ' ', stamp_of(file), ' ', fs::proximate(file, folder).string(), '\n');
    return lines;
  }

  /// The first file that has changed. One that is not there, as when a record is shared, is
  /// trusted.
  static std::optional<fs::path> changed(const std::string& list, const fs::path& folder) {
    std::istringstream lines(list);
    for (std::string checksum, stamp, name;
         lines >> checksum >> stamp && std::getline(lines.ignore(), name);) {
      const fs::path file = (folder / name).lexically_normal();
      if (fs::is_regular_file(file) && stamp_of(file) != stamp &&
          checksum_of_file(file) != checksum)
        return file;
    }
    return std::nullopt;
  }
};

}  // namespace undular::detail::study
