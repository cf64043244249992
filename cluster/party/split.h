#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/problem/problem.h"
#include "proto/launch.pb.h"

namespace asymdpop {

struct AgentFolder {
  std::string agent;
  std::string folder;  // Its lower-case ASCII suits any file system, and a host name.
  bool is_on_committee = false;
};

// Writes every party's folder into `out`, which must be new or empty. If it fails, it takes back
// what it wrote. If the settings are secure, every agent's file demands them and pins the
// committee.
std::vector<AgentFolder> write_party_folders(const Problem& problem, const wire::Settings& settings,
                                             const std::filesystem::path& out, bool with_stack);

}  // namespace asymdpop
