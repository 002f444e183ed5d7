#pragma once

#include <filesystem>
#include <undular/grid/ranks.hpp>

/// A new folder that all ranks share, removed with its content at the end.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(undular::Ranks ranks = {}) : ranks_(std::move(ranks)) {
    if (ranks_.rank() == 0 && mkdtemp(name_.data()) == nullptr)
      throw std::runtime_error("No folder");
    ranks_.broadcast(name_);
  }
  ~TemporaryFolder() {
    ranks_.sum(0);
    std::error_code ignored;
    if (ranks_.rank() == 0) std::filesystem::remove_all(name_, ignored);
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  std::filesystem::path operator/(const std::string& file) const { return name_ + "/" + file; }

 private:
  undular::Ranks ranks_;
  std::string name_ = std::filesystem::temp_directory_path() / "undular-XXXXXX";
};
