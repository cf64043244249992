#pragma once

#include <cstdint>
#include <string>
#include <utility>

#include "tools/logs/follow.h"

namespace asymdpop {

struct ListingOptions {
  Selection selection;
  bool cells = false;
  std::uint64_t most_rows = 30;  // This limits the cells of each table.
  bool json = false;
};

// Prints the timeline of a run that may still be growing.
class LogListing {
 public:
  // `run` must outlive it.
  LogListing(const RecordedRun& run, ListingOptions options)
      : options_(std::move(options)),
        cursor_(run, options_.selection, options_.json ? Ends::both : Ends::one) {}

  // Prints the selected lines that it has not printed yet.
  void print_new(Logs logs);
  bool has_printed() const { return has_printed_; }

 private:
  std::string as_text(const TimedEntry& timed, Logs logs) const;
  std::string cells_of(const TimedEntry& timed) const;

  ListingOptions options_;
  TimelineCursor cursor_;
  std::size_t name_width_ = 0;
  std::size_t type_width_ = 0;
  bool has_printed_ = false;
};

}  // namespace asymdpop
