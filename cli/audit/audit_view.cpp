#include "cli/audit/audit_view.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/console/columns.h"
#include "cli/console/terminal.h"
#include "common/base/text.h"

namespace asymdpop::privacy {
namespace {

constexpr std::size_t kMostRows = 30;

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

// In the file's own units and sign.
std::vector<std::string> differences_of(const AuditedFunction& function, const Audit& audit) {
  std::vector<std::string> texts;
  for (const std::optional<Cost> units : mixed_differences(*function.reconstruction)) {
    texts.push_back(units ? format_cost(audit.maximize ? -*units : *units, audit.decimals)
                          : "null");
  }
  return texts;
}

std::uint64_t planned_count(const Audit& audit) {
  return std::ranges::count_if(audit.functions,
                               [](const AuditedFunction& one) { return !one.planned_to.empty(); });
}

std::uint64_t separable_count(const Audit& audit) {
  return std::ranges::count(audit.functions, true, &AuditedFunction::separable);
}

Json function_json(const AuditedFunction& function, const Audit& audit, bool with_differences) {
  Json json{{"function", function.name},          {"owner", function.owner},
            {"variables", function.variables},    {"separable", function.separable},
            {"exposed_to", function.exposed_to},  {"planned_to", function.planned_to},
            {"summed_with", function.summed_with}};
  if (with_differences && function.reconstruction) {
    json["differences"] =
        Json::parse(fmt::format("[{}]", fmt::join(differences_of(function, audit), ",")));
  }
  return json;
}

Json agent_json(const AuditedAgent& agent) {
  const auto count = [&agent](std::uint64_t EntropyCounts::*which) {
    return agent.entropy ? Json(*agent.entropy.*which) : Json();
  };
  return {{"name", agent.name},
          {"functions", agent.functions},
          {"exposed_functions", agent.exposed},
          {"reconstructs", agent.reconstructs},
          {"private_entries", count(&EntropyCounts::private_entries)},
          {"entries_revealed", count(&EntropyCounts::revealed)},
          {"entries_learnt", count(&EntropyCounts::learnt)}};
}

std::string percent(double part, double whole) {
  return fmt::format("{:.1f}%", 100 * part / std::max(1.0, whole));
}

std::string headline(const Audit& audit) {
  const std::string all = plural(audit.functions.size(), "private function");
  std::string exposure = "not measured";
  if (const auto exposed = audit.exposed_functions) {
    exposure = fmt::format(
        "{}{} of {} ({})", audit.is_complete ? "" : "at least ", *exposed, all,
        percent(static_cast<double>(*exposed), static_cast<double>(audit.functions.size())));
  }
  if (const std::uint64_t planned = planned_count(audit);
      planned > 0 && planned != audit.exposed_functions) {
    exposure += fmt::format("; the plan foresaw {}", planned);
  }
  return fmt::format(
      "Privacy of {}{}\n\n  Exposed       {}\n  Entropy loss  {}\n", printable(audit.algorithm),
      audit.sealed ? ", sealed" : "", styled(exposure, Style::bold),
      styled(audit.entropy_loss ? percent(*audit.entropy_loss, 1) : "not measured", Style::bold));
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
  if (with_differences) heading.emplace_back("double differences");
  std::vector<Row> rows;
  for (const AuditedFunction& function : audit.functions) {
    const bool is_exposed = !function.exposed_to.empty();
    if (!is_exposed && (audit.is_complete || function.planned_to.empty())) continue;
    std::string readers = is_exposed ? list_names(function.exposed_to)
                                     : list_names(function.planned_to) + ", by the plan";
    if (!function.summed_with.empty()) readers += ", added to " + list_names(function.summed_with);
    Row& row = rows.emplace_back(Row{function.name, function.owner, readers});
    if (!with_differences) continue;
    row.push_back(is_exposed ? fmt::to_string(fmt::join(differences_of(function, audit), " "))
                             : "");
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
    const bool is_measured = audit.exposed_functions.has_value();
    rows.push_back({agent.name,
                    is_measured && agent.functions > 0 ? own(agent.exposed, agent.functions) : "-",
                    is_measured ? std::to_string(agent.reconstructs) : "-", entries});
  }
  return table({"agent", "own functions exposed", "others' it can compute",
                audit.sealed ? "others' entries learnt" : "own entries revealed"},
               std::move(rows), in_full);
}

}  // namespace

Json audit_as_json(const Audit& audit, bool with_differences) {
  Json functions = Json::array();
  for (const AuditedFunction& function : audit.functions) {
    functions.push_back(function_json(function, audit, with_differences));
  }
  Json agents = Json::array();
  for (const AuditedAgent& agent : audit.agents) agents.push_back(agent_json(agent));
  return {{"format_version", kAuditFormatVersion},
          {"status", "audited"},
          {"error", nullptr},
          {"algorithm", audit.algorithm},
          {"sealed", audit.sealed},
          {"functions", audit.functions.size()},
          {"exposed_functions", or_null(audit.exposed_functions)},
          {"separable_functions", separable_count(audit)},
          {"planned_functions", planned_count(audit)},
          {"entropy_loss", or_null(audit.entropy_loss)},
          {"complete", audit.is_complete},
          {"caveats", audit.caveats},
          {"agents", agents},
          {"by_function", functions}};
}

std::string audit_as_text(const Audit& audit, bool in_full, bool with_differences) {
  std::string text = headline(audit) + function_table(audit, in_full, with_differences) +
                     agent_table(audit, in_full) + '\n';
  text +=
      "A function is exposed when another agent can compute it, up to terms in fewer variables.\n";
  if (const std::uint64_t separable = separable_count(audit); separable > 0) {
    text += fmt::format(
        "Functions that are only such terms, and are never counted as exposed: {}.\n", separable);
  }
  if (!audit.sealed && audit.exposed_functions > 0) {
    text += "AsymDPOP with --sealed usually exposes fewer.\n";
  }
  for (const std::string& caveat : audit.caveats) {
    text += styled(printable(caveat), Style::yellow) + '\n';
  }
  return text;
}

}  // namespace asymdpop::privacy
