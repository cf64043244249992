#include "cluster/run_folder/run_folder.h"

#include <array>
#include <ctime>

#include "common/base/error.h"
#include "common/base/file.h"
#include "common/log/log_file.h"

namespace asymdpop {
namespace {

namespace fs = std::filesystem;

std::string local_time_stamp() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  ::localtime_r(&now, &parts);
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%Y-%m-%d_%H-%M-%S", &parts);
  return text.data();
}

// Creating a folder is atomic, so of two runs that start together only one gets it.
bool try_to_claim(const fs::path& folder) {
  std::error_code error;
  const bool is_new = fs::create_directory(folder, error);
  if (!error) return is_new;
  throw bad_input("cannot create the folder {}: {}; choose another --run-dir", folder.string(),
                  error.message());
}

}  // namespace

fs::path make_run_folder(const std::string& asked_for) {
  create_folder(asked_for.empty() ? kRunsFolder : asked_for);
  if (!asked_for.empty()) return asked_for;
  const std::string stamp = local_time_stamp();
  for (int number = 1;; ++number) {
    fs::path folder = kRunsFolder;
    folder /= number == 1 ? stamp : fmt::format("{}_{}", stamp, number);
    if (try_to_claim(folder)) return folder;
  }
}

fs::path make_fresh_run_folder(const std::string& asked_for) {
  fs::path folder = make_run_folder(asked_for);
  if (fs::exists(folder / kResultFile) || fs::exists(coordinator_log_path(folder)) ||
      !try_to_claim(agent_log_path(folder, "").parent_path())) {
    throw bad_input("{} holds a run already; choose another --run-dir, or remove it",
                    folder.string());
  }
  return folder;
}

}  // namespace asymdpop
