#include "occt_ext/draw/draw_line.h"

#include <fmt/format.h>

#include <algorithm>

#include "occt_ext/exchange/read_flags.h"
#include "occt_ext/exchange/text.h"

namespace brepair::draw {
namespace {

std::string_view withoutDashes(std::string_view flag) {
    return flag.substr(std::min(flag.find_first_not_of('-'), flag.size()));
}

bool concernsModelFiles(const cli::Option& option) {
    const std::string name(withoutDashes(option.name()));
    if (name == "units") return false;
    return name == "output" || name == "step-schema" || std::ranges::count(readFlags(), name, &ReadFlag::name) > 0;
}

/// The option that `word` names, and its own spelling of it.
std::pair<const cli::Option&, std::string> optionNamed(std::string_view word, const std::vector<cli::Option>& options) {
    for (const cli::Option& option : options)
        for (const std::string& spelling : option.spellings())
            if (isKeyword(withoutDashes(word), withoutDashes(spelling))) return {option, spelling};
    throw std::invalid_argument(fmt::format("there is no flag {}", word));
}

}  // namespace

std::vector<cli::Option> shapeOptionsOf(const cli::Command& command) {
    std::vector<cli::Option> options = command.options;
    std::erase_if(options, concernsModelFiles);
    return options;
}

std::vector<std::string> parseLine(std::span<const char* const> words, const std::vector<cli::Option>& options) {
    std::vector<std::string> names;
    for (size_t i = 0; i < words.size(); ++i) {
        if (words[i][0] != '-') {
            names.emplace_back(words[i]);
            continue;
        }
        const auto [option, spelling] = optionNamed(words[i], options);
        if (!option.value.empty() && ++i == words.size())
            throw std::invalid_argument(fmt::format("{} must be followed by {}", words.back(), option.value));
        option.take(option.value.empty() ? option.wordFor(spelling) : words[i]);
    }
    return names;
}

std::string helpOf(const std::vector<cli::Option>& options) {
    std::string text;
    for (const cli::Option& option : options) {
        std::vector<std::string> flags;
        for (const std::string& spelling : option.spellings())
            if (spelling.starts_with("--")) flags.push_back(spelling.substr(1));
        text +=
            fmt::format("\n\t\t:  {:<28} {}", fmt::format("{} {}", fmt::join(flags, "|"), option.value), option.help);
    }
    return text;
}

}  // namespace brepair::draw
