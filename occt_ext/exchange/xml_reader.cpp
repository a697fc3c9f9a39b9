#include "occt_ext/exchange/xml_reader.h"

#include <expat.h>
#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "core/geometry/errors.h"
#include "occt_ext/exchange/text.h"
#include "occt_ext/exchange/unicode.h"

namespace brepair {
namespace {

/// Stands between the URI of a namespace and a name, neither of which can hold it.
constexpr char separator = '\n';

std::string_view localName(std::string_view name) { return name.substr(name.rfind(separator) + 1); }

class Parser {
public:
    /// \param encoding in place of the one that the text declares, unless it is null.
    Parser(const std::string& name, const XmlHandlers& handlers, const char* encoding = nullptr)
        : name_(name), handlers_(handlers), expat_(XML_ParserCreateNS(encoding, separator), XML_ParserFree) {
        if (!expat_) throw std::bad_alloc();
        XML_SetUserData(expat_.get(), this);
        XML_SetElementHandler(expat_.get(), guarded<&Parser::start>, guarded<&Parser::end>);
        XML_SetCharacterDataHandler(expat_.get(), guarded<&Parser::text>);
        XML_SetStartNamespaceDeclHandler(expat_.get(), guarded<&Parser::declare>);
        XML_SetStartDoctypeDeclHandler(expat_.get(), guarded<&Parser::refuseType>);
    }

    void feed(std::string_view piece, bool last) {
        // Expat holds a tag or a comment whole. The longest in use are a slicer's painting, of some hundred kB.
        constexpr double longestTag = 16e6;
        fed_ += double(piece.size());
        const bool wellFormed = XML_Parse(expat_.get(), piece.data(), int(piece.size()), last) == XML_STATUS_OK;
        try {
            if (thrown_) std::rethrow_exception(thrown_);
            if (!wellFormed)
                throw InputError(fmt::format("{} ({}); export it again", last ? "the XML is cut off" : "malformed XML",
                                             XML_ErrorString(XML_GetErrorCode(expat_.get()))));
            if (fed_ - parsed_ > longestTag) throw InputError("a tag is longer than 16 MB; export it again");
        } catch (const InputError& error) {
            throw InputError(
                fmt::format("{}, line {}: {}", name_, XML_GetCurrentLineNumber(expat_.get()), error.what()));
        }
    }

private:
    /// An exception must not pass through Expat's C.
    template <auto handler, class... Arguments>
    static void guarded(void* data, Arguments... arguments) {
        Parser& self = *static_cast<Parser*>(data);
        if (self.thrown_) return;
        self.parsed_ = self.fed_;
        try {
            (self.*handler)(arguments...);
        } catch (...) {
            self.thrown_ = std::current_exception();
            XML_StopParser(self.expat_.get(), XML_FALSE);
        }
    }

    void start(const char* name, const char** attributes) {
        constexpr int deepest = 64;  // 3MF and its extensions have fewer than ten levels.
        if (++depth_ > deepest) throw InputError(fmt::format("elements nest more than {} deep", deepest));
        if (handlers_.start) handlers_.start({name, attributes});
    }
    void end(const char* name) {
        --depth_;
        if (handlers_.end) handlers_.end(localName(name));
    }
    void text(const char* piece, int size) const {
        if (handlers_.text) handlers_.text({piece, size_t(size)});
    }
    void declare(const char* prefix, const char* space) const {
        if (handlers_.declare && prefix && space) handlers_.declare(prefix, space);
    }
    void refuseType(const char* /*name*/, const char* /*system*/, const char* /*id*/, int /*hasSubset*/) const {
        throw InputError("declares a document type, which no model needs; export it again");
    }

    const std::string& name_;
    const XmlHandlers& handlers_;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> expat_;
    std::exception_ptr thrown_;
    int depth_ = 0;
    double fed_ = 0;
    double parsed_ = 0;  ///< `fed_` at the last event.
};

}  // namespace

XmlElement::XmlElement(const char* name, const char** attributes) : name_(localName(name)), attributes_(attributes) {
    if (name_.data() != name) space_ = {name, size_t(name_.data() - name - 1)};
}

std::optional<std::string_view> XmlElement::find(std::string_view attribute) const {
    for (const char** pair = attributes_; *pair; pair += 2)
        if (localName(pair[0]) == attribute) return pair[1];
    return {};
}

double XmlElement::number(std::string_view attribute) const {
    const std::string_view word = text(attribute);
    if (const auto value = parseNumber(trimmed(word))) return *value;
    throw InputError(fmt::format("expected a number as {} of a {} but found '{}'; export it again", attribute,
                                 excerpt(name_), excerpt(word)));
}

int XmlElement::index(std::string_view attribute) const {
    const double value = number(attribute);
    if (value < 0 || value > std::numeric_limits<int>::max() || value != std::floor(value))
        throw InputError(fmt::format("{} of a {} cannot be {}; export it again", attribute, excerpt(name_), value));
    return int(value);
}

void readXml(std::string_view text, const std::string& name, const XmlHandlers& handlers) {
    constexpr size_t pieceSize = 1 << 20;
    // A text that was UTF-16 still says so.
    Parser parser(name, handlers, lettersOfUtf8(text) ? "UTF-8" : "ISO-8859-1");
    for (size_t at = 0; at < text.size(); at += pieceSize) parser.feed(text.substr(at, pieceSize), false);
    parser.feed({}, true);
}

void readXml(ZipArchive& archive, const std::string& name, const XmlHandlers& handlers) {
    Parser parser(name, handlers);
    archive.read(name, [&](std::string_view piece) { parser.feed(piece, false); });
    parser.feed({}, true);
}

}  // namespace brepair
