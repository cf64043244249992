#include "common/base/cgroup.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <locale>
#include <string>
#include <vector>

namespace asymdpop::cgroup {
namespace {

namespace fs = std::filesystem;
using Limit = std::optional<std::uint64_t>;

// Returns the folders of this process's groups and their ancestors that may have `controller`.
std::vector<fs::path> folders_for(const std::string& controller) {
  const fs::path mounts = "/sys/fs/cgroup";
  std::vector<fs::path> folders;
  // A line is "4:cpu,cpuacct:/a/b" in version 1, and "0::/a/b" in version 2.
  std::ifstream groups("/proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    const bool is_listed =
        ("," + controllers + ",").find("," + controller + ",") != std::string::npos;
    if (!is_listed && !controllers.empty()) continue;
    folders.push_back(is_listed ? mounts / controller : mounts);
    for (const fs::path& step : fs::path(path).relative_path()) {
      folders.push_back(folders.back() / step);
    }
  }
  return folders;
}

// "max" and -1 stand for no limit.
Limit next_number(std::istream& file) {
  file.imbue(std::locale::classic());  // In another, a space may group digits.
  std::int64_t number = 0;
  return file >> number && number >= 0 ? Limit(number) : std::nullopt;
}

Limit number_in(const fs::path& path) {
  std::ifstream file(path);
  return next_number(file);
}

Limit tighter(Limit one, Limit other) {
  if (one && other) return std::min(*one, *other);
  return one ? one : other;
}

Limit cores_of(Limit quota, Limit period) {
  if (!quota || !period || *period == 0) return std::nullopt;
  return std::max<std::uint64_t>(1, (*quota + *period - 1) / *period);
}

}  // namespace

Limit memory_limit() {
  Limit bytes;
  for (const fs::path& folder : folders_for("memory")) {
    for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
      bytes = tighter(bytes, number_in(folder / name));
    }
  }
  return bytes;
}

Limit core_limit() {
  Limit cores;
  for (const fs::path& folder : folders_for("cpu")) {
    std::ifstream quota_and_period(folder / "cpu.max");
    const Limit quota = next_number(quota_and_period);
    cores = tighter(cores, cores_of(quota, next_number(quota_and_period)));
    cores = tighter(cores, cores_of(number_in(folder / "cpu.cfs_quota_us"),
                                    number_in(folder / "cpu.cfs_period_us")));
  }
  return cores;
}

Limit tasks_left() {
  Limit left;
  for (const fs::path& folder : folders_for("pids")) {
    if (const Limit most = number_in(folder / "pids.max")) {
      left = tighter(left, *most - std::min(*most, number_in(folder / "pids.current").value_or(0)));
    }
  }
  return left;
}

}  // namespace asymdpop::cgroup
