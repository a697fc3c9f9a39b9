#include "occt_ext/exchange/companions.h"

#include <algorithm>
#include <string>

#include "occt_ext/exchange/text.h"

namespace brepair {
namespace {

namespace fs = std::filesystem;

fs::path folderOf(const fs::path& file) {
    std::error_code unreadable;  // Nothing is then found in it.
    return fs::weakly_canonical(fs::absolute(file).parent_path(), unreadable);
}

Companion at(const fs::path& path, const fs::path& folder) {
    std::error_code error;
    const fs::path real = fs::weakly_canonical(path, error);
    if (error || folder.empty()) return {};
    if (std::mismatch(folder.begin(), folder.end(), real.begin(), real.end()).first != folder.end())
        return {Companion::State::Outside};
    return fs::is_regular_file(real, error) ? Companion{Companion::State::Found, real} : Companion();
}

}  // namespace

std::string_view Companion::trouble() const {
    return state == State::Outside ? "lies outside the input's folder" : "is missing";
}

Companion companionOf(const fs::path& input, const fs::path& referrer, std::string_view name) {
    std::string spelt(name);
    std::ranges::replace(spelt, '\\', '/');
    const fs::path folder = folderOf(input);
    const fs::path near = folderOf(referrer);
    Companion named = at(near / spelt, folder);
    if (named.state == Companion::State::Found) return named;

    std::string last = fs::path(spelt).filename();
    for (char& letter : last) letter = letter >= 'A' && letter <= 'Z' ? char(letter - 'A' + 'a') : letter;
    std::error_code error;
    for (fs::directory_iterator entry(near, error); !error && entry != fs::directory_iterator(); entry.increment(error))
        if (isKeyword(entry->path().filename().native(), last)) return at(entry->path(), folder);
    return named;
}

}  // namespace brepair
