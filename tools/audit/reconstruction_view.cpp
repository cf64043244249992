#include "tools/audit/reconstruction_view.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "tools/logs/table_text.h"

namespace asymdpop::privacy {
namespace {

using Texts = std::vector<std::string>;

bool has_differences(const Reconstruction& learnt) {
  return std::ranges::any_of(learnt.differences, [](const auto& one) { return one.has_value(); });
}

// `missing` stands for what is not finite.
Texts differences_of(const Reconstruction& learnt, const Audit& audit, const char* missing) {
  Texts texts;
  for (const std::optional<Cost> units : learnt.differences) {
    texts.push_back(units ? cost_text(*units, audit.decimals, audit.maximize) : missing);
  }
  return texts;
}

Texts cells_of(const Grid& piece, const Audit& audit, const char* missing) {
  Texts texts;
  for (const Cost cell : piece.cells) {
    texts.push_back(is_finite(cell) ? cost_text(cell, audit.decimals, audit.maximize) : missing);
  }
  return texts;
}

std::vector<Value> values_at(std::uint64_t cell, const AuditedFunction& function) {
  std::vector<Value> values(function.domains.size());
  for (std::size_t axis = values.size(); axis-- > 0; cell /= function.domains[axis]->size()) {
    values[axis] = (*function.domains[axis])[cell % function.domains[axis]->size()];
  }
  return values;
}

Json numbers(const Texts& texts) { return Json::parse(fmt::format("[{}]", fmt::join(texts, ","))); }

}  // namespace

Json reconstruction_as_json(const AuditedFunction& function, const Audit& audit) {
  const Reconstruction& learnt = *function.reconstruction;
  Json json{{"differences", numbers(differences_of(learnt, audit, "null"))},
            {"forbidden", Json::array()}};
  for (const std::uint64_t cell : learnt.forbidden_cells) {
    Json& combination = json["forbidden"].emplace_back(Json::array());
    for (const Value& value : values_at(cell, function)) combination.push_back(to_json(value));
  }
  if (learnt.best_piece && !has_differences(learnt)) {
    json["table"] = numbers(cells_of(*learnt.best_piece, audit, "null"));
  }
  return json;
}

std::string reconstruction_as_text(const AuditedFunction& function, const Audit& audit) {
  const Reconstruction& learnt = *function.reconstruction;
  Texts parts;
  if (has_differences(learnt)) {
    parts.push_back(fmt::to_string(fmt::join(differences_of(learnt, audit, "-"), " ")));
  } else if (learnt.best_piece) {
    parts.push_back(
        fmt::format("the table {}", fmt::join(cells_of(*learnt.best_piece, audit, "-"), " ")));
  }
  Texts combinations;
  for (const std::uint64_t cell : learnt.forbidden_cells) {
    Texts values;
    for (const Value& value : values_at(cell, function)) values.push_back(to_string(value));
    combinations.push_back(fmt::format("({})", fmt::join(values, ", ")));
  }
  if (!combinations.empty())
    parts.push_back(fmt::format("forbids {}", fmt::join(combinations, " ")));
  return fmt::to_string(fmt::join(parts, "; "));
}

}  // namespace asymdpop::privacy
