#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/problem/problem.h"
#include "tools/audit/reconstruction.h"
#include "tools/logs/recorded_run.h"

namespace asymdpop::privacy {

// A private function of one or more variables.
struct AuditedFunction {
  std::string name;
  std::string owner;
  std::vector<std::string> variables;  // In the problem's order.
  std::vector<std::shared_ptr<const Domain>> domains;
  bool separable = false;  // A sum of terms in fewer variables, with nothing to expose.
  std::vector<std::string> exposed_to;
  std::vector<std::string> planned_to;  // As the plan foresaw it.
  // The owner's other functions on the same variables, if only the sum with them is exposed.
  std::vector<std::string> summed_with;
  std::optional<Reconstruction> reconstruction;  // As one of those agents has it.
  // Its entries that the opener of a sealed sum could read in a cell that another term forbids.
  std::set<std::uint64_t> shown_beside_forbidden;

  bool is_unary() const { return variables.size() == 1; }
};

struct FunctionCounts {
  std::uint64_t functions = 0;
  std::uint64_t exposed = 0;
  std::uint64_t planned = 0;    // Those that the plan foresaw to be exposed.
  std::uint64_t separable = 0;  // Those with nothing to expose.

  void add(const AuditedFunction& function);
};

// Functions of one variable are counted apart, as the JSON gives them apart.
struct Exposure {
  FunctionCounts unary;
  FunctionCounts larger;

  void add(const AuditedFunction& function) {
    (function.is_unary() ? unary : larger).add(function);
  }
  std::uint64_t functions() const { return unary.functions + larger.functions; }
  std::uint64_t exposed() const { return unary.exposed + larger.exposed; }
  std::uint64_t planned() const { return unary.planned + larger.planned; }
  double exposed_share() const;
};

struct AuditedAgent {
  std::string name;
  Exposure own;
  Exposure reconstructs;  // The functions of others that it can compute.
  std::optional<EntropyCounts> entropy;

  double revealed_share() const;  // Of its own entries.
};

struct Audit {
  std::string algorithm;
  bool sealed = false;
  int decimals = 0;
  bool maximize = false;
  std::vector<AuditedFunction> functions;
  std::vector<AuditedAgent> agents;
  Exposure exposure;
  bool has_exposure = true;  // Otherwise the logs give no ground for a figure.
  std::optional<double> entropy_loss;
  bool is_complete = true;  // Otherwise more may be exposed.
  std::vector<std::string> caveats;

  // The agent that gave away the largest share of its functions or of its entries; null if none
  // gave any away.
  const AuditedAgent* worst_off() const;
};

// `problem_file` holds the whole problem or one party's part; if empty, the run's own copy is used.
// Throws an Error if no log has payloads, or if the logs are of another problem.
Audit audit_run(const RecordedRun& run, const std::string& problem_file);

Option problem_option(std::string& file);

}  // namespace asymdpop::privacy
