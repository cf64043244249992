#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "coordinator/core/pruning/trial.h"
#include "coordinator/core/seeds.h"
#include "coordinator/planner/plan.h"

namespace asymdpop {

using Reports = std::span<const wire::Report* const>;
using Tasks = std::vector<std::pair<AgentIndex, wire::Task>>;

// The coordinator's part in one kind of run. This class is that of a run in which the agents solve
// the problem on a tree, by themselves. Secure and pruned runs each change some of it.
class RunMode {
 public:
  explicit RunMode(Plan plan) : plan_(std::move(plan)) {}
  RunMode(const RunMode&) = delete;
  RunMode& operator=(const RunMode&) = delete;
  virtual ~RunMode() = default;

  const Plan& plan() const { return plan_; }

  // This is called for each attempt.
  virtual std::vector<wire::Seed> make_seeds(std::span<const Contact> contacts);
  // Throws an Error if the agents' digests show that their copies of a function differ.
  virtual void check_ready(std::span<const Member> members,
                           std::span<const wire::Ready* const> digests) const;
  // Throws ProtocolError unless the report is one that the agent should give.
  virtual void check_report(AgentIndex agent, const wire::Report& report) const;
  // Returns the outcome, or nothing if it has changed its plan and wants another attempt.
  virtual std::optional<wire::Outcome> combine_reports(Reports reports);
  // Returns what the agent may be told of why the run failed.
  virtual std::string error_for(AgentIndex /*agent*/, const wire::Outcome& outcome) const {
    return outcome.error();
  }
  // Returns the next width to plan for, if the costs need wider cells and there is one.
  virtual std::optional<std::uint32_t> wider_cells() const;
  // Returns false if cells of that width need a new plan.
  virtual bool adapt_to(std::uint32_t /*cell_bytes*/) { return false; }

  // Returns the terms on which another mode may take over from this one, if any may.
  virtual std::optional<Trial::Terms> trial_terms() const { return std::nullopt; }
  // Returns the error for a run that is out of time, unless it is a mere timeout.
  virtual std::optional<Error> refusal_at_timeout() const { return std::nullopt; }

  // Returns what agents should do next. Throws ProtocolError if the finding is not due.
  virtual Tasks take_finding(AgentIndex agent, const wire::Finding& finding);
  // Is told that an agent has joined again, perhaps with other costs.
  virtual void forget_proofs() {}
  // Each returns what is known before the end, if anything.
  virtual std::optional<wire::Standing> standing() const { return std::nullopt; }
  virtual std::optional<wire::Best> best() const { return std::nullopt; }

 protected:
  Plan plan_;
};

}  // namespace asymdpop
