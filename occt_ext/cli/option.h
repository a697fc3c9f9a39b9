#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "occt_ext/exchange/model.h"

namespace brepair::cli {

/// A flag, which fills a member of the `Arguments`. The parser, the man page, the completion, `batch` and the DRAW
/// plugin all work from these.
struct Option {
    /// Throws std::invalid_argument for a word that is no value of the flag.
    using Take = std::function<void(const std::string& word)>;

    Option(std::string flags, std::string text, std::string valueName, Take taker, std::vector<std::string> words = {});
    Option(std::string flags, std::string text, bool* target);
    Option(std::string flags, std::string text, double* target);  ///< Finite, and not negative.
    Option(std::string flags, std::string text, int* target);     ///< Above 0.
    Option(std::string flags, std::string text, std::filesystem::path* target);
    Option(const std::string& flags, std::string text, StepSchema* target);
    Option(std::string flags, std::string text, std::vector<int>* target);  ///< Given from 1, and stored from 0.

    /// Each way to write it, with its dashes.
    std::vector<std::string> spellings() const;
    /// The first spelling with two dashes.
    std::string name() const;
    /// The word that a flag without a value takes, when it is written as `spelling`.
    std::string wordFor(const std::string& spelling) const;

    std::string names;  ///< With commas between; "!--no-x" clears a bool.
    std::string help;
    std::string value;  ///< What the help calls its value; empty if it has none, and takes "true" or "false".
    Take take;
    std::vector<std::string> choices;  ///< All its values, if they are few.
};

/// An option that takes one of `choices`, in any letter case, and gives `choose` its index.
Option choiceOption(const std::string& names, std::string help, std::string valueName,
                    const std::vector<std::string>& choices, const std::function<void(size_t)>& choose);

/// The whole number above 0 that `word` spells; 0 if there is none.
int countIn(std::string_view word);

/// \throws std::invalid_argument, saying that `flag` takes `expected` and not `word`.
[[noreturn]] void refuse(std::string_view flag, std::string_view expected, std::string_view word);

}  // namespace brepair::cli
