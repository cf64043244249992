#include "cluster/party/share_watch.h"

#include <algorithm>
#include <fstream>
#include <sstream>
#include <utility>

#include "cluster/party/demands_section.h"

namespace asymdpop {
namespace {

std::string all_but_share(const AgentConfig& config) {
  const auto text = [](const std::optional<Address>& address) {
    return address ? to_string(*address) : "none";
  };
  return fmt::format("{} {} {} {} {} {} {} {}", config.share.agent, config.keys.public_key,
                     text(config.listen), text(config.advertise), text(config.coordinator),
                     config.coordinator_key, config.cluster.fingerprint(),
                     write_demands(config.demands));
}

std::size_t digest_of_files(const std::vector<std::string>& files) {
  std::ostringstream bytes;
  for (const std::string& file : files) {
    bytes << std::ifstream(file).rdbuf();
    bytes.clear();  // An empty or missing file counts as a failure.
  }
  return std::hash<std::string_view>()(bytes.view());
}

}  // namespace

ShareWatch::ShareWatch(const std::vector<std::string>& files, std::function<AgentConfig()> read,
                       std::function<void(const std::string&)> complain)
    : names_(files),
      files_({files.begin(), files.end()}),
      read_(std::move(read)),
      complain_(std::move(complain)) {
  if (std::ranges::count(files, "-") == 0) return;
  throw bad_input(
      "with --stay an agent reads its files again, so it cannot take standard input; name a file");
}

AgentConfig ShareWatch::read_at_start() {
  AgentConfig config = read_();
  terms_ = all_but_share(config);
  const std::size_t digest = digest_of_files(names_);
  if (!files_.has_changed_again()) digest_ = digest;
  return config;
}

std::optional<Problem> ShareWatch::take_new_share() {
  const FileWatch::Change change = files_.take_change();
  if (change == FileWatch::Change::none) return std::nullopt;
  // A round may be one of few that the agents allow, so it is not spent on the same bytes.
  const std::size_t digest = digest_of_files(names_);
  if (digest == digest_) return std::nullopt;
  try {
    AgentConfig config = read_();
    if (all_but_share(config) != terms_) {
      throw bad_input(
          "{}: its 'party' section, key or cluster file has changed too; restart the agent",
          names_.front());
    }
    if (change == FileWatch::Change::unfinished || files_.has_changed_again()) return std::nullopt;
    digest_ = digest;
    return std::move(config.share.problem);
  } catch (const std::exception& cause) {
    if (files_.has_changed_again()) return std::nullopt;
    digest_.reset();
    complain_(fmt::format("{}. The last good costs stay in force", as_error(cause).what()));
    return std::nullopt;
  }
}

}  // namespace asymdpop
