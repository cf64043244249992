#include "tools/logs/recorded_result.h"

#include <iterator>
#include <nlohmann/json.hpp>

#include "cluster/run_folder/run_folder.h"
#include "common/base/error.h"
#include "tools/logs/log_text.h"

namespace asymdpop {
namespace {

constexpr int kNewestResultFormat = 1;

// A double would round a long cost. It is the first key of that name in its object.
std::string digits_of_cost(const std::string& text, std::size_t object,
                           std::string_view key = R"("cost")") {
  const std::size_t first = text.find_first_of("-0123456789", text.find(key, object));
  return text.substr(first, text.find_first_of(",} \r\n", first) - first);
}

RecordedResult result_in(const std::filesystem::path& path) {
  std::ifstream file = open_log(path);
  const std::string text(std::istreambuf_iterator<char>(file), {});
  const Json json = Json::parse(text);
  if (const auto version = json.at("format_version").get<std::int64_t>();
      version > kNewestResultFormat) {
    throw bad_input("{} has format {}, and this asymdpop reads up to {}; upgrade it", path.string(),
                    version, kNewestResultFormat);
  }
  RecordedResult result{.status = json.at("status"),
                        .absent = json.value("absent", std::vector<std::string>())};
  if (json.contains("own_cost")) {
    result.agent = json.at("agent").get<std::string>();
    if (json.at("own_cost").is_number()) {
      // A variable may have the same name, but the key comes after that of the conflict.
      const std::size_t after =
          text.find(R"(,"own_cost":)", text.find(R"("conflict_is_minimal":null)"));
      result.own_cost = after == std::string::npos ? json.at("own_cost").dump()
                                                   : digits_of_cost(text, after, ":");
    }
  } else {
    result.seconds = json.at("metrics").at("seconds").get<double>();
    if (json.at("cost").is_number()) result.cost = digits_of_cost(text, 0);
  }
  if (json.at("error").is_string()) result.error = json.at("error");
  const Json& answer =
      json.contains("best") && json.at("best").is_object() ? json.at("best") : json;
  if (result.status == "found" && !result.agent && answer.at("cost").is_number()) {
    const std::size_t best = text.find(R"("best":{"cost":)");
    result.cost = best == std::string::npos ? answer.at("cost").dump() : digits_of_cost(text, best);
  }
  for (const auto& assigned : answer.at("assignment").items()) {
    result.assignment[assigned.key()] = to_string(value_of(assigned.value()));
  }
  return result;
}

RecordedResult result_in_logs(const RecordedRun& run) {
  RecordedResult result;
  for (const PartyLog& log : run.logs()) {
    if (!log.ending || (!result.status.empty() && !log.is_coordinator)) continue;
    result = {log.ending->status, log.ending->error};
  }
  if (result.status != "optimal") return result;
  for (const PartyLog& log : run.logs()) {
    for (const LogEntry& entry : log.entries) {
      if (entry.role != MessageRole::gives_values || entry.attempt != log.entries.back().attempt) {
        continue;
      }
      result.assignment.insert(entry.assignment.begin(), entry.assignment.end());
    }
  }
  return result;
}

}  // namespace

RecordedResult read_result(const RecordedRun& run) {
  // An agent that has started again has not given its answer yet.
  const PartyLog* lone = run.logs().size() == 1 ? &run.logs().front() : nullptr;
  const bool is_own = lone != nullptr && !lone->is_coordinator && lone->ending &&
                      std::filesystem::exists(answer_path(run.folder(), lone->party));
  const std::filesystem::path path =
      is_own ? answer_path(run.folder(), lone->party) : run.folder() / kResultFile;
  if (std::error_code error; !std::filesystem::exists(path, error)) return result_in_logs(run);
  try {
    return result_in(path);
  } catch (const Json::exception&) {
    throw bad_input("{} is damaged; get a fresh copy, or move it away to go by the logs alone",
                    path.string());
  }
}

}  // namespace asymdpop
