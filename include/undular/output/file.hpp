// Writing that survives a kill, a power cut or a full disk. POSIX only.
#pragma once

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <span>
#include <system_error>
#include <undular/support/error.hpp>

namespace undular::detail {

class OutputFile {
 public:
  OutputFile(const std::filesystem::path& path, int flags)
      : path_(path), descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) fail(errno);
  }
  ~OutputFile() { ::close(descriptor_); }
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::int64_t offset, std::span<const std::byte> bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = ::pwrite(descriptor_, bytes.data(), bytes.size(), offset);
      if (written < 0 && errno == EINTR) continue;
      if (written < 0) fail(errno);
      bytes = bytes.subspan(written);
      offset += written;
    }
  }

  /// Adds all of the text, or none of it.
  void append(const std::string& content) const {
    const off_t end = ::lseek(descriptor_, 0, SEEK_END);
    try {
      write(end, std::as_bytes(std::span(content)));
    } catch (const OutputError&) {
      if (::ftruncate(descriptor_, end) != 0) fail(errno);
      throw;
    }
  }

  /// Claims the disk space up to `size`, so that a full disk shows before a write, not within it.
  void reserve([[maybe_unused]] std::int64_t from, [[maybe_unused]] std::int64_t size) const {
#if defined(__linux__)
    int status = EINTR;
    while (status == EINTR) status = ::posix_fallocate(descriptor_, from, size - from);
    if (status != 0 && status != EOPNOTSUPP && status != EINVAL) fail(status);
#endif
  }

  void sync() const {
    if (::fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
  }

  /// False if another process holds the lock. It lasts while this is open.
  bool try_lock() const {
    return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
  }

 private:
  [[noreturn]] void fail(int code) const {
    throw OutputError(text("Cannot write ", path_.string(), ": ",
                           std::generic_category().message(code),
                           ". Check the folder and the free space on its disk."));
  }

  std::filesystem::path path_;
  int descriptor_;
};

/// Takes the file's lock, or refuses.
inline void require_unlocked(const OutputFile& file, const std::filesystem::path& path) {
  require(file.try_lock(), path.string(),
          " is being written by another run; wait for that, or stop it.");
}

/// A file written under another name, which takes the place of `path` whole or not at all.
class Replacement {
 public:
  explicit Replacement(const std::filesystem::path& path)
      : path_(path), draft_(path.string() + ".partial") {}
  ~Replacement() {
    std::error_code ignored;
    std::filesystem::remove(draft_, ignored);
  }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;

  const std::filesystem::path& draft() const { return draft_; }

  void commit() const {
    OutputFile(draft_, O_WRONLY).sync();
    std::error_code error;
    std::filesystem::rename(draft_, path_, error);
    if (error)
      throw OutputError(
          text("Cannot replace ", path_.string(), ": ", error.message(), ". Check the folder."));
    OutputFile(std::filesystem::absolute(path_).parent_path(), O_RDONLY).sync();
  }

 private:
  std::filesystem::path path_, draft_;
};

}  // namespace undular::detail
