#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/base/progress.h"
#include "common/formats/yaml/document.h"
#include "common/input/limits.h"
#include "common/input/source.h"
#include "common/problem/problem.h"

namespace asymdpop {

struct ReadOptions {
  // This file, as pyDcop writes it, names hosts for variables without an agent.
  std::string distribution_file;
  Warn warn;
  Limits limits;
  OnProgress on_progress;
  std::string agent;  // If it is not empty, the files hold only this agent's share.
};

// Reads one XML or WCSP file, or one or more YAML files, into a problem whose totals fit. The
// format is told by content, and the path "-" is standard input. Throws an Error, `bad_input` or
// `too_large`, that reads "file:line: cause; remedy".
Problem read_problem(const std::vector<std::string>& paths, const ReadOptions& options);

// Does the same for the bytes of a file. `name` stands for the file in messages.
Problem parse_problem(std::string bytes, const std::string& name, const ReadOptions& options = {});

// These are the two halves of `read_problem`, for callers that read other sections of the YAML.
struct ProblemFiles {
  std::vector<yaml::Document> documents;
  std::optional<Source> other;  // If it is set, there are no documents.
};
ProblemFiles load_problem_files(const std::vector<std::string>& paths, const ReadOptions& options);
Problem problem_from(const ProblemFiles& files, const ReadOptions& options);

}  // namespace asymdpop
