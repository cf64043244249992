#include "tools/logs/timeline.h"

#include <algorithm>
#include <tuple>

namespace asymdpop {
namespace {

using Tracks = std::vector<std::vector<Moment>>;  // One for each log.

std::size_t track_of(const PartyLog* log, const RecordedRun& run) {
  return log - run.logs().data();
}

std::size_t place_of_other_end(const Moment& moment) {
  return moment.other_end - moment.peer_log->entries.data();
}

// A restarted party uses its numbers again, so equal ones are paired in turn.
void pair_ends(Tracks& tracks) {
  using Key =
      std::tuple<const PartyLog*, const PartyLog*, std::uint32_t, std::uint64_t, std::string_view>;
  std::multimap<Key, Moment*> unpaired;
  for (const Direction direction : {Direction::sent, Direction::received}) {
    for (std::vector<Moment>& track : tracks) {
      for (Moment& moment : track) {
        const LogEntry& entry = *moment.entry;
        if (entry.direction != direction || moment.peer_log == nullptr) continue;
        Key key{moment.log, moment.peer_log, entry.attempt, entry.sequence, entry.type};
        if (entry.is_sent()) {
          unpaired.emplace(key, &moment);
          continue;
        }
        std::swap(std::get<0>(key), std::get<1>(key));
        const auto sending = unpaired.lower_bound(key);
        if (sending == unpaired.end() || sending->first != key) continue;
        moment.other_end = sending->second->entry;
        sending->second->other_end = &entry;
        unpaired.erase(sending);
      }
    }
  }
}

// Sets each clock forward by the least that lets every message arrive after it left. Clocks that
// drift or jump may have no such setting; the merge then makes up the rest.
void align_clocks(Tracks& tracks, const RecordedRun& run) {
  std::map<std::pair<std::size_t, std::size_t>, double> leads;  // Of a sender over a receiver.
  for (const std::vector<Moment>& track : tracks) {
    for (const Moment& moment : track) {
      if (!moment.is_echo()) continue;
      const double lead = moment.other_end->time - moment.entry->time;
      const std::pair link(track_of(moment.peer_log, run), track_of(moment.log, run));
      double& greatest = leads.try_emplace(link, lead).first->second;
      greatest = std::max(greatest, lead);
    }
  }
  std::vector<double> shifts(tracks.size());
  bool has_changed = true;
  for (std::size_t round = 0; has_changed && round < tracks.size(); ++round) {
    has_changed = false;
    for (const auto& [link, lead] : leads) {
      if (shifts[link.second] >= shifts[link.first] + lead) continue;
      shifts[link.second] = shifts[link.first] + lead;
      has_changed = true;
    }
  }
  for (std::size_t track = 0; track < tracks.size(); ++track) {
    for (Moment& moment : tracks[track]) moment.time += shifts[track];
  }
}

bool shows_every_message(const PartyLog* log) {
  return log != nullptr && !log->is_full && log->damaged_lines.empty();
}

class Merger {
 public:
  Merger(Tracks tracks, const RecordedRun& run, Logs logs)
      : tracks_(std::move(tracks)), run_(run), logs_(logs), taken_(tracks_.size()) {}

  std::vector<Moment> merge() && {
    for (std::size_t track = 0; track < tracks_.size(); ++track) offer(track);
    while (!ready_.empty() || !blocked_.empty()) {
      if (!ready_.empty()) {
        take(ready_.extract(ready_.begin()).value().second);
      } else if (logs_ == Logs::complete) {
        take(blocked_.extract(blocked_.begin()).mapped());  // Logs of different runs can do this.
      } else {
        break;
      }
    }
    const double origin = merged_.empty() ? 0 : merged_.front().time;
    for (Moment& moment : merged_) moment.time -= origin;
    return std::move(merged_);
  }

 private:
  void offer(std::size_t track) {
    if (taken_[track] == tracks_[track].size()) return;
    const Moment& next = tracks_[track][taken_[track]];
    if (next.is_echo()) {
      const std::pair sending(track_of(next.peer_log, run_), place_of_other_end(next));
      if (taken_[sending.first] <= sending.second) {
        blocked_[sending] = track;
        return;
      }
    } else if (logs_ == Logs::growing && next.entry->is_received() &&
               shows_every_message(next.peer_log)) {
      return;
    }
    ready_.emplace(next.time, track);
  }

  void take(std::size_t track) {
    Moment moment = tracks_[track][taken_[track]];
    if (!merged_.empty()) moment.time = std::max(moment.time, merged_.back().time);
    merged_.push_back(moment);
    const auto waiting = blocked_.extract({track, taken_[track]++});
    offer(track);
    if (waiting) offer(waiting.mapped());
  }

  Tracks tracks_;
  const RecordedRun& run_;
  Logs logs_;
  std::vector<std::size_t> taken_;
  std::set<std::pair<double, std::size_t>> ready_;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> blocked_;  // By the line it awaits.
  std::vector<Moment> merged_;
};

}  // namespace

// The coordinator's log leaves out PROGRESS, and ends before the agents say BYE.
bool Moment::is_undelivered() const {
  return entry->is_sent() && other_end == nullptr && shows_every_message(peer_log) &&
         entry->type != "PROGRESS" && entry->type != "BYE";
}

std::vector<Moment> make_timeline(const RecordedRun& run, Logs logs) {
  Tracks tracks;
  for (const PartyLog& log : run.logs()) {
    std::vector<Moment>& track = tracks.emplace_back();
    for (const LogEntry& entry : log.entries) {
      track.push_back(
          {&log, &entry, entry.time, entry.direction ? run.peer_of(log, entry) : nullptr});
    }
  }
  pair_ends(tracks);
  align_clocks(tracks, run);
  return Merger(std::move(tracks), run, logs).merge();
}

}  // namespace asymdpop
