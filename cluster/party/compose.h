#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "proto/launch.pb.h"

// The compose files that `split` writes. They hold no name that a user chose, only folders' names.
namespace asymdpop {

inline constexpr const char* kComposeFile = "docker-compose.yml";
inline constexpr const char* kStackFile = "stack.yml";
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

// Each runs one party on a host of its own.
std::string compose_coordinator(const wire::Settings& settings);
std::string compose_agent();

// Runs all parties on a Docker Swarm, each with its file and its key as secrets.
std::string compose_stack(const std::vector<std::string>& agent_folders,
                          const wire::Settings& settings);
// Returns the commands that start the stack and collect its results, each line after `margin`.
std::string stack_instructions(std::string_view margin);

}  // namespace asymdpop
