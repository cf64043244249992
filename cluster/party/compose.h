#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "proto/launch.pb.h"

// The compose files that `split` writes. They hold no name that a user chose, only folders' names.
namespace asymdpop {

inline constexpr const char* kComposeFile = "docker-compose.yml";
inline constexpr const char* kAgentFile = "agent.yaml";
inline constexpr const char* kCoordinatorFile = "coordinator.yaml";
inline constexpr const char* kCoordinatorFolder = "coordinator";
// Where the containers of the whole cluster leave their logs.
inline constexpr const char* kSharedRunFolder = "run";

// Returns the options, each after a space, that give the coordinator the settings' privacy.
std::string privacy_options(const wire::Settings& settings);

// Runs all parties on one host. The folders' names must be valid in a host name.
std::string compose_cluster(const std::vector<std::string>& agent_folders,
                            const wire::Settings& settings);

// Each runs one party on a host of its own. `index` gives agents different ports.
std::string compose_coordinator(const wire::Settings& settings);
std::string compose_agent(std::size_t index);

}  // namespace asymdpop
