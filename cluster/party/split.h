#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/problem/problem.h"

namespace asymdpop {

struct AgentFolder {
  std::string agent;
  std::string folder;  // Its lower-case ASCII suits any file system, and a host name.
};

// Writes every party's folder into `out`, which must be new or empty. If it fails, it takes back
// what it wrote.
std::vector<AgentFolder> write_party_folders(const Problem& problem,
                                             const std::filesystem::path& out);

}  // namespace asymdpop
