#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace asymdpop {

inline constexpr const char* kRunsFolder = "runs";
inline constexpr const char* kResultFile = "result.json";
// The whole problem, which `solve --log-payloads` keeps for the audit.
inline constexpr const char* kProblemFile = "problem.yaml";

// Makes the folder `asked_for` or, if that is empty, a new one under runs/ named for the time.
std::filesystem::path make_run_folder(const std::string& asked_for);

// Does the same, but refuses a folder that holds a run already.
std::filesystem::path make_fresh_run_folder(const std::string& asked_for);

// An agent that runs by itself keeps its answer here.
std::filesystem::path answer_path(const std::filesystem::path& run_dir, std::string_view agent);

// If the file exists, renames it as from result.json to result.1.json, with that separator and the
// first number that is free, and returns its new path.
std::optional<std::filesystem::path> set_aside(const std::filesystem::path& file, char separator);

}  // namespace asymdpop
