#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/log/log_file.h"
#include "coordinator/core/gathering.h"
#include "coordinator/core/pruning/trial.h"
#include "coordinator/core/run_mode.h"
#include "coordinator/planner/plan.h"

namespace asymdpop {

// How the coordinator acts on the world. The network runtime and the simulator each provide one.
class CoordinatorPort {
 public:
  virtual ~CoordinatorPort() = default;

  // Here and in the Coordinator, `entry` is an agent's position in the roster.
  virtual void send(std::size_t entry, wire::ToAgent message) = 0;
  // Gives the seeds of these agents the id of a new attempt, and what else their links need.
  virtual void open_attempt(std::span<wire::Seed> seeds, std::span<const Contact> agents) = 0;
  // These three are for the user.
  virtual void note(const std::string& text) = 0;
  virtual void progress(std::string_view phase, double fraction) = 0;
  virtual void show(const wire::Standing& standing) = 0;
  // Asks for a Trial, whose verdict is to go to the coordinator. This is called at most once
  // in a round.
  virtual void begin_trial(const PlanRequest& request, const Trial::Terms& terms) = 0;
  // This is called once in a round, before the agents are told.
  virtual void conclude(const wire::Outcome& outcome) = 0;
  // Only a coordinator that stays calls this. It returns the round's log, or throws an Error.
  virtual std::optional<LogFile> begin_round(std::uint32_t /*round*/) { return std::nullopt; }
};

// The coordinator, as a state machine: it gathers the agents, plans, seeds an attempt whenever one
// joins anew, and puts the reports together. No input makes it throw.
class Coordinator {
 public:
  // The roster has each agent's name and public key, and whether it is optional. `port` must
  // outlive it.
  Coordinator(const std::vector<wire::Peer>& roster, wire::Settings settings,
              AlgorithmTraits algorithm, CoordinatorPort& port, std::optional<LogFile> log);
  virtual ~Coordinator() = default;

  virtual void receive(std::size_t entry, const wire::ToCoordinator& message);
  void take_progress(std::size_t entry, std::uint64_t cells_visited);
  // From now on, optional agents that have not joined are left out as soon as the others have.
  virtual void stop_waiting();
  // Goes on without the agent if it can, and else ends the run with `cause`.
  virtual void lose(std::size_t entry, const Error& cause);
  // Ends the run, unless it has ended.
  void abort(const Error& error);
  // Does that because the settings' timeout has passed. Call `hurry` first; a round that has begun
  // since is spared.
  void time_out();
  void take_verdict(Trial::Verdict verdict);
  void note(const std::string& text);

  // Makes a search for a tree that is under way stop soon. Any thread may call it.
  void hurry() { is_hurried_ = true; }

 protected:
  // What an agent has done in the present attempt.
  struct AgentState {
    int digests_due = 0;
    std::optional<wire::Ready> ready;
    std::uint64_t cells_visited = 0;
    std::optional<wire::Report> report;
    bool has_failed = false;
  };

  void guarded(const std::function<void()>& action);
  void handle(AgentIndex agent, const wire::ToCoordinator& message);
  void admit(AgentIndex agent, const wire::Join& join);
  void do_without(AgentIndex agent, const Error& cause);
  void leave_out_the_awaited();
  void tell_absentee(std::size_t entry);
  void take_failure(AgentIndex agent, const wire::Failure& failure, bool is_current);
  virtual void take_ready(AgentIndex agent, const wire::Ready& ready);
  virtual void take_report(AgentIndex agent, const wire::Report& report);
  void take_finding(AgentIndex agent, const wire::Finding& finding);
  PlanRequest plan_request();
  void choose_mode();
  void log_plan();
  void begin_attempt();
  virtual void amend(std::span<wire::Seed> /*seeds*/) {}
  // Each requires that all agents have given theirs.
  void compare_digests() const;
  void combine_reports();
  virtual void conclude(wire::Outcome outcome);
  void send_finish(AgentIndex agent, const wire::Declaration& declaration);
  void send(std::size_t entry, wire::ToAgent message);
  void log(const Json& line);

  wire::Settings settings_;
  AlgorithmTraits algorithm_;
  CoordinatorPort& port_;
  std::optional<LogFile> log_;
  std::optional<Error> log_error_;
  Gathering gathering_;
  std::vector<std::uint64_t> messages_sent_;  // Each entry of the roster has a count.
  std::vector<AgentState> states_;            // Each agent that is present has one.
  std::size_t agents_ready_ = 0;
  std::size_t agents_reported_ = 0;
  std::uint32_t attempt_ = 0;  // It is above any that an agent has been in, even before a restart.
  std::uint32_t attempts_made_ = 0;
  std::uint32_t cell_bytes_ = 2;
  std::uint32_t attempts_lost_ = 0;
  std::unique_ptr<RunMode> mode_;  // It has the plan.
  std::uint32_t round_ = 0;        // Only a coordinator that stays has rounds,
  std::optional<Plan> last_plan_;  // and may keep the plan of the last for the next mode.
  bool is_plan_kept_ = false;      // The mode has that plan.
  bool has_pruned_ = false;
  bool is_on_trial_ = false;
  std::optional<wire::Best> best_before_;  // Pruning had found this when full tables took over.
  std::string standing_;                   // The user was last shown this one, serialised.
  std::optional<wire::Outcome> outcome_;
  std::map<std::string_view, std::string> answers_;  // The outcome's values, serialised.
  std::atomic<bool> is_hurried_ = false;
};

}  // namespace asymdpop
