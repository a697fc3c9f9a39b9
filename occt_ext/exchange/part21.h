#pragma once

// The records of a STEP file (ISO 10303-21), for the little that OCCT 7.6 cannot be asked: tessellated geometry, and
// which other files it would open.

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace brepair::part21 {

/// A parameter, a list or an entity, as a piece of the file's text. It is taken apart only when asked.
class Value {
public:
    Value() = default;
    explicit Value(std::string_view text) : text_(text) {}

    std::string_view text() const { return text_; }

    /// The keyword of an entity; empty for a complex one, and for any other value.
    std::string_view type() const;

    /// The members of a list, the parameters of an entity, or the entities of a complex one. None for another value.
    /// \throws InputError if brackets or quotes are not closed.
    std::vector<Value> items() const;

    /// \throws InputError if there are too few items.
    Value operator[](size_t index) const;

    /// Itself or the entity of a complex one that has this type; an empty value if there is none.
    Value as(std::string_view wanted) const;

    explicit operator bool() const { return !text_.empty(); }

    /// \throws InputError if it is none.
    double number() const;

    /// The text of a string, in UTF-8; empty for any other value.
    std::string string() const;

    /// The number after '#'; 0 for any other value.
    long long reference() const;

private:
    std::string_view text_;
};

class File {
public:
    /// `text` must outlive it. What is no numbered record is passed over.
    explicit File(std::string_view text);

    const std::map<long long, Value>& records() const { return records_; }

    /// \throws InputError if `reference` leads to no record.
    Value operator[](const Value& reference) const;

private:
    std::map<long long, Value> records_;
};

}  // namespace brepair::part21
