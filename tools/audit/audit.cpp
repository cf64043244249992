#include "tools/audit/audit.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "agent/registry/registry.h"
#include "cluster/run_folder/run_folder.h"
#include "common/base/error.h"
#include "common/base/text.h"
#include "common/expression/limits/absence.h"
#include "common/expression/limits/forms.h"
#include "common/formats/read.h"
#include "tools/audit/exposure.h"

namespace asymdpop::privacy {
namespace {

Problem read_own_copy(const RecordedRun& run, const Limits& limits) {
  const std::filesystem::path kept = run.folder() / kProblemFile;
  if (std::error_code error; !std::filesystem::exists(kept, error)) {
    throw bad_input("{} has no {}; name the problem, or your own agent's file, with --problem",
                    run.folder().string(), kProblemFile);
  }
  return read_problem({kept.string()}, {.limits = limits});
}

// Against the wrong costs, the audit would find nothing and call that safe. Returns the agents
// whose functions `problem` lacks altogether, as a party's own file does.
std::vector<std::string> check_problem(const RecordedRun& run, const Problem& problem) {
  std::vector<std::string> lacking;
  bool has_match = false;
  bool has_mismatch = run.last_attempt()->decimals < decimals_of(problem) ||
                      run.last_attempt()->maximize != (problem.objective == Objective::maximize);
  for (const PartyLog& log : run.logs()) {
    if (!log.has_payloads || log.attempts.empty()) continue;
    const std::string checksum = costs_checksum(problem, log.party);
    if (checksum == log.attempts.rbegin()->second.costs_checksum) {
      has_match = true;
    } else if (checksum == costs_checksum({}, log.party)) {
      lacking.push_back(log.party);
    } else {
      has_mismatch = true;
    }
  }
  if (has_match && !has_mismatch) return lacking;
  throw bad_input(
      "the costs that were solved in {} are not those of this problem; give the right file with "
      "--problem",
      run.folder().string());
}

// An earlier version made one table of every constraint.
Problem read_as_solved(const RecordedRun& run, const ProblemReader& read) {
  const Limits limits = std::ranges::any_of(run.logs(), &PartyLog::splits_constraints)
                            ? Limits()
                            : Limits().keeping_tables_whole();
  Problem problem = expression::without_agents(read ? read(limits) : read_own_copy(run, limits),
                                               run.last_attempt()->absent);
  // The logs tell which form was solved only by its checksums.
  for (const auto in_form : {expression::with_running_totals, expression::for_secure_elimination,
                             expression::for_search}) {
    try {
      Problem solved = in_form(problem);
      check_problem(run, solved);
      return solved;
    } catch (const Error&) {
      continue;
    }
  }
  return problem;
}

void add_forecast(const RecordedRun& run, Audit& audit) {
  std::map<std::pair<std::string, std::string>, std::set<std::string>> planned;
  for (const PartyLog& log : run.logs()) {
    for (const auto& [number, attempt] : log.attempts) {
      for (const PlannedExposure& exposure : attempt.planned_exposure) {
        planned[{log.party, exposure.function}].insert(exposure.to.begin(), exposure.to.end());
      }
    }
  }
  for (AuditedFunction& function : audit.functions) {
    const std::set<std::string>& agents = planned[{function.owner, function.name}];
    function.planned_to.assign(agents.begin(), agents.end());
  }
}

void add_agents(const RecordedRun& run, Audit& audit) {
  std::map<std::string, AuditedAgent> agents;
  for (const PartyLog& log : run.logs()) {
    if (log.is_coordinator) continue;
    agents[log.party].entropy = log.ending ? log.ending->entropy : std::nullopt;
  }
  for (const AuditedFunction& function : audit.functions) {
    audit.exposure.add(function);
    AuditedAgent& owner = agents[function.owner];
    owner.own.add(function);
    if (owner.entropy) owner.entropy->revealed += function.shown_beside_forbidden.size();
    for (const std::string& reader : function.exposed_to) agents[reader].reconstructs.add(function);
  }
  for (auto& [name, agent] : agents) audit.agents.emplace_back(std::move(agent)).name = name;
}

void add_entropy_loss(const RecordedRun& run, Audit& audit) {
  EntropyCounts all;
  std::vector<std::string> uncounted;
  for (const AuditedAgent& agent : audit.agents) {
    if (agent.entropy) {
      all += *agent.entropy;
      audit.entropy_loss = all.loss();
    } else if (run.agent(agent.name) != nullptr) {
      uncounted.push_back(agent.name);
    }
  }
  if (uncounted.empty()) return;
  audit.is_complete = false;
  audit.caveats.push_back(
      fmt::format("Logs that have no payloads or no end, and are left out of the entropy loss: {}.",
                  list_names(uncounted)));
}

// Only the opener of a sealed sum sees what is in it, and only the opener counts it.
void allow_for_absent_openers(const RecordedRun& run, Audit& audit) {
  const auto is_absent = [&run](const std::string& agent) { return run.agent(agent) == nullptr; };
  if (!audit.sealed || std::ranges::none_of(run.agent_names(), is_absent)) return;
  audit.entropy_loss.reset();
  audit.has_exposure = audit.exposure.exposed() > 0;
  audit.caveats.emplace_back(
      "What a sealed table gives away shows only in the log of the agent that opens it; without "
      "that log, go by what the plan foresaw.");
}

void allow_for_single_costs(Audit& audit) {
  if (!find_algorithm(audit.algorithm).traits.reports_single_costs) return;
  audit.is_complete = false;
  audit.has_exposure = audit.exposure.exposed() > 0;
  audit.caveats.push_back(fmt::format(
      "{} gives costs away one by one as it searches. The entropy loss counts those; exposure "
      "counts only what whole tables show.",
      audit.algorithm));
}

void allow_for_pruning(const RecordedRun& run, Audit& audit) {
  if (!audit.pruned) return;
  audit.is_complete = false;
  std::vector<std::string> sites;
  for (const AuditedAgent& agent : audit.agents) {
    const PartyLog* log = run.agent(agent.name);
    const auto is_between_buckets = [](const LogEntry& entry) {
      return entry.role == MessageRole::asks_bucket || entry.role == MessageRole::answers_bucket;
    };
    if (log != nullptr && std::ranges::any_of(log->entries, is_between_buckets)) {
      sites.push_back(agent.name);
    }
  }
  audit.caveats.push_back(fmt::format(
      "The run was pruned, and these figures count only what its tables show. Its search{} also "
      "passed costs for single values, and candidates with their slack, both up and down the tree. "
      "The coordinator saw every bound and every better assignment with its total.",
      sites.empty() ? "" : fmt::format(" at {}", list_names(sites))));
}

void warn_of_forbidden_cells(Audit& audit) {
  std::vector<std::string> shown;
  for (const AuditedFunction& function : audit.functions) {
    if (function.shown_beside_forbidden.empty()) continue;
    shown.push_back(fmt::format("{} of {}", function.shown_beside_forbidden.size(), function.name));
  }
  if (shown.empty()) return;
  audit.caveats.push_back(fmt::format(
      "Forbidden cells of sealed sums showed the entries beside them to their opener: {}. The "
      "entropy loss counts those. Upgrade all parties, as this version hides them.",
      list_names(shown)));
}

void explain_shares(const RecordedRun& run, const LoggedAttempt& attempt, Audit& audit) {
  const std::vector<std::string>& committee = attempt.committee;
  if (committee.empty()) return;
  audit.caveats.push_back(fmt::format(
      "The audit looks at tables, and a secure run sends none. Its shares hide the costs as long "
      "as {} follow the protocol and no two of them collude, which logs cannot show. {}",
      list_names(committee),
      attempt.searches ? "An answer that is not the optimum depends on the path of the search, so "
                         "it can tell a little more than the optimum would."
                       : "The sizes of any running totals show limits roughly."));
  std::vector<std::string> at_hand = committee;
  std::erase_if(at_hand, [&run](const std::string& member) {
    const PartyLog* log = run.agent(member);
    return log == nullptr || !log->has_payloads;
  });
  if (at_hand.size() < 2) return;
  audit.caveats.push_back(fmt::format(
      "The payloads of {} are all in this folder, and any two of them give every cost away.",
      list_names(at_hand)));
}

double share(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? 0 : std::min(1.0, static_cast<double>(part) / static_cast<double>(whole));
}

}  // namespace

void FunctionCounts::add(const AuditedFunction& function) {
  ++functions;
  if (!function.exposed_to.empty()) ++exposed;
  if (!function.planned_to.empty()) ++planned;
  if (function.separable) ++separable;
}

double Exposure::exposed_share() const { return share(exposed(), functions()); }

double AuditedAgent::revealed_share() const {
  return entropy ? share(entropy->revealed, entropy->private_entries) : 0;
}

const AuditedAgent* Audit::worst_off() const {
  const auto loss = [](const AuditedAgent& agent) {
    const double exposed = agent.own.exposed_share();
    const double revealed = agent.revealed_share();
    return std::tuple(std::max(exposed, revealed), exposed + revealed, agent.own.exposed());
  };
  const auto worst = std::ranges::max_element(agents, {}, loss);
  return worst == agents.end() || std::get<0>(loss(*worst)) == 0 ? nullptr : &*worst;
}

Audit audit_run(const RecordedRun& run, const ProblemReader& read) {
  const LoggedAttempt* attempt = run.last_attempt();
  if (attempt != nullptr && !attempt->committee.empty() &&
      std::ranges::none_of(run.logs(), &PartyLog::has_payloads)) {
    // Payloads would show no more, and would put every cost on the members' disks.
    Audit audit{.algorithm = attempt->algorithm, .secure = true, .has_exposure = false};
    explain_shares(run, *attempt, audit);
    return audit;
  }
  run.require_payloads();
  if (attempt == nullptr) {
    throw bad_input("the run in {} has not begun to solve, so no agent has given anything away",
                    run.folder().string());
  }
  const Problem problem = read_as_solved(run, read);
  const std::vector<std::string> lacking = check_problem(run, problem);
  Audit audit{.algorithm = attempt->algorithm,
              .sealed = attempt->sealed,
              .secure = !attempt->committee.empty(),
              .pruned = attempt->pruned,
              .decimals = attempt->decimals,
              .maximize = attempt->maximize,
              .functions = find_exposure(run, problem),
              .caveats = run.gaps()};
  if (!lacking.empty()) {
    audit.caveats.push_back(fmt::format(
        "Agents whose constraints are not in the problem's file: {}.", list_names(lacking)));
  }
  if (attempt->is_resumed) {
    audit.caveats.emplace_back(
        "This round sent only the tables that changed. The agents also have those of earlier "
        "rounds, and can tell the change from the two.");
  }
  audit.is_complete = audit.caveats.empty();
  add_forecast(run, audit);
  add_agents(run, audit);
  add_entropy_loss(run, audit);
  allow_for_absent_openers(run, audit);
  allow_for_single_costs(audit);
  allow_for_pruning(run, audit);
  warn_of_forbidden_cells(audit);
  explain_shares(run, *attempt, audit);
  return audit;
}

}  // namespace asymdpop::privacy
