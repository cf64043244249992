#include "common/formats/read.h"

#include <algorithm>

#include "common/formats/input/reading.h"
#include "common/formats/input/words.h"
#include "common/formats/xcsp/reader.h"
#include "common/formats/yaml/distribution.h"
#include "common/formats/yaml/document.h"
#include "common/formats/yaml/reader.h"

namespace asymdpop {
namespace {

bool is_xml(const Source& source) {
  const std::string_view text = trim(source.text);
  return text.starts_with('<') && !text.starts_with("<<");
}

yaml::Distribution load_distribution(const ReadOptions& options) {
  if (options.distribution_file.empty()) return {};
  return yaml::Distribution(yaml::Document(load_source(options.distribution_file, options.warn)));
}

Problem with_totals_checked(Problem problem, const std::string& file) {
  try {
    check_totals_fit(problem);
  } catch (const Error& error) {
    throw bad_input("{}: {}", file, error.what());
  }
  return problem;
}

Problem read_sources(std::vector<Source> sources, const ReadOptions& options) {
  if (const auto xml = std::ranges::find_if(sources, is_xml); xml != sources.end()) {
    if (sources.size() > 1) {
      throw bad_input("{}: only a YAML problem can be spread over several files; give it alone",
                      xml->name);
    }
    Reading reading(options.limits, options.warn, options.on_progress);
    return with_totals_checked(xcsp::read(*xml, load_distribution(options), reading), xml->name);
  }
  std::vector<yaml::Document> documents;
  documents.reserve(sources.size());
  for (Source& source : sources) documents.emplace_back(std::move(source), options.on_progress);
  return problem_from_yaml(documents, options);
}

}  // namespace

Problem read_problem(const std::vector<std::string>& paths, const ReadOptions& options) {
  std::vector<Source> sources;
  sources.reserve(paths.size());
  for (const std::string& path : paths) sources.push_back(load_source(path, options.warn));
  return read_sources(std::move(sources), options);
}

Problem parse_problem(std::string bytes, const std::string& name, const ReadOptions& options) {
  std::vector<Source> sources;
  sources.push_back(decode_source(std::move(bytes), name, options.warn));
  return read_sources(std::move(sources), options);
}

Problem problem_from_yaml(std::span<const yaml::Document> documents, const ReadOptions& options) {
  if (documents.empty()) throw bad_input("no problem file is given; name one");
  Reading reading(options.limits, options.warn, options.on_progress);
  return with_totals_checked(yaml::read(documents, load_distribution(options), reading),
                             documents.front().source().name);
}

}  // namespace asymdpop
