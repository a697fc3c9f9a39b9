#include "tests/support/scratch.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace brepair::test {

Scratch::Scratch() {
    std::string pattern = std::filesystem::temp_directory_path() / "brepair-test-XXXXXX";
    if (!mkdtemp(pattern.data())) throw std::system_error(errno, std::generic_category(), pattern);
    path_ = pattern;
}

Scratch::~Scratch() {
    std::error_code leftBehind;
    std::filesystem::remove_all(path_, leftBehind);
}

std::filesystem::path Scratch::write(const std::string& name, std::string_view bytes) const {
    std::ofstream out(path_ / name, std::ios::binary);
    if (!(out << bytes).flush()) throw std::runtime_error("cannot write " + name);
    return path_ / name;
}

std::vector<std::string> Scratch::names() const {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(path_)) names.push_back(entry.path().filename());
    std::ranges::sort(names);
    return names;
}

std::string contentOf(const std::filesystem::path& path) {
    const std::ifstream in(path, std::ios::binary);
    if (!in) throw std::runtime_error("cannot read " + path.string());
    std::ostringstream content;
    content << in.rdbuf();
    return content.str();
}

}  // namespace brepair::test
