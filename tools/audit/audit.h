#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/input/limits.h"
#include "common/problem/problem.h"
#include "tools/audit/audited_function.h"
#include "tools/logs/recorded_run.h"

namespace asymdpop::privacy {

struct FunctionCounts {
  std::uint64_t functions = 0;
  std::uint64_t exposed = 0;
  std::uint64_t planned = 0;    // The plan foresaw that these are exposed.
  std::uint64_t separable = 0;  // These have nothing to expose.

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
  Exposure reconstructs;  // It can compute these functions of others.
  std::optional<EntropyCounts> entropy;

  // Returns the share of its own entries that it has revealed.
  double revealed_share() const;
};

struct Audit {
  std::string algorithm;
  bool sealed = false;
  bool secure = false;
  bool pruned = false;
  int decimals = 0;
  bool maximize = false;
  std::vector<AuditedFunction> functions;
  std::vector<AuditedAgent> agents;
  Exposure exposure;
  bool has_exposure = true;  // Otherwise the logs give no ground for a figure.
  std::optional<double> entropy_loss;
  bool is_complete = true;  // Otherwise more may be exposed.
  std::vector<std::string> caveats;

  // Returns the agent that gave away the largest share of its functions or of its entries, or null
  // if none gave any away.
  const AuditedAgent* worst_off() const;
};

// Returns the whole problem, or one party's part of it. The caller decides where warnings and
// progress go.
using ProblemReader = std::function<Problem(const Limits&)>;

// Audits the run against the problem that `read` returns or, if `read` is empty, against the run's
// own copy. Throws an Error if the run is not secure and no log has payloads, or if the logs are of
// another problem.
Audit audit_run(const RecordedRun& run, const ProblemReader& read);

}  // namespace asymdpop::privacy
