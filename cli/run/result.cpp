#include "cli/run/result.h"

#include <fmt/ranges.h>

#include "cli/console/columns.h"
#include "cli/console/terminal.h"
#include "common/base/text.h"
#include "common/problem/declaration.h"
#include "common/problem/standing.h"
#include "coordinator/core/outcome.h"

namespace asymdpop {
namespace {

std::string who_learnt_what(const Result& result) {
  const auto& committee = result.outcome.committee();
  if (!committee.empty()) {
    return fmt::format(
        "{} computed on secret shares; the costs stay secret unless two of them collude.\n{}",
        printable(list_names({committee.begin(), committee.end()})),
        result.outcome.has_running_totals() ? "They and the coordinator saw each limit roughly, by "
                                              "the sizes of its running totals.\n"
                                            : "");
  }
  if (result.outcome.agents_size() < 2) return "";
  if (result.outcome.pruned()) {
    return "Agents could compute many of one another's costs from this pruned search; --secure "
           "prevents that.\n";
  }
  return fmt::format(
      "Agents could compute {}one another's costs from these messages; --secure prevents that.\n",
      result.privacy == Privacy::sealed ? "sums of " : "some of ");
}

std::string summary(const Result& result) {
  const wire::Counters total = total_counters(result.outcome);
  std::string text = fmt::format(
      "{} exchanged {} ({}) in {}", plural(result.outcome.agents_size(), "agent"),
      plural(total.messages(), "message"), format_bytes(static_cast<double>(total.bytes())),
      format_duration(result.seconds));
  if (total.max_table_cells() > 0) {
    text += fmt::format("; the largest table had {}", plural(total.max_table_cells(), "cell"));
  }
  text += ".\n" + absent_as_text(result.outcome.absent()) + who_learnt_what(result);
  if (result.run_dir) text += "Logs: " + printable(result.run_dir->string()) + "\n";
  return text;
}

std::string cost_table(const Result& result) {
  std::vector<Row> rows;
  for (const wire::AgentOutcome& agent : result.outcome.agents()) {
    if (!result.own_costs || !result.own_costs->by_owner.contains(agent.name())) continue;
    rows.push_back({agent.name(), result.own_costs->of(agent.name()).value_or("")});
  }
  const bool maximizes = result.outcome.maximize() || result.outcome.best().standing().maximize();
  return rows.empty() ? ""
                      : columns({"agent", maximizes ? "own utility" : "own cost"}, rows) + "\n";
}

std::string verdict_on(Status status) {
  if (status == Status::optimal) return styled("Optimal", Style::green);
  if (status == Status::within_gap) return styled("Within the gap", Style::green);
  if (status == Status::found) return styled("Found, without a proof", Style::green);
  return styled("Best so far, without a proof", Style::yellow);
}

std::string readable(const Result& result) {
  const wire::Outcome& outcome = result.outcome;
  if (outcome.status() == wire::INFEASIBLE) {
    return styled("Infeasible", Style::yellow) +
           ": every assignment has a combination that someone forbids.\n\n" +
           (result.conflict ? conflict_as_text(*result.conflict) : "") + summary(result);
  }
  const Status status = from_wire(outcome.status());
  if (outcome.values_withheld()) {
    return verdict_on(status) + ": each agent has the values of its own variables.\n\n" +
           summary(result);
  }
  return best_as_text(status, best_of(outcome).value_or(wire::Best())) + "\n" + cost_table(result) +
         summary(result);
}

}  // namespace

std::string conflict_as_text(const Conflict& conflict) {
  constexpr std::size_t kMostUnlessMinimal = 20;
  const std::size_t count = conflict.constraints.size();
  std::vector<Row> rows;
  for (const Conflict::Constraint& constraint : conflict.constraints) {
    if (!conflict.is_minimal && rows.size() == kMostUnlessMinimal) break;
    rows.push_back({constraint.name, constraint.owner.value_or("(shared)"), constraint.place});
  }
  std::string verdict = fmt::format(
      "These {} constraints cannot all hold. Without any one of them, the rest can.", count);
  if (!conflict.is_minimal) {
    verdict = fmt::format("{} cannot all hold{}. With more time, --explain may narrow them down.",
                          plural(count, "constraint"),
                          rows.size() < count ? ", and --json lists them all" : "");
  }
  return fmt::format("{}\n\n{}\n", count == 1 ? "This constraint cannot hold." : verdict,
                     columns({"constraint", "owner", "at"}, rows));
}

std::string best_as_text(Status status, const wire::Best& best) {
  const wire::Standing& standing = best.standing();
  std::string text = verdict_on(status);
  if (status != Status::optimal && status != Status::found) {
    text += ": " + to_string(standing);
  } else if (standing.has_assignment()) {
    const std::string cost = format_cost(standing.cost(), static_cast<int>(standing.decimals()));
    text += fmt::format(": total {} {}", standing.maximize() ? "utility" : "cost",
                        styled(cost, Style::bold));
  } else if (best.assignment().empty()) {
    return text + ": this agent has no variables.\n";
  }
  std::vector<Row> rows;
  for (const wire::Assigned& assigned : best.assignment()) {
    rows.push_back({assigned.variable(), to_string(from_wire(assigned.value())), assigned.agent()});
  }
  return text + "\n\n" + columns({"variable", "value", "agent"}, rows);
}

std::string absent_as_text(const google::protobuf::RepeatedPtrField<std::string>& absent) {
  return absent.empty() ? "" : printable(fmt::format("Absent: {}\n", fmt::join(absent, ", ")));
}

std::string round_as_text(std::uint32_t round) {
  return round == 0 ? "" : styled(fmt::format("Round {}", round), Style::bold) + "\n";
}

void note_fingerprint(const ClusterTerms& cluster) {
  if (cluster.terms.empty()) return;
  print_note(fmt::format("{} has the fingerprint {}", cluster.file, cluster.fingerprint()));
}

int deliver_result(const Result& result, bool as_json) {
  int code = exit_code(from_wire(result.outcome.status()));
  const bool has_answer = code == 0;
  if (!has_answer) print_error(result.outcome.error());
  try {
    store_result(result);
  } catch (const Error& error) {
    // The answer is still printed, since that may be the only copy.
    print_error(error.what());
    if (has_answer) code = exit_code(Status::failed);
  }
  if (as_json) {
    print_output(result_json(result));
  } else if (has_answer) {
    print_output(round_as_text(result.outcome.round()) + readable(result));
  } else {
    if (result.outcome.has_best()) {
      print_output(best_as_text(Status::failed, result.outcome.best()));
    }
    flush_output();
    if (result.run_dir && result.outcome.attempts() > 0) {
      print_note("Logs: " + result.run_dir->string());
    }
  }
  return code;
}

void print_failed_json(const Error& error, const std::string& algorithm) {
  print_output(result_json({failed_outcome(error), algorithm}));
}

}  // namespace asymdpop
