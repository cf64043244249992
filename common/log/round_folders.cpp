#include "common/log/round_folders.h"

#include <cstdlib>
#include <string>
#include <utility>

namespace asymdpop {

namespace fs = std::filesystem;

fs::path round_folder(const fs::path& run_dir, std::uint32_t round) {
  return run_dir / kRoundsFolder / std::to_string(round);
}

fs::path run_dir_of_round(const fs::path& folder) { return folder.parent_path().parent_path(); }

std::optional<std::uint32_t> round_of(const fs::path& folder) {
  const auto round =
      static_cast<std::uint32_t>(std::strtoul(folder.filename().c_str(), nullptr, 10));
  const bool is_round = folder == round_folder(run_dir_of_round(folder), round);
  return is_round && round > 0 ? std::optional(round) : std::nullopt;
}

RoundFolders::RoundFolders(fs::path run_dir, std::uint32_t kept_rounds)
    : run_dir_(std::move(run_dir)), kept_rounds_(kept_rounds) {
  if (run_dir_.empty()) return;
  std::error_code none_yet;
  for (const fs::directory_entry& entry :
       fs::directory_iterator(run_dir_ / kRoundsFolder, none_yet)) {
    if (const std::optional<std::uint32_t> round = round_of(entry)) rounds_.insert(*round);
  }
}

std::optional<fs::path> RoundFolders::make_room_for(std::uint32_t round) {
  if (run_dir_.empty()) return std::nullopt;
  rounds_.insert(round);
  while (rounds_.size() > kept_rounds_) {
    std::error_code by_another_party;  // Several may share the folder.
    fs::remove_all(round_folder(run_dir_, rounds_.extract(rounds_.begin()).value()),
                   by_another_party);
  }
  return round_folder(run_dir_, round);
}

}  // namespace asymdpop
