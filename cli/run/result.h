#pragma once

#include <cstdint>
#include <string>

#include "cluster/run_folder/result_file.h"
#include "common/base/error.h"
#include "common/net/cluster_terms.h"
#include "proto/launch.pb.h"

namespace asymdpop {

// Lists the constraints with their owners and lines.
std::string conflict_as_text(const Conflict& conflict);

// Shows an assignment under what is known of it: its cost, and how near the optimum that is.
std::string best_as_text(Status status, const wire::Best& best);

// Stores the result in its run folder, then prints it, as JSON or for a person, and its error if it
// has one. Returns the exit code.
int deliver_result(const Result& result, bool as_json);

// Prints the JSON of a run that never began.
void print_failed_json(const Error& error, const std::string& algorithm);

// Returns a line, or nothing if nobody was absent.
std::string absent_as_text(const google::protobuf::RepeatedPtrField<std::string>& absent);

// Returns a heading, or nothing for a run that has no rounds.
std::string round_as_text(std::uint32_t round);

// Prints it, if the party has a cluster file.
void note_fingerprint(const ClusterTerms& cluster);

}  // namespace asymdpop
