#include "cluster/party/compose.h"

#include <fmt/format.h>
#include <unistd.h>

#include "cluster/party/addresses.h"
#include "cluster/party/key_file.h"

namespace asymdpop {
namespace {

constexpr unsigned kAgentPort = kCoordinatorPort + 1;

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
                        folder, kAgentFile, kAgentPort, kCoordinatorPort, kSharedRunFolder);
  }
  return text + "\nnetworks:\n  default: {internal: true}\n";
}

std::string compose_coordinator(const wire::Settings& settings) {
  return preamble(fmt::format("# The coordinator alone on this host:\n"
                              "#   docker compose up\n"
                              "# It publishes ASYMDPOP_PORT ({}) and ASYMDPOP_RELAY_PORT ({}) on "
                              "ASYMDPOP_BIND (every\n"
                              "# interface), and logs to runs/.",
                              kCoordinatorPort, kRelayPort)) +
         fmt::format(R"(  coordinator:
    <<: *party
    command: coordinator {0} --listen 0.0.0.0:{1} --relay 0.0.0.0:{3}{2}
    ports:
      - "${{ASYMDPOP_BIND:-0.0.0.0}}:${{ASYMDPOP_PORT:-{1}}}:{1}"
      - "${{ASYMDPOP_BIND:-0.0.0.0}}:{3}:{3}"
    volumes: [".:/party"]
)",
                     kCoordinatorFile, kCoordinatorPort, privacy_options(settings),
                     fmt::format("${{ASYMDPOP_RELAY_PORT:-{}}}", kRelayPort));
}

std::string compose_agent() {
  return preamble(fmt::format("# This agent alone on this host, given the coordinator's address:\n"
                              "#   ASYMDPOP_COORDINATOR=192.0.2.1:{} docker compose up\n"
                              "# It only dials out, and logs to runs/.",
                              kCoordinatorPort)) +
         fmt::format(R"(  agent:
    <<: *party
    command:
      - agent
      - {}
      - --listen=none
      - --coordinator=${{ASYMDPOP_COORDINATOR:?set it to the HOST:PORT of the coordinator}}
    volumes: [".:/party"]
)",
                     kAgentFile);
}

std::string compose_stack(const std::vector<std::string>& agent_folders,
                          const wire::Settings& settings) {
  std::string services;
  std::string secrets;
  const auto add = [&](const std::string& service, const std::string& folder, std::string_view file,
                       const std::string& options) {
    services += fmt::format(R"(  {0}:
    <<: *party
    command: {1} /run/secrets/{2} --run-dir run {3}
    secrets:
      - {{<<: *private, source: {0}.file, target: {2}}}
      - {{<<: *private, source: {0}.key, target: {4}}}
)",
                            service, file == kAgentFile ? "agent" : "coordinator", file, options,
                            kSecretKeyFile);
    secrets += fmt::format("  {0}.file: {{file: ./{1}/{2}}}\n  {0}.key: {{file: ./{1}/{3}}}\n",
                           service, folder, file, kSecretKeyFile);
  };
  add("coordinator", kCoordinatorFolder, kCoordinatorFile,
      fmt::format("--listen 0.0.0.0:{} --json{}", kCoordinatorPort, privacy_options(settings)));
  for (const std::string& folder : agent_folders) {
    add("agent-" + folder, folder, kAgentFile,
        fmt::format("--listen 0.0.0.0:{} --advertise agent-{} --coordinator coordinator:{}",
                    kAgentPort, folder, kCoordinatorPort));
  }
  return fmt::format(R"(# All parties on a Docker Swarm whose nodes have the image ASYMDPOP_IMAGE:
{}
version: "3.8"

x-party: &party
  image: ${{ASYMDPOP_IMAGE:-asymdpop}}
  read_only: true
  cap_drop: [ALL]
  volumes: ["runs:/party"]
  deploy:
    endpoint_mode: dnsrr
    restart_policy: {{condition: none}}

x-private: &private {{uid: "10001", gid: "10001", mode: 0400}}

services:
{}
secrets:
{}
volumes:
  runs:

networks:
  default: {{driver: overlay, internal: true}}
)",
                     stack_instructions("# "), services, secrets);
}

std::string stack_instructions(std::string_view margin) {
  return fmt::format(R"({0}  docker stack deploy --resolve-image never --compose-file {1} asymdpop
{0}The result is the line of JSON in:
{0}  docker service logs --raw asymdpop_coordinator
{0}Each node keeps its parties' logs in a volume. To copy them to run/, on each node:
{0}  docker run --rm --volume asymdpop_runs:/party --entrypoint tar asymdpop -c run | tar -x
{0}To end:
{0}  docker stack rm asymdpop
)",
                     margin, kStackFile);
}

}  // namespace asymdpop
