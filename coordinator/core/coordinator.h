#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/log/log_file.h"
#include "coordinator/core/pruning/trial.h"
#include "coordinator/core/run_mode.h"
#include "coordinator/planner/plan.h"

namespace asymdpop {

// How the coordinator acts on the world. The network runtime and the simulator each provide one.
class CoordinatorPort {
 public:
  virtual ~CoordinatorPort() = default;

  virtual void send(AgentIndex agent, wire::ToAgent message) = 0;
  virtual std::uint64_t new_attempt_id() = 0;
  // These three are for the user.
  virtual void note(const std::string& text) = 0;
  virtual void progress(std::string_view phase, double fraction) = 0;
  virtual void show(const wire::Standing& standing) = 0;
  // Asks for a Trial, whose verdict is to go to the coordinator. This is called at most once.
  virtual void begin_trial(const PlanRequest& request, const Trial::Terms& terms) = 0;
  // This is called once, before the agents are told.
  virtual void conclude(const wire::Outcome& outcome) = 0;
};

// The coordinator, as a state machine: it gathers the agents, plans, seeds an attempt whenever one
// joins anew, and puts the reports together. No input makes it throw.
class Coordinator {
 public:
  // The roster has each agent's name and public key. `port` must outlive it.
  Coordinator(const std::vector<wire::Peer>& roster, wire::Settings settings,
              AlgorithmTraits algorithm, CoordinatorPort& port, std::optional<LogFile> log);

  void receive(AgentIndex agent, const wire::ToCoordinator& message);
  void take_progress(AgentIndex agent, std::uint64_t cells_visited);
  // Ends the run, unless it has ended.
  void abort(const Error& error);
  // Does that because the settings' timeout has passed.
  void time_out();
  void take_verdict(Trial::Verdict verdict);
  void note(const std::string& text);

  // Makes a search for a tree that is under way stop soon. Any thread may call it.
  void hurry() { is_hurried_ = true; }

 private:
  struct AgentState {
    std::uint32_t pid = 0;
    bool has_joined = false;
    wire::Declaration joined_with;
    bool withholds_totals = false;
    enum class Reform { needless, due, asked, done } reform = Reform::needless;
    wire::Declaration reformed;
    int digests_due = 0;
    std::optional<wire::Ready> ready;
    std::uint64_t messages_sent = 0;
    std::uint64_t cells_visited = 0;
    std::optional<wire::Report> report;
  };

  void handle(AgentIndex agent, const wire::ToCoordinator& message);
  void admit(AgentIndex agent, const wire::Join& join);
  void take_reformed(AgentIndex agent, const wire::Reformed& reformed);
  void take_failure(AgentIndex agent, const wire::Failure& failure, bool is_current);
  void take_ready(AgentIndex agent, const wire::Ready& ready);
  void take_report(AgentIndex agent, const wire::Report& report);
  void take_finding(AgentIndex agent, const wire::Finding& finding);
  PlanRequest plan_request();
  std::vector<Member> members_as_joined() const;
  void choose_declarations();
  void choose_mode();
  void log_plan();
  void begin_attempt();
  void conclude(wire::Outcome outcome);
  void send_finish(AgentIndex agent);
  void send(AgentIndex agent, wire::ToAgent message);
  void log(const Json& line);

  wire::Settings settings_;
  AlgorithmTraits algorithm_;
  CoordinatorPort& port_;
  std::optional<LogFile> log_;
  std::optional<Error> log_error_;
  // These three have an entry for each agent.
  std::vector<Member> members_;
  std::vector<Contact> contacts_;
  std::vector<AgentState> states_;
  std::size_t agents_joined_ = 0;
  std::size_t reforms_awaited_ = 0;
  bool takes_reformed_ = true;  // The plan is for what the agents declared when they were asked.
  std::size_t agents_ready_ = 0;
  std::size_t agents_reported_ = 0;
  std::uint32_t attempt_ = 0;  // It is above any that an agent has been in, even before a restart.
  std::uint32_t attempts_made_ = 0;
  std::uint32_t cell_bytes_ = 2;
  std::uint32_t attempts_lost_ = 0;
  std::unique_ptr<RunMode> mode_;  // It has the plan.
  bool has_seen_totals_ = false;
  bool has_pruned_ = false;
  bool is_on_trial_ = false;
  std::optional<wire::Best> best_before_;  // Pruning had found this when full tables took over.
  std::string standing_;                   // The user was last shown this one, serialised.
  std::optional<wire::Outcome> outcome_;
  std::map<std::string_view, std::string> answers_;  // The outcome's values, serialised.
  std::atomic<bool> is_hurried_ = false;
};

}  // namespace asymdpop
