#include "cluster/party/compose.h"

#include <fmt/format.h>
#include <unistd.h>

#include "cluster/party/addresses.h"

namespace asymdpop {
namespace {

constexpr unsigned kFirstAgentPort = kCoordinatorPort + 1;
constexpr unsigned kAgentPorts = 20'000;

// Only their owner can read a party's files, so a container runs as that user, with no privilege.
std::string preamble(std::string_view comment) {
  return fmt::format(R"({}
# ASYMDPOP_USER is the UID:GID that owns the files here, and ASYMDPOP_IMAGE the image to run.

x-party: &party
  image: ${{ASYMDPOP_IMAGE:-asymdpop}}
  pull_policy: never
  user: "${{ASYMDPOP_USER:-{}:{}}}"
  working_dir: /party
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
)",
                     comment, ::geteuid(), ::getegid());
}

}  // namespace

std::string privacy_options(const wire::Settings& settings) {
  if (!settings.secure()) return "";
  return (settings.search() > 0 ? fmt::format(" --search {}", settings.search()) : " --secure") +
         (settings.reveal_own() ? " --reveal own" : "");
}

std::string compose_cluster(const std::vector<std::string>& agent_folders,
                            const wire::Settings& settings) {
  std::string text = preamble(
      fmt::format("# All parties on this host, each in a container that sees only its own folder:\n"
                  "#   docker compose up\n"
                  "# The logs and the result go to {}/.",
                  kSharedRunFolder));
  text += fmt::format(R"(  coordinator:
    <<: *party
    command: coordinator {2}/{0} --run-dir {3} --listen 0.0.0.0:{1}{4}
    volumes: ["./{2}:/party/{2}:ro", "./{3}:/party/{3}"]
)",
                      kCoordinatorFile, kCoordinatorPort, kCoordinatorFolder, kSharedRunFolder,
                      privacy_options(settings));
  for (const std::string& folder : agent_folders) {
    text += fmt::format(R"(  agent-{0}:
    <<: *party
    command: >-
      agent {0}/{1} --run-dir {4} --listen 0.0.0.0:{2}
      --advertise agent-{0} --coordinator coordinator:{3}
    volumes: ["./{0}:/party/{0}:ro", "./{4}:/party/{4}"]
)",
                        folder, kAgentFile, kFirstAgentPort, kCoordinatorPort, kSharedRunFolder);
  }
  return text + "\nnetworks:\n  default: {internal: true}\n";
}

std::string compose_coordinator(const wire::Settings& settings) {
  return preamble(fmt::format(
             "# The coordinator alone on this host:\n"
             "#   docker compose up\n"
             "# It publishes ASYMDPOP_PORT ({}) on ASYMDPOP_BIND (every interface), and logs to "
             "runs/.",
             kCoordinatorPort)) +
         fmt::format(R"(  coordinator:
    <<: *party
    command: coordinator {0} --listen 0.0.0.0:{1}{2}
    ports: ["${{ASYMDPOP_BIND:-0.0.0.0}}:${{ASYMDPOP_PORT:-{1}}}:{1}"]
    volumes: [".:/party"]
)",
                     kCoordinatorFile, kCoordinatorPort, privacy_options(settings));
}

std::string compose_agent(std::size_t index) {
  const std::size_t port = kFirstAgentPort + index % kAgentPorts;
  return preamble(fmt::format(
             "# This agent alone on this host, given this host's address and the coordinator's:\n"
             "#   ASYMDPOP_HOST=192.0.2.2 ASYMDPOP_COORDINATOR=192.0.2.1:{} docker compose up\n"
             "# It publishes ASYMDPOP_PORT ({}) on ASYMDPOP_BIND (every interface), and logs to "
             "runs/.",
             kCoordinatorPort, port)) +
         fmt::format(R"(  agent:
    <<: *party
    command:
      - agent
      - {0}
      - --listen=0.0.0.0:{1}
      - --advertise=${{ASYMDPOP_HOST:?set it to the address at which others reach this host}}:${{ASYMDPOP_PORT:-{1}}}
      - --coordinator=${{ASYMDPOP_COORDINATOR:?set it to the HOST:PORT of the coordinator}}
    ports: ["${{ASYMDPOP_BIND:-0.0.0.0}}:${{ASYMDPOP_PORT:-{1}}}:{1}"]
    volumes: [".:/party"]
)",
                     kAgentFile, port);
}

}  // namespace asymdpop
