#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "common/base/file.h"

namespace asymdpop {

// Tells when some files have changed. The system says at once when one has been saved. Where it
// cannot, as behind a link or on a network drive, a change counts once it has stood for a second.
class FileWatch {
 public:
  enum class Change { none, unfinished, finished };

  explicit FileWatch(std::vector<std::filesystem::path> paths);

  // When this can be read there may be a change. It is negative if the system will not tell.
  int descriptor() const { return events_.get(); }
  // Gives each change once. It is unfinished if the writer still has a file open.
  Change take_change();
  bool has_changed_again() const { return stamps() != taken_; }

 private:
  using Clock = std::chrono::steady_clock;

  std::vector<std::int64_t> stamps() const;
  // Returns whether a file was saved.
  bool read_events();

  std::vector<std::filesystem::path> paths_;
  FileDescriptor events_;
  std::vector<int> watches_;  // Each path's folder has one.
  bool is_being_written_ = false;
  std::vector<std::int64_t> taken_;
  std::vector<std::int64_t> seen_;
  Clock::time_point seen_since_;
};

}  // namespace asymdpop
