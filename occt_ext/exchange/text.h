#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace brepair {

/// Splits text at white space, with any line ending.
class Words {
public:
    explicit Words(std::string_view text) : text_(text) {}

    /// Empty at the end of the text.
    std::string_view next() {
        while (at_ < text_.size() && isSpace(text_[at_])) ++at_;
        const size_t start = at_;
        while (at_ < text_.size() && !isSpace(text_[at_])) ++at_;
        return text_.substr(start, at_ - start);
    }

    bool atLineEnd() const;

    /// All that comes after the last word.
    std::string_view rest() const { return text_.substr(at_); }

    /// The number, from 1, of the line that holds the last word. It is counted afresh, so keep it for messages.
    size_t line() const;

    /// Whether the last word ran into the end of the text, and so may be only part of a word.
    bool atEnd() const { return at_ == text_.size(); }

private:
    static bool isSpace(char c) { return static_cast<unsigned char>(c) <= ' '; }

    std::string_view text_;
    size_t at_ = 0;
};

/// The lines of a text that hold anything, without their comments, which start with '#'.
class Lines {
public:
    explicit Lines(std::string_view text) : rest_(text) {}

    /// Empty at the end of the text.
    std::string_view next();

    /// The last line with its comment, and its number from 1.
    std::string_view whole() const { return whole_; }
    size_t line() const { return line_; }

    /// All that comes after the last line.
    std::string_view rest() const { return rest_; }

    /// The number that `word` spells.
    /// \throws InputError, naming the last line and what was `expected`, if it spells none.
    double number(std::string_view word, std::string_view expected) const;

private:
    std::string_view rest_;
    std::string_view whole_;
    size_t line_ = 0;
};

/// Removes the first line of `text` and its ending, of any kind, and returns the line.
std::string_view takeLine(std::string_view& text);

/// Whether `word` is the lower-case `keyword` in any letter case, whatever the locale.
inline bool isKeyword(std::string_view word, std::string_view keyword) {
    if (word.size() != keyword.size()) return false;
    for (size_t i = 0; i < word.size(); ++i)
        if ((word[i] >= 'A' && word[i] <= 'Z' ? word[i] - 'A' + 'a' : word[i]) != keyword[i]) return false;
    return true;
}

/// The finite number that the whole of `word` spells, with a decimal point or comma, whatever the locale.
std::optional<double> parseNumber(std::string_view word);

/// `text` without a leading UTF-8 byte-order mark.
std::string_view withoutByteOrderMark(std::string_view text);

/// `text` without white space at either end.
std::string_view trimmed(std::string_view text);

/// A word of a file, made short and printable enough for a message.
std::string excerpt(std::string_view word);

}  // namespace brepair
