#include "cluster/run_folder/run_folder.h"

#include <array>
#include <ctime>

#include "common/base/error.h"
#include "common/base/file.h"
#include "common/base/text.h"
#include "common/log/log_file.h"
#include "common/log/round_folders.h"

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
      fs::exists(folder / kRoundsFolder) ||
      !try_to_claim(agent_log_path(folder, "").parent_path())) {
    throw bad_input("{} holds a run already; choose another --run-dir, or remove it",
                    folder.string());
  }
  return folder;
}

fs::path answer_path(const fs::path& run_dir, std::string_view agent) {
  return run_dir / "answers" / (safe_file_name(agent) + ".json");
}

std::optional<fs::path> set_aside(const fs::path& file, char separator) {
  std::error_code error;
  if (!fs::exists(file, error)) return std::nullopt;
  fs::path kept;
  for (int number = 1; kept.empty() || fs::exists(kept, error); ++number) {
    kept = file.parent_path() / fmt::format("{}{}{}.json", file.stem().string(), separator, number);
  }
  fs::rename(file, kept, error);
  if (error) {
    throw bad_input("cannot keep the earlier result as {}: {}; choose another --run-dir",
                    kept.string(), error.message());
  }
  return kept;
}

}  // namespace asymdpop
