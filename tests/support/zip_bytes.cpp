#include "tests/support/zip_bytes.h"

#include <zlib.h>

#include <stdexcept>

namespace brepair::test {
namespace {

std::string littleEndian(size_t value, int size) {
    std::string bytes;
    for (int i = 0; i < size; ++i) bytes += char(value >> (8 * i));
    return bytes;
}

const Bytef* bytesOf(const std::string& text) { return reinterpret_cast<const Bytef*>(text.data()); }

std::string deflated(const std::string& content) {
    uLongf size = compressBound(content.size());
    std::string packed(size, '\0');
    if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size, bytesOf(content), content.size(), 1) != Z_OK)
        throw std::runtime_error("zlib cannot compress");
    // ZIP has neither the two bytes before zlib's stream nor the four after it.
    return packed.substr(2, size - 6);
}

}  // namespace

std::string zipBytes(const std::vector<ZipPart>& parts) {
    std::string body;
    std::string directory;
    for (const ZipPart& part : parts) {
        const std::string data = part.deflated ? deflated(part.content) : part.content;
        const std::string shared =
            littleEndian(20, 4) + littleEndian(part.deflated ? 8 : 0, 2) + littleEndian(0x210000, 4) +
            littleEndian(crc32(0, bytesOf(part.content), part.content.size()), 4) + littleEndian(data.size(), 4) +
            littleEndian(part.statedSize.value_or(part.content.size()), 4) + littleEndian(part.name.size(), 4);
        directory.append("PK\1\2").append(littleEndian(20, 2)).append(shared).append(10, '\0');
        directory.append(littleEndian(body.size(), 4)).append(part.name);
        body.append("PK\3\4").append(shared).append(part.name).append(data);
    }
    return body + directory + "PK\5\6" + std::string(4, '\0') + littleEndian(parts.size(), 2) +
           littleEndian(parts.size(), 2) + littleEndian(directory.size(), 4) + littleEndian(body.size(), 4) +
           std::string(2, '\0');
}

}  // namespace brepair::test
