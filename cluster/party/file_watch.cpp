#include "cluster/party/file_watch.h"

#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <utility>

namespace asymdpop {

FileWatch::FileWatch(std::vector<std::filesystem::path> paths)
    : paths_(std::move(paths)), events_(::inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {
  // Many editors put a new file in the place of the old, so it is the folder that is watched.
  for (const std::filesystem::path& path : paths_) {
    watches_.push_back(::inotify_add_watch(events_.get(), ("." / path).parent_path().c_str(),
                                           IN_MODIFY | IN_CLOSE_WRITE | IN_MOVED_TO));
  }
  taken_ = seen_ = stamps();
}

FileWatch::Change FileWatch::take_change() {
  const bool was_saved = read_events();
  if (std::vector<std::int64_t> now = stamps(); now != seen_) {
    seen_ = std::move(now);
    seen_since_ = Clock::now();
  }
  const bool has_stood = seen_ != taken_ && Clock::now() - seen_since_ >= std::chrono::seconds(1);
  if (!was_saved && !has_stood) return Change::none;
  taken_ = seen_;
  return is_being_written_ ? Change::unfinished : Change::finished;
}

std::vector<std::int64_t> FileWatch::stamps() const {
  std::vector<std::int64_t> stamps;
  for (const std::filesystem::path& path : paths_) {
    struct stat status {};
    ::stat(path.c_str(), &status);
    stamps.insert(stamps.end(), {static_cast<std::int64_t>(status.st_ino), status.st_size,
                                 status.st_mtim.tv_sec, status.st_mtim.tv_nsec});
  }
  return stamps;
}

bool FileWatch::read_events() {
  bool was_saved = false;
  alignas(inotify_event) std::array<char, 4096> bytes{};
  for (ssize_t size = 0; (size = ::read(events_.get(), bytes.data(), bytes.size())) > 0;) {
    for (const char* next = bytes.data(); next < bytes.data() + size;) {
      const auto& event = *reinterpret_cast<const inotify_event*>(next);
      next += sizeof event + event.len;
      for (std::size_t index = 0; event.len > 0 && index < paths_.size(); ++index) {
        if (event.wd != watches_[index] || paths_[index].filename() != event.name) continue;
        is_being_written_ = (event.mask & IN_MODIFY) != 0;
        was_saved = !is_being_written_;
      }
    }
  }
  return was_saved;
}

}  // namespace asymdpop
