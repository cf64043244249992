#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tools/logs/selection.h"

namespace asymdpop {

struct ListingOptions {
  Selection selection;
  bool cells = false;
  std::uint64_t most_rows = 30;  // Of each table's cells.
  bool json = false;
};

// Prints the timeline of a run that may still be growing.
class Listing {
 public:
  // `run` must outlive it.
  Listing(const RecordedRun& run, ListingOptions options)
      : run_(run), options_(std::move(options)) {}

  // Prints the selected lines that it has not printed yet.
  void print_new(Logs logs);
  bool has_printed() const { return has_printed_; }

 private:
  bool is_new(const Moment& moment);
  std::string as_text(const Moment& moment, Logs logs) const;
  std::string cells_of(const Moment& moment) const;

  const RecordedRun& run_;
  ListingOptions options_;
  std::vector<std::size_t> lines_done_;  // By log.
  std::size_t name_width_ = 0;
  std::size_t type_width_ = 0;
  double latest_time_ = 0;
  bool has_printed_ = false;
};

// Prints lines as they are written, until the run is over. Waits a little for a run to begin.
void follow(RecordedRun& run, Listing& listing);

}  // namespace asymdpop
