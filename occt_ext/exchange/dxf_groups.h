#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace brepair {

/// Steps through the pairs of a code and a value that a DXF file is made of, in text or binary.
class DxfGroups {
public:
    explicit DxfGroups(std::string_view bytes);

    /// Moves to the next group that is no comment. \returns false at the end of the file.
    /// \throws InputError if what comes is no group.
    bool next();

    bool binary() const { return binary_; }
    int code() const { return code_; }
    std::string_view text() const { return text_; }

    /// \throws InputError if the value is no finite number.
    double number() const;
    /// \throws InputError if the value is no whole number.
    int integer() const;

    /// The line of the value, or in a binary file the number of the group.
    size_t position() const { return position_; }

    /// \throws InputError that says where, the last group unless `position` is given.
    [[noreturn]] void fail(std::string_view what, std::optional<size_t> position = {}) const;

private:
    bool nextText();
    bool nextBinary();
    std::string_view take(size_t size);
    template <class Number>
    Number load();

    std::string_view rest_;
    bool binary_;
    bool wideCodes_ = false;  ///< Binary codes have two bytes since release 13.
    size_t position_ = 0;
    int code_ = 0;
    std::string_view text_;
    std::optional<double> loaded_;
};

}  // namespace brepair
