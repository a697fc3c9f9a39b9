#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace brepair::test {

/// A new, empty folder that is removed with all that it holds.
class Scratch {
public:
    Scratch();
    ~Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    const std::filesystem::path& path() const { return path_; }
    std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

    /// Makes a file in the folder and returns its path.
    std::filesystem::path write(const std::string& name, std::string_view bytes) const;

    /// The names in the folder, hidden ones too, sorted.
    std::vector<std::string> names() const;

private:
    std::filesystem::path path_;
};

/// \throws std::runtime_error if the file cannot be read.
std::string contentOf(const std::filesystem::path& path);

}  // namespace brepair::test
