#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/console/command.h"
#include "cluster/party/addresses.h"
#include "cluster/party/cluster_party.h"
#include "common/input/limits.h"
#include "common/log/round_folders.h"
#include "common/net/timeouts.h"
#include "common/problem/problem.h"
#include "proto/launch.pb.h"

// The options that several commands share. Each maker stores into its argument.
namespace asymdpop {

struct ProblemSource {
  std::vector<std::string> files;
  std::string distribution_file;

  // Prints the reader's warnings. The files of several parties are read as one problem.
  Problem read(const Limits& limits = {}) const;
};

// What an agent may use and log.
struct AgentAllowance {
  std::uint64_t threads = 0;  // With 0 it takes one for each core.
  bool log_payloads = false;

  unsigned thread_count() const;
};

struct StayChoices {
  bool stays = false;
  std::uint64_t kept_rounds = kUsualKeptRounds;
};

// What a call says about the plan.
struct PlanChoices {
  bool prunes_unasked = true;  // Without --prune, it is `auto` and not `off`.
  wire::Settings given;
  std::string prune;
  bool has_gap = false;
  bool names_table_sizes = false;
  bool names_tree = false;  // It names the algorithm, the tree or the root.

  // Returns what is given, with pruning settled. Throws an Error if the call contradicts itself.
  wire::Settings settings() const;
};

using Options = std::vector<Option>;

Options source_options(ProblemSource& source);
Options secure_options(wire::Settings& settings);
// Makes the options that shape the plan, after setting `choices` to the defaults.
Options plan_options(PlanChoices& choices);
Options agent_options(AgentAllowance& allowance);
Option kept_rounds_option(StayChoices& stay);
Options stay_options(StayChoices& stay);
Options seat_options(ClusterSeat& seat);
Option wait_option(std::string name, std::string_view help, double least, double& seconds);
Options timeout_options(Timeouts& timeouts);
Option peer_timeout_option(Timeouts& timeouts);
Option time_limit_option(wire::Settings& settings);
Option end_with_parent_option();
Option explain_option(double& seconds);
Option run_dir_option(std::string& run_dir);
Option json_option(bool& json);
Option address_option(std::string name, std::string help, AddressReader read,
                      std::optional<Address>& target);

Options concatenate(std::initializer_list<Options> groups);

}  // namespace asymdpop
