#include "tools/logs/timeline.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

namespace asymdpop {
namespace {

// There is one track for each log.
using Tracks = std::vector<std::vector<TimedEntry>>;

std::size_t track_of(const PartyLog* log, const RecordedRun& run) {
  return log - run.logs().data();
}

std::size_t place_of_other_end(const TimedEntry& timed) {
  return timed.other_end - timed.peer_log->entries.data();
}

// A restarted party uses its numbers again, so equal ones are paired in turn.
void pair_ends(Tracks& tracks) {
  using Key =
      std::tuple<const PartyLog*, const PartyLog*, std::uint32_t, std::uint64_t, std::string_view>;
  std::multimap<Key, TimedEntry*> unpaired;
  for (const Direction direction : {Direction::sent, Direction::received}) {
    for (std::vector<TimedEntry>& track : tracks) {
      for (TimedEntry& timed : track) {
        const LogEntry& entry = *timed.entry;
        if (entry.direction != direction || timed.peer_log == nullptr) continue;
        Key key{timed.log, timed.peer_log, entry.attempt, entry.sequence, entry.type};
        if (entry.is_sent()) {
          unpaired.emplace(key, &timed);
          continue;
        }
        std::swap(std::get<0>(key), std::get<1>(key));
        const auto sending = unpaired.lower_bound(key);
        if (sending == unpaired.end() || sending->first != key) continue;
        timed.other_end = sending->second->entry;
        sending->second->other_end = &entry;
        unpaired.erase(sending);
      }
    }
  }
}

// Sets each clock forward by the least that lets every message arrive after it left. Clocks that
// drift or jump may have no such setting; the merge then makes up the rest.
void align_clocks(Tracks& tracks, const RecordedRun& run) {
  // On each link, the sender's clock is at least this far ahead of the receiver's.
  std::map<std::pair<std::size_t, std::size_t>, double> leads;
  for (const std::vector<TimedEntry>& track : tracks) {
    for (const TimedEntry& timed : track) {
      if (!timed.is_duplicate()) continue;
      const double lead = timed.other_end->time - timed.entry->time;
      const std::pair link(track_of(timed.peer_log, run), track_of(timed.log, run));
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
    for (TimedEntry& timed : tracks[track]) timed.time += shifts[track];
  }
}

bool shows_every_message(const PartyLog* log) {
  return log != nullptr && !log->is_full && log->damaged_lines.empty();
}

class Merger {
 public:
  Merger(Tracks tracks, const RecordedRun& run, Logs logs)
      : tracks_(std::move(tracks)), run_(run), logs_(logs), taken_(tracks_.size()) {}

  std::vector<TimedEntry> merge() && {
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
    for (TimedEntry& timed : merged_) timed.time -= origin;
    return std::move(merged_);
  }

 private:
  void offer(std::size_t track) {
    if (taken_[track] == tracks_[track].size()) return;
    const TimedEntry& next = tracks_[track][taken_[track]];
    if (next.is_duplicate()) {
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
    TimedEntry timed = tracks_[track][taken_[track]];
    if (!merged_.empty()) timed.time = std::max(timed.time, merged_.back().time);
    merged_.push_back(timed);
    const auto waiting = blocked_.extract({track, taken_[track]++});
    offer(track);
    if (waiting) offer(waiting.mapped());
  }

  Tracks tracks_;
  const RecordedRun& run_;
  Logs logs_;
  std::vector<std::size_t> taken_;
  std::set<std::pair<double, std::size_t>> ready_;
  // Each blocked track is listed under the track and line that it waits for.
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> blocked_;
  std::vector<TimedEntry> merged_;
};

}  // namespace

// The coordinator's log leaves out PROGRESS, and ends before the agents say BYE.
bool TimedEntry::is_undelivered() const {
  return entry->is_sent() && other_end == nullptr && shows_every_message(peer_log) &&
         entry->type != "PROGRESS" && entry->type != "BYE";
}

std::pair<const PartyLog&, const LogEntry&> TimedEntry::end_with_cells() const {
  const bool has_cells = std::ranges::all_of(
      entry->tables, [](const LoggedTable& table) { return table.cells.has_value(); });
  if (!has_cells && other_end != nullptr && peer_log->has_payloads) return {*peer_log, *other_end};
  return {*log, *entry};
}

std::vector<TimedEntry> make_timeline(const RecordedRun& run, Logs logs) {
  Tracks tracks;
  for (const PartyLog& log : run.logs()) {
    std::vector<TimedEntry>& track = tracks.emplace_back();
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
