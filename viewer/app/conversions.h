#pragma once

#include <QFile>
#include <QString>
#include <filesystem>
#include <string_view>

namespace brepair::viewer {

inline QString textOf(std::string_view text) { return QString::fromUtf8(text.data(), qsizetype(text.size())); }
inline QString nameOfPath(const std::filesystem::path& path) { return QFile::decodeName(path.c_str()); }
inline std::filesystem::path pathOf(const QString& name) { return QFile::encodeName(name).toStdString(); }

/// `text` as a tool tip shows it to the letter, though it may look like markup.
inline QString plainTip(const QString& text) {
    return "<p style='white-space:pre-wrap'>" + text.toHtmlEscaped() + "</p>";
}

/// Likewise for a button or an entry of a menu.
inline QString plainLabel(QString text) { return text.replace('&', "&&"); }

}  // namespace brepair::viewer
