#include "occt_ext/cli/option.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "occt_ext/exchange/text.h"

namespace brepair::cli {
namespace {

std::vector<std::string> splitAtCommas(const std::string& list) {
    std::vector<std::string> words;
    for (size_t start = 0; start <= list.size(); start += words.back().size() + 1)
        words.push_back(list.substr(start, list.find(',', start) - start));
    return words;
}

}  // namespace

void refuse(std::string_view flag, std::string_view expected, std::string_view word) {
    throw std::invalid_argument(fmt::format("{} takes {}, not '{}'", flag, expected, word));
}

int countIn(std::string_view word) {
    const double number = parseNumber(word).value_or(0);
    if (number < 1 || number != std::floor(number)) return 0;
    return int(std::min<double>(number, std::numeric_limits<int>::max()));
}

Option::Option(std::string flags, std::string text, std::string valueName, Take taker, std::vector<std::string> words)
    : names(std::move(flags)),
      help(std::move(text)),
      value(std::move(valueName)),
      take(std::move(taker)),
      choices(std::move(words)) {}

Option::Option(std::string flags, std::string text, bool* target)
    : Option(std::move(flags), std::move(text), "", [target](const std::string& word) { *target = word == "true"; }) {}

Option::Option(std::string flags, std::string text, double* target)
    : Option(std::move(flags), std::move(text), "NUMBER", {}) {
    take = [target, flag = name()](const std::string& word) {
        *target = parseNumber(word).value_or(-1);
        if (*target < 0) refuse(flag, "a number of 0 or more", word);
    };
}

Option::Option(std::string flags, std::string text, int* target) : Option(std::move(flags), std::move(text), "N", {}) {
    take = [target, flag = name()](const std::string& word) {
        *target = countIn(word);
        if (*target == 0) refuse(flag, "a whole number above 0", word);
    };
}

Option::Option(std::string flags, std::string text, std::filesystem::path* target)
    : Option(std::move(flags), std::move(text), "FILE", {}) {
    take = [target, flag = name()](const std::string& word) {
        if (word.empty()) refuse(flag, "the name of a file", word);
        *target = word;
    };
}

Option::Option(const std::string& flags, std::string text, StepSchema* target)
    : Option(choiceOption(flags, std::move(text), "SCHEMA", {"ap214", "ap242", "ap203"}, [target](size_t index) {
          *target = std::array{StepSchema::AP214, StepSchema::AP242, StepSchema::AP203}[index];
      })) {}

Option::Option(std::string flags, std::string text, std::vector<int>* target)
    : Option(std::move(flags), std::move(text), "N,N,...", {}) {
    take = [target, flag = name()](const std::string& list) {
        target->clear();
        for (const std::string& word : splitAtCommas(list)) {
            if (countIn(word) == 0) refuse(flag, "whole numbers from 1, with commas between", list);
            target->push_back(countIn(word) - 1);
        }
    };
}

std::vector<std::string> Option::spellings() const {
    std::vector<std::string> words = splitAtCommas(names);
    for (std::string& word : words) std::erase(word, '!');
    return words;
}

std::string Option::name() const {
    for (const std::string& word : spellings())
        if (word.starts_with("--")) return word;
    return names;
}

std::string Option::wordFor(const std::string& spelling) const {
    return std::ranges::count(splitAtCommas(names), '!' + spelling) > 0 ? "false" : "true";
}

Option choiceOption(const std::string& names, std::string help, std::string valueName,
                    const std::vector<std::string>& choices, const std::function<void(size_t)>& choose) {
    auto take = [=](const std::string& word) {
        const auto found = std::ranges::find_if(choices, [&](const auto& choice) { return isKeyword(word, choice); });
        if (found == choices.end()) refuse(names, fmt::format("one of {}", fmt::join(choices, ", ")), word);
        choose(found - choices.begin());
    };
    return {names, std::move(help), std::move(valueName), take, choices};
}

}  // namespace brepair::cli
