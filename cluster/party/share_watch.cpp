#include "cluster/party/share_watch.h"

#include <algorithm>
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

}  // namespace

ShareWatch::ShareWatch(const std::vector<std::string>& files, std::function<AgentConfig()> read,
                       std::function<void(const std::string&)> complain)
    : first_file_(files.empty() ? "" : files.front()),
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
  return config;
}

std::optional<Problem> ShareWatch::take_new_share() {
  const FileWatch::Change change = files_.take_change();
  if (change == FileWatch::Change::none) return std::nullopt;
  try {
    AgentConfig config = read_();
    if (all_but_share(config) != terms_) {
      throw bad_input(
          "{}: its 'party' section, key or cluster file has changed too; restart the agent",
          first_file_);
    }
    const bool is_whole = change == FileWatch::Change::finished && !files_.has_changed_again();
    return is_whole ? std::optional(std::move(config.share.problem)) : std::nullopt;
  } catch (const std::exception& cause) {
    if (!files_.has_changed_again()) {
      complain_(fmt::format("{}. The last good costs stay in force", as_error(cause).what()));
    }
    return std::nullopt;
  }
}

}  // namespace asymdpop
