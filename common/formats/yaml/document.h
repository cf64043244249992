#pragma once

#include <memory>

#include "common/base/progress.h"
#include "common/formats/yaml/node.h"
#include "common/input/source.h"

namespace asymdpop::yaml {

// A parsed YAML file, with aliases and merge keys resolved. Copies share their nodes.
//
//   const yaml::Document document(load_source(path, warn));
//   const yaml::Node& party = document.root().at("party");
class Document {
 public:
  // Throws a FileError for bad syntax, a duplicate key, or nesting or aliases over their limits.
  explicit Document(Source source, const OnProgress& on_progress = {});

  const Node& root() const;  // The root of an empty file is a null node.
  const Source& source() const;

 private:
  struct Storage;

  std::shared_ptr<Storage> storage_;
};

}  // namespace asymdpop::yaml
