#include "tools/audit/audit_view.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/console/columns.h"
#include "cli/console/terminal.h"
#include "common/base/text.h"
#include "tools/audit/reconstruction_view.h"

namespace asymdpop::privacy {
namespace {

constexpr std::size_t kMostRows = 30;

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json function_json(const AuditedFunction& function, const Audit& audit, bool with_differences) {
  Json json{{"function", function.name},          {"owner", function.owner},
            {"variables", function.variables},    {"separable", function.separable},
            {"exposed_to", function.exposed_to},  {"planned_to", function.planned_to},
            {"summed_with", function.summed_with}};
  if (with_differences && function.reconstruction) {
    json.update(reconstruction_as_json(function, audit));
  }
  return json;
}

Json agent_json(const AuditedAgent& agent) {
  const auto count = [&agent](std::uint64_t EntropyCounts::*which) {
    return agent.entropy ? Json(*agent.entropy.*which) : Json();
  };
  return {{"name", agent.name},
          {"functions", agent.own.larger.functions},
          {"exposed_functions", agent.own.larger.exposed},
          {"reconstructs", agent.reconstructs.larger.functions},
          {"unary_functions", agent.own.unary.functions},
          {"exposed_unary_functions", agent.own.unary.exposed},
          {"reconstructs_unary", agent.reconstructs.unary.functions},
          {"private_entries", count(&EntropyCounts::private_entries)},
          {"entries_revealed", count(&EntropyCounts::revealed)},
          {"entries_learnt", count(&EntropyCounts::learnt)}};
}

std::string percent(double share) { return fmt::format("{:.1f}%", 100 * share); }

std::string exposure_line(const Audit& audit) {
  const Exposure& all = audit.exposure;
  std::string line = "not measured";
  if (audit.has_exposure) {
    line = fmt::format("{}{} of {} ({})", audit.is_complete ? "" : "at least ", all.exposed(),
                       plural(all.functions(), "private function"), percent(all.exposed_share()));
    if (all.unary.functions > 0) {
      line += fmt::format(", with {} of the {} of one variable", all.unary.exposed,
                          all.unary.functions);
    }
  }
  if (all.planned() > 0 && all.planned() != all.exposed()) {
    line += fmt::format("; the plan foresaw {}", all.planned());
  }
  return line;
}

std::string losses_of(const AuditedAgent& agent) {
  std::vector<std::string> losses;
  if (agent.own.exposed() > 0) {
    losses.push_back(fmt::format("{} of its {} exposed", agent.own.exposed(),
                                 plural(agent.own.functions(), "function")));
  }
  if (agent.revealed_share() > 0) {
    losses.push_back(percent(agent.revealed_share()) + " of its entries revealed");
  }
  return fmt::format("{}, with {}", printable(agent.name), list_names(losses));
}

std::string headline(const Audit& audit) {
  std::string text = fmt::format(
      "Privacy of {}{}\n\n  Exposed       {}\n  Entropy loss  {}\n", printable(audit.algorithm),
      audit.sealed ? ", sealed" : "", styled(exposure_line(audit), Style::bold),
      styled(audit.entropy_loss ? percent(*audit.entropy_loss) : "not measured", Style::bold));
  if (const AuditedAgent* worst = audit.worst_off()) {
    text += fmt::format("  Worst off     {}\n", styled(losses_of(*worst), Style::bold));
  }
  return text;
}

std::string table(const Row& heading, std::vector<Row> rows, bool in_full) {
  if (rows.empty()) return "";
  const std::size_t left_out = in_full ? 0 : rows.size() - std::min(rows.size(), kMostRows);
  rows.resize(rows.size() - left_out);
  return '\n' + columns(heading, rows) +
         (left_out == 0 ? "" : fmt::format("  and {} more, which --all lists\n", left_out));
}

std::string function_table(const Audit& audit, bool in_full, bool with_differences) {
  Row heading{"function", "of", "is exposed to"};
  if (with_differences) heading.emplace_back("differences");
  std::vector<Row> rows;
  for (const AuditedFunction& function : audit.functions) {
    const bool is_exposed = !function.exposed_to.empty();
    if (!is_exposed && (audit.is_complete || function.planned_to.empty())) continue;
    std::string readers = is_exposed ? list_names(function.exposed_to)
                                     : list_names(function.planned_to) + ", by the plan";
    if (!function.summed_with.empty()) readers += ", added to " + list_names(function.summed_with);
    Row& row = rows.emplace_back(Row{function.name, function.owner, readers});
    if (!with_differences) continue;
    row.push_back(is_exposed ? reconstruction_as_text(function, audit) : "");
  }
  return table(heading, std::move(rows), in_full);
}

std::string agent_table(const Audit& audit, bool in_full) {
  std::vector<Row> rows;
  for (const AuditedAgent& agent : audit.agents) {
    const auto own = [](std::uint64_t part, std::uint64_t whole) {
      return fmt::format("{} of {}", format_count(static_cast<double>(part)),
                         format_count(static_cast<double>(whole)));
    };
    std::string entries = "-";
    if (const auto& counts = agent.entropy) {
      entries = audit.sealed ? format_count(static_cast<double>(counts->learnt))
                             : own(counts->revealed, counts->private_entries);
    }
    const bool is_measured = audit.has_exposure;
    rows.push_back({agent.name,
                    is_measured && agent.own.functions() > 0
                        ? own(agent.own.exposed(), agent.own.functions())
                        : "-",
                    is_measured ? std::to_string(agent.reconstructs.functions()) : "-", entries});
  }
  return table({"agent", "own functions exposed", "others' it can compute",
                audit.sealed ? "others' entries learnt" : "own entries revealed"},
               std::move(rows), in_full);
}

}  // namespace

Json audit_as_json(const Audit& audit, bool with_differences) {
  Json functions = Json::array();
  Json unary_functions = Json::array();
  for (const AuditedFunction& function : audit.functions) {
    (function.is_unary() ? unary_functions : functions)
        .push_back(function_json(function, audit, with_differences));
  }
  const auto& [unary, larger] = audit.exposure;
  const AuditedAgent* worst = audit.worst_off();
  Json agents = Json::array();
  for (const AuditedAgent& agent : audit.agents) agents.push_back(agent_json(agent));
  return {{"format_version", kAuditFormatVersion},
          {"status", "audited"},
          {"error", nullptr},
          {"algorithm", audit.algorithm},
          {"sealed", audit.sealed},
          {"functions", larger.functions},
          {"exposed_functions", audit.has_exposure ? Json(larger.exposed) : Json()},
          {"separable_functions", larger.separable},
          {"planned_functions", larger.planned},
          {"unary_functions", unary.functions},
          {"exposed_unary_functions", audit.has_exposure ? Json(unary.exposed) : Json()},
          {"planned_unary_functions", unary.planned},
          {"worst_off", worst == nullptr ? Json() : Json(worst->name)},
          {"entropy_loss", or_null(audit.entropy_loss)},
          {"complete", audit.is_complete},
          {"caveats", audit.caveats},
          {"agents", agents},
          {"by_function", functions},
          {"by_unary_function", unary_functions}};
}

std::string audit_as_text(const Audit& audit, bool in_full, bool with_differences) {
  std::string text = headline(audit) + function_table(audit, in_full, with_differences) +
                     agent_table(audit, in_full) + '\n';
  text +=
      "A function is exposed when another agent can compute it, up to terms in fewer variables:\n"
      "for a function of one variable, up to a constant.\n";
  const std::uint64_t separable = audit.exposure.unary.separable + audit.exposure.larger.separable;
  if (separable > 0) {
    text += fmt::format(
        "Functions that are only such terms, and are never counted as exposed: {}.\n", separable);
  }
  if (!audit.sealed && audit.exposure.exposed() > 0) {
    text += "AsymDPOP with --sealed usually exposes fewer.\n";
  }
  for (const std::string& caveat : audit.caveats) {
    text += styled(printable(caveat), Style::yellow) + '\n';
  }
  return text;
}

}  // namespace asymdpop::privacy
