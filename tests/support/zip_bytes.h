#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace brepair::test {

struct ZipPart {
    std::string name;
    std::string content;
    bool deflated = false;
    std::optional<std::uint32_t> statedSize;  ///< What the archive claims, if not the truth.
};

/// The bytes of a ZIP archive, made without the product's writer so that tests can judge its reader.
std::string zipBytes(const std::vector<ZipPart>& parts);

}  // namespace brepair::test
