#include "coordinator/core/run_mode.h"

#include "coordinator/core/outcome.h"
#include "coordinator/core/shared_copies.h"

namespace asymdpop {

std::vector<wire::Seed> RunMode::make_seeds(std::span<const Contact> contacts) {
  return asymdpop::make_seeds(plan_, contacts);
}

void RunMode::check_ready(std::span<const Member> members,
                          std::span<const wire::Ready* const> digests) const {
  check_copies_agree(plan_.structure, members, digests);
}

void RunMode::check_report(AgentIndex agent, const wire::Report& report) const {
  asymdpop::check_report(plan_, agent, report, /*has_hidden_values=*/true);
}

std::optional<wire::Outcome> RunMode::combine_reports(Reports reports) {
  Cost total = 0;
  for (const wire::Report* report : reports) {
    total = add_costs(total, report->infeasible() ? kForbidden : report->optimum());
  }
  return answer_of(plan_, total, reports);
}

std::optional<std::uint32_t> RunMode::wider_cells() const {
  const bool can_widen = plan_.algorithm().has_forecast && plan_.cell_bytes < sizeof(Cost);
  return can_widen ? std::optional(2 * plan_.cell_bytes) : std::nullopt;
}

Tasks RunMode::take_finding(AgentIndex /*agent*/, const wire::Finding& /*finding*/) {
  throw ProtocolError("it reports a finding in a run that is not pruned");
}

}  // namespace asymdpop
