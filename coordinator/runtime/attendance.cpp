#include "coordinator/runtime/attendance.h"

#include <algorithm>
#include <utility>

#include "common/base/text.h"

namespace asymdpop {

Attendance::Attendance(const CoordinatorConfig& config, EventLoop& loop, Listener listener,
                       Handlers handlers)
    : config_(config),
      handlers_(std::move(handlers)),
      endpoint_(loop, config.keys, std::move(listener), config.timeouts,
                {[this](std::size_t entry, const Arrival& arrival) { hear(entry, arrival); },
                 [this](const std::string& key, const std::string& host) {
                   refuse_stranger(key, host);
                 }}) {
  std::vector<std::string> keys;
  for (const wire::Peer& agent : config.roster) {
    lines_.emplace_back(agent.name(), config.cluster, config.stay.has_value(),
                        std::bind_front(handlers_.on_message, keys.size()));
    keys.push_back(agent.public_key());
  }
  endpoint_.allow(keys);
}

void Attendance::beat() {
  std::vector<std::string> lost;
  for (std::size_t entry = 0; entry < lines_.size(); ++entry) {
    AgentLine& line = lines_[entry];
    const bool was_lost = is_lost(line);
    line.beat();
    if (was_lost || !line.was_heard() || (may_be_gone(entry) && line.has_left())) continue;
    if (is_lost(line) && may_be_gone(entry)) {
      lose(entry, loss_of({line.name()}));
    } else if (is_lost(line)) {
      lost.push_back(line.name());
    } else if (line.silence().has_just_timed_out()) {
      handlers_.on_note(fmt::format("no word from {}; waiting up to {} more", line.name(),
                                    format_duration(config_.timeouts.grace)));
    }
  }
  waiting_.beat();
  if (!lost.empty()) handlers_.on_failure(loss_of(lost));
  wait_for_the_missing();
}

bool Attendance::have_all_left(bool has_answer) const {
  const bool awaits_latecomers = !of_other_version_.empty() && !waiting_.has_timed_out();
  return std::ranges::all_of(lines_, [&](const AgentLine& line) {
    return line.has_left() || (!line.was_heard() && !awaits_latecomers) || is_lost(line) ||
           (!has_answer && line.silence().has_timed_out());
  });
}

bool Attendance::is_lost(const AgentLine& line) const {
  const Timeouts& timeouts = config_.timeouts;
  return line.was_heard() && line.silence().is_over(timeouts.peer + timeouts.grace, timeouts);
}

Error Attendance::loss_of(const std::vector<std::string>& agents) const {
  return failure("lost agent {}: no word for {}; check its machine and its log", list_names(agents),
                 format_duration(config_.timeouts.peer + config_.timeouts.grace));
}

void Attendance::lose(std::size_t entry, const Error& cause) {
  if (config_.stay) lines_[entry].hang_up();
  handlers_.on_lost(entry, cause);
}

void Attendance::hear(std::size_t entry, const Arrival& arrival) {
  AgentLine& line = lines_[entry];
  const bool was_silent = line.was_heard() && line.silence().has_timed_out();
  try {
    if (const std::optional<std::string> mistake = line.receive(arrival))
      handlers_.on_note(*mistake);
    if (was_silent && !line.silence().has_timed_out()) handlers_.on_note(line.name() + " is back");
  } catch (const OtherVersion& other) {
    refuse_version(line, other.must_upgrade(line.name(), "the coordinator"));
  } catch (const ProtocolError& violation) {
    const Error error = bad_message(line.name(), violation);
    waits_for_ever() ? lose(entry, error) : handlers_.on_failure(error);
  }
}

void Attendance::refuse_stranger(const std::string& key, const std::string& host) {
  constexpr std::size_t kMostNoted = 20;
  if (strangers_.size() >= kMostNoted || !strangers_.insert(key).second) return;
  handlers_.on_note(fmt::format("refused {}, whose key {} is not on the roster", host, key));
}

// This happens while the parties start, so those that are a little late are told too.
void Attendance::refuse_version(const AgentLine& line, const Error& error) {
  if (!of_other_version_.insert(line.name()).second) return;
  if (of_other_version_.size() > 1 || waits_for_ever()) return handlers_.on_refusal(error);
  waiting_.end();
  handlers_.on_failure(error);
}

void Attendance::wait_for_the_missing() {
  std::vector<std::string> missing;
  std::vector<std::string> required;
  bool has_other_file = false;
  for (std::size_t entry = 0; entry < lines_.size(); ++entry) {
    const AgentLine& line = lines_[entry];
    if (line.was_heard() && !(may_be_gone(entry) && (is_lost(line) || line.has_left()))) continue;
    missing.push_back(line.name());
    if (!config_.roster[entry].optional()) required.push_back(line.name());
    has_other_file = has_other_file || line.has_other_file();
  }
  const std::uint32_t at_least = config_.settings.at_least();
  const bool has_enough = lines_.size() - missing.size() >= at_least;
  const Timeouts& timeouts = config_.timeouts;
  const std::vector<std::string>& needed = has_enough ? required : missing;
  if (!needed.empty() && !waits_for_ever() && waiting_.is_over(timeouts.join, timeouts)) {
    const std::string late = fmt::format(
        "{} did not join within {}{}", list_names(needed), format_duration(timeouts.join),
        has_enough ? "" : fmt::format(", and the cluster needs at least {} agents", at_least));
    return handlers_.on_failure(
        has_other_file
            ? bad_input("{}; some came with another cluster file, so give all parties the same one",
                        late)
            : failure("{}; check that each runs, and its address and key", late));
  }
  const auto& awaited = waiting_.is_over(timeouts.wait, timeouts) ? needed : missing;
  if (std::exchange(awaited_when_noted_, awaited.size()) != awaited.size() && !awaited.empty()) {
    handlers_.on_note("waiting for " + list_names(awaited));
  }
}

}  // namespace asymdpop
