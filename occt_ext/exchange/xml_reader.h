#pragma once

#include <optional>

#include "occt_ext/exchange/zip_archive.h"

namespace brepair {

/// The start of an element. Names are without their prefixes.
class XmlElement {
public:
    XmlElement(const char* name, const char** attributes);

    std::string_view name() const { return name_; }
    /// The URI of its namespace.
    std::string_view space() const { return space_; }

    /// The value of an attribute.
    std::optional<std::string_view> find(std::string_view attribute) const;
    std::string_view text(std::string_view attribute) const { return find(attribute).value_or(""); }
    /// \throws InputError if the attribute is missing or is no finite number.
    double number(std::string_view attribute) const;
    /// \throws InputError if the attribute is missing or is no whole number from 0.
    int index(std::string_view attribute) const;

private:
    std::string_view name_;
    std::string_view space_;
    const char** attributes_;
};

/// Each may be empty.
struct XmlHandlers {
    std::function<void(const XmlElement&)> start;
    std::function<void(std::string_view name)> end;
    std::function<void(std::string_view piece)> text;
    /// Comes before the start of the element that declares the namespace.
    std::function<void(std::string_view prefix, std::string_view space)> declare;
};

/// Reads an entry of `archive` as it is unpacked. A document type is refused, and with it any entity of the file's own.
/// \throws InputError that names the entry and the line, if the XML is malformed or a handler throws one.
void readXml(ZipArchive& archive, const std::string& name, const XmlHandlers& handlers);

/// Likewise for a whole text, which messages call `name`.
void readXml(std::string_view text, const std::string& name, const XmlHandlers& handlers);

}  // namespace brepair
