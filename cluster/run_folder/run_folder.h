#pragma once

#include <filesystem>
#include <string>

namespace asymdpop {

inline constexpr const char* kRunsFolder = "runs";
inline constexpr const char* kResultFile = "result.json";
// The whole problem, which `solve --log-payloads` keeps for the audit.
inline constexpr const char* kProblemFile = "problem.yaml";

// Makes the folder `asked_for` or, if that is empty, a new one under runs/ named for the time.
std::filesystem::path make_run_folder(const std::string& asked_for);

// Does the same, but refuses a folder that holds a run already.
std::filesystem::path make_fresh_run_folder(const std::string& asked_for);

}  // namespace asymdpop
