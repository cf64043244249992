#pragma once

namespace asymdpop {

// Times are in seconds. All parties of a run should have the same `peer`.
struct Timeouts {
  static constexpr int kHeartbeatsPerTimeout = 5;

  double peer = 10;   // Silence for this long means that a party is lost.
  double grace = 30;  // A lost party has this long to come back.
  double join = 600;  // The parties have this long to find each other at the start.
  double wait = 60;   // The coordinator waits this long for optional agents.

  double heartbeat() const { return peer / kHeartbeatsPerTimeout; }
};

// How long another party has said nothing. It counts the listener's own heartbeats, not the clock,
// so a process that was itself stopped blames nobody when it goes on.
class Silence {
 public:
  void end() { beats_ = 0; }
  void beat() { ++beats_; }
  int beats() const { return beats_; }

  bool is_over(double seconds, const Timeouts& timeouts) const {
    return beats_ * timeouts.heartbeat() > seconds;
  }
  // This holds at one beat only.
  bool has_just_timed_out() const { return beats_ == Timeouts::kHeartbeatsPerTimeout + 1; }
  // This holds at that beat, and again whenever another timeout has passed.
  bool is_time_to_redial() const {
    return has_timed_out() && beats_ % Timeouts::kHeartbeatsPerTimeout == 1;
  }
  bool has_timed_out() const { return beats_ > Timeouts::kHeartbeatsPerTimeout; }

 private:
  int beats_ = 0;
};

}  // namespace asymdpop
