#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "agent/runtime/agent_runtime.h"
#include "cluster/party/file_watch.h"

namespace asymdpop {

// Reads the files of an agent that stays, whenever they have changed.
class ShareWatch {
 public:
  // `read` throws an Error if the files are no good. `complain` is told why a change is not taken.
  ShareWatch(const std::vector<std::string>& files, std::function<AgentConfig()> read,
             std::function<void(const std::string&)> complain);

  // Call this first. It throws what `read` does.
  AgentConfig read_at_start();
  int descriptor() const { return files_.descriptor(); }
  std::optional<Problem> take_new_share();

 private:
  std::vector<std::string> names_;
  FileWatch files_;
  std::function<AgentConfig()> read_;
  std::function<void(const std::string&)> complain_;
  std::string terms_;                  // All that the files said at the start, but for the share.
  std::optional<std::size_t> digest_;  // It is of the files as last read, if they were good.
};

}  // namespace asymdpop
