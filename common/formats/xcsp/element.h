#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/input/source.h"

namespace pugi {
class xml_document;
struct xml_node_struct;
}  // namespace pugi

namespace asymdpop::xcsp {

// A view of an XML element, valid while its Document lives. All its text is valid UTF-8.
class Element {
 public:
  Element(pugi::xml_node_struct* node, const Source& source) : node_(node), source_(&source) {}

  std::string_view tag() const;
  Place place() const;

  // Returns the text directly inside, without comments.
  std::string text() const;

  std::vector<std::string_view> attribute_names() const;
  // Both return an attribute's trimmed value. If it is missing or blank, `attribute` returns an
  // empty text and `required` throws a FileError.
  std::string_view attribute(const char* name) const;
  std::string_view required(const char* name) const;

  std::vector<Element> children() const;
  std::optional<Element> child(const char* tag) const;

 private:
  std::string_view checked(std::string_view text) const;

  pugi::xml_node_struct* node_;
  const Source* source_;
};

// A parsed XML file. It fetches nothing, and expands only XML's five predefined entities: to read
// a part that uses another throws a FileError.
class Document {
 public:
  // `source` must outlive this. Throws a FileError for bad syntax.
  explicit Document(const Source& source);
  ~Document();

  Element root() const;

 private:
  const Source& source_;
  std::unique_ptr<pugi::xml_document> tree_;
};

}  // namespace asymdpop::xcsp
