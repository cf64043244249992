#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <set>

// A party that stays gives each round a run folder of its own, inside its run folder.
namespace asymdpop {

inline constexpr const char* kRoundsFolder = "rounds";
inline constexpr std::uint32_t kUsualKeptRounds = 100;

std::filesystem::path round_folder(const std::filesystem::path& run_dir, std::uint32_t round);
std::filesystem::path run_dir_of_round(const std::filesystem::path& folder);
// Returns nothing unless it is such a folder.
std::optional<std::uint32_t> round_of(const std::filesystem::path& folder);

class RoundFolders {
 public:
  // With an empty `run_dir` there are none.
  RoundFolders(std::filesystem::path run_dir, std::uint32_t kept_rounds);

  // Returns the highest round that has a folder, or 0.
  std::uint32_t last() const { return rounds_.empty() ? 0 : *rounds_.rbegin(); }
  // Returns where a new round belongs, and removes the oldest that are too many.
  std::optional<std::filesystem::path> make_room_for(std::uint32_t round);

 private:
  std::filesystem::path run_dir_;
  std::uint32_t kept_rounds_;
  std::set<std::uint32_t> rounds_;
};

}  // namespace asymdpop
