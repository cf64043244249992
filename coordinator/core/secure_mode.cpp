#include "coordinator/core/secure_mode.h"

#include <algorithm>
#include <cstring>

#include "common/sharing/shares.h"
#include "coordinator/core/outcome.h"

namespace asymdpop {
namespace {

bool is_on_committee(const Plan& plan, AgentIndex agent) {
  return std::ranges::count(plan.committee->members, agent) > 0;
}

std::vector<wire::Seed> make_secure_seeds(const Plan& plan, std::span<const Contact> contacts) {
  wire::SecureTerms terms;
  terms.set_reveal_own(plan.committee->reveal_own);
  if (plan.committee->search) *terms.mutable_search() = plan.committee->search_terms;
  for (const AgentIndex member : plan.committee->members) {
    wire::CommitteeMember& written = *terms.add_committee();
    written.set_name(contacts[member].peer.name());
    written.set_public_key(contacts[member].peer.public_key());
  }
  std::vector<wire::Seed> seeds(contacts.size());
  for (AgentIndex agent = 0; agent < seeds.size(); ++agent) {
    wire::Seed& seed = seeds[agent];
    write_settings(plan, agent, seed);
    *seed.mutable_secure_terms() = terms;
    for (const VariableIndex variable : plan.structure.declared_variables[agent]) {
      wire::SeedVariable& written = *seed.add_variables();
      write_variable(plan, plan.placement.tree.rank[variable], written);
      written.clear_hidden();  // The agent goes by its own file.
    }
  }
  for (AgentIndex agent = 0; agent < seeds.size(); ++agent) {
    for (const AgentIndex member : plan.committee->members) {
      if (member == agent) continue;
      *seeds[agent].add_peers() = contacts[member].peer;
      if (!is_on_committee(plan, agent)) *seeds[member].add_peers() = contacts[agent].peer;
    }
  }
  return seeds;
}

void check_secure_report(const Plan& plan, AgentIndex agent, const wire::Report& report) {
  const bool is_withheld = plan.committee->reveal_own || report.infeasible();
  const bool has_part = !is_withheld && is_on_committee(plan, agent);
  expect(
      report.total_part().size() == (has_part ? sizeof(sharing::Wide) : 0) && report.optimum() == 0,
      "its part of the total is missing, or not its to give");
  if (is_withheld) {
    return expect(report.decisions().empty(), "it reports values that it should keep");
  }
  check_report(plan, agent, report, /*has_hidden_values=*/false);
}

wire::Outcome without_proof(wire::Outcome outcome) {
  if (outcome.status() == wire::INFEASIBLE) return failed_outcome(nothing_found());
  outcome.set_status(wire::FOUND);
  if (outcome.values_withheld()) return outcome;
  wire::Standing& standing = *outcome.mutable_best()->mutable_standing();
  standing.set_has_assignment(true);
  standing.set_lacks_bound(true);
  standing.set_cost(outcome.cost());
  standing.set_decimals(outcome.decimals());
  standing.set_maximize(outcome.maximize());
  outcome.clear_cost();
  outcome.mutable_best()->mutable_assignment()->Swap(outcome.mutable_assignment());
  return outcome;
}

wire::Outcome combine_secure_reports(const Plan& plan,
                                     std::span<const wire::Report* const> reports) {
  const bool is_infeasible = reports.front()->infeasible();
  sharing::Wide total = 0;
  for (AgentIndex agent = 0; agent < reports.size(); ++agent) {
    if (reports[agent]->infeasible() != is_infeasible) {
      throw failure(
          "{} and {} disagree on whether there is an answer; check that all parties run the same "
          "version",
          plan.structure.agents.front(), plan.structure.agents[agent]);
    }
    sharing::Wide part = 0;
    std::memcpy(&part, reports[agent]->total_part().data(), reports[agent]->total_part().size());
    total += part;
  }
  if (total + kLargestCost > 2 * sharing::Wide{kLargestCost}) throw_cost_overflow();

  wire::Outcome outcome =
      answer_of(plan, is_infeasible ? kForbidden : static_cast<Cost>(total), reports);
  if (plan.committee->reveal_own && !is_infeasible) {
    outcome.clear_assignment();
    outcome.set_values_withheld(true);
  }
  if (plan.committee->search) outcome = without_proof(std::move(outcome));
  for (const std::string& name : plan.committee_names()) outcome.add_committee(name);
  outcome.set_has_running_totals(plan.running_totals() > 0);
  return outcome;
}

class SecureMode : public RunMode {
 public:
  using RunMode::RunMode;

  std::vector<wire::Seed> make_seeds(std::span<const Contact> contacts) override {
    return make_secure_seeds(plan_, contacts);
  }
  // The committee compares the copies of shared functions, so there are no digests to check.
  void check_ready(std::span<const Member> /*members*/,
                   std::span<const wire::Ready* const> /*digests*/) const override {}
  void check_report(AgentIndex agent, const wire::Report& report) const override {
    check_secure_report(plan_, agent, report);
  }
  std::optional<wire::Outcome> combine_reports(Reports reports) override {
    return combine_secure_reports(plan_, reports);
  }
  // The figures in such an error follow from the shape and the word width.
  std::string error_for(AgentIndex agent, const wire::Outcome& outcome) const override {
    if (outcome.status() != wire::TOO_LARGE || is_on_committee(plan_, agent))
      return outcome.error();
    return "the problem is too large for a secure run; the coordinator can say why, and may try "
           "--search";
  }
  // A second plan would show every agent that the words are wide, so the first allows for that.
  std::optional<std::uint32_t> wider_cells() const override { return std::nullopt; }
};

}  // namespace

std::unique_ptr<RunMode> make_secure_mode(Plan plan) {
  return std::make_unique<SecureMode>(std::move(plan));
}

}  // namespace asymdpop
