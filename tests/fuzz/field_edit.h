#pragma once

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/wire_format_lite.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// Changes one field, at any depth, of a serialised protobuf message. Unlike a changed byte, that
// mostly leaves a message that can be decoded, and so reaches the checks behind the decoder.
namespace asymdpop::fuzz {

using google::protobuf::internal::WireFormatLite;

struct Field {
  std::uint32_t tag = 0;
  std::string content;  // Without its length, if it has one.

  bool has_length() const {
    return WireFormatLite::GetTagWireType(tag) == WireFormatLite::WIRETYPE_LENGTH_DELIMITED;
  }
};

inline std::string varint(std::uint64_t number) {
  std::array<std::uint8_t, 10> bytes{};
  return {bytes.data(),
          google::protobuf::io::CodedOutputStream::WriteVarint64ToArray(number, bytes.data())};
}

// Nothing if the bytes are no message, as text and packed numbers seldom are.
inline std::optional<std::vector<Field>> split_into_fields(const std::string& message) {
  const int size = static_cast<int>(message.size());
  google::protobuf::io::CodedInputStream input(
      reinterpret_cast<const std::uint8_t*>(message.data()), size);
  std::vector<Field> fields;
  while (input.CurrentPosition() < size) {
    Field& field = fields.emplace_back(Field{input.ReadTag()});
    const int begin = input.CurrentPosition();
    if (field.has_length()) {
      if (!WireFormatLite::ReadBytes(&input, &field.content)) return std::nullopt;
    } else {
      if (!WireFormatLite::SkipField(&input, field.tag)) return std::nullopt;
      field.content = message.substr(begin, input.CurrentPosition() - begin);
    }
  }
  return fields;
}

inline std::string join_fields(const std::vector<Field>& fields) {
  std::string message;
  for (const Field& field : fields) {
    message += varint(field.tag) + (field.has_length() ? varint(field.content.size()) : "");
    message += field.content;
  }
  return message;
}

class FieldEdit {
 public:
  // Each choice takes some of the bits.
  explicit FieldEdit(std::uint64_t choices) : choices_(choices) {}

  std::string applied_to(const std::string& message) {
    constexpr int kMostFieldNumber = 14;
    std::optional<std::vector<Field>> fields = split_into_fields(message);
    if (!fields) return applied_to_packed_numbers(message);
    const auto field = fields->begin() + choose(fields->size() + 1);
    if (field == fields->end()) {  // A field that is zero or empty is not there to be changed.
      const int number = 1 + static_cast<int>(choose(kMostFieldNumber));
      const auto type = choose(2) == 0 ? WireFormatLite::WIRETYPE_VARINT
                                       : WireFormatLite::WIRETYPE_LENGTH_DELIMITED;
      fields->push_back({WireFormatLite::MakeTag(number, type), some_number()});
    } else if (const std::uint64_t kind = choose(8); kind == 0) {
      fields->erase(field);
    } else if (kind == 1) {
      fields->push_back(Field(*field));
    } else {
      field->content = field->has_length() ? applied_to(field->content) : some_number();
    }
    return join_fields(*fields);
  }

 private:
  std::uint64_t choose(std::uint64_t count) {
    const std::uint64_t choice = choices_ % count;
    choices_ /= count;
    return choice;
  }

  // Small like a rank or a value, or at the edge of a type's range.
  std::string some_number() {
    constexpr std::array kBits{8, 16, 23, 31, 32, 61, 62, 63};
    if (choose(3) > 0) return varint(choose(10));
    const std::uint64_t power = std::uint64_t{1} << kBits[choose(kBits.size())];
    return varint(std::array{power - 1, power, ~power, ~std::uint64_t{0}}[choose(4)]);
  }

  std::string applied_to_packed_numbers(std::string bytes) {
    const std::uint64_t position = choose(bytes.size() + 1);
    return bytes.replace(position, 1, choose(4) == 0 ? "" : some_number());
  }

  std::uint64_t choices_;
};

}  // namespace asymdpop::fuzz
