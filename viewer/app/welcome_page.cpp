#include "viewer/app/welcome_page.h"

#include <QBoxLayout>
#include <QCoreApplication>
#include <QDir>
#include <QLabel>
#include <QPushButton>

#include "occt_ext/exchange/formats.h"
#include "viewer/app/conversions.h"
#include "viewer/app/icons.h"

namespace brepair::viewer {
namespace {

QLabel* labelOf(const QString& text, double scale, bool bold) {
    auto* label = new QLabel(text);
    QFont font = label->font();
    font.setPointSizeF(font.pointSizeF() * scale);
    font.setBold(bold);
    label->setFont(font);
    return label;
}

QLayout* listOf(const QString& heading, const QStringList& paths, FileFlow& files) {
    auto* list = new QVBoxLayout;
    list->setSpacing(2);
    if (!paths.isEmpty()) list->addWidget(labelOf(heading, 1.1, true));
    for (const QString& path : paths) {
        const QString name = QFileInfo(path).fileName();
        auto* button = new QPushButton;
        button->setText(plainLabel(button->fontMetrics().elidedText(name, Qt::ElideMiddle, 260)));
        button->setToolTip(plainTip(path));
        button->setCursor(Qt::PointingHandCursor);
        button->setStyleSheet(
            "QPushButton { border: none; padding: 5px 0; text-align: left; color: palette(highlight); }"
            "QPushButton:hover, QPushButton:focus { text-decoration: underline; }");
        QObject::connect(button, &QPushButton::clicked, &files, [&files, path] { files.open(path); });
        list->addWidget(button);
    }
    list->addStretch();
    return list;
}

QStringList samples() {
    const QDir folder(QDir::cleanPath(QCoreApplication::applicationDirPath() + "/../share/brepair/samples"));
    QStringList paths;
    for (const QString& name : folder.entryList(QDir::Files, QDir::Name))
        if (formatNamedBy(pathOf(name)) != nullptr) paths << folder.filePath(name);
    return paths;
}

QString readableFormats() {
    QStringList names;
    for (const Format& format : formats())
        if (format.read != nullptr) names << textOf(format.name);
    names.sort();
    return names.join(", ");
}

}  // namespace

QWidget* makeWelcomePage(FileFlow& files) {
    auto* logo = new QLabel;
    logo->setPixmap(iconOf(Icon::Application).pixmap(64));
    auto* heading = new QHBoxLayout;
    heading->addWidget(logo);
    heading->addWidget(labelOf("brepair", 3, false), 1);

    auto* open = new QPushButton(iconOf(Icon::Open), " Open a Model or Session…");
    open->setMinimumHeight(36);
    QObject::connect(open, &QPushButton::clicked, &files, &FileFlow::askToOpen);
    auto* opening = new QHBoxLayout;
    opening->addWidget(open);
    opening->addWidget(new QLabel("or drop one on this window"), 1);

    auto* lists = new QHBoxLayout;
    lists->addLayout(listOf("Samples", samples(), files), 1);
    lists->addLayout(listOf("Recent", FileFlow::recentFiles(), files), 1);

    auto* column = new QVBoxLayout;
    column->setSpacing(16);
    column->addStretch(2);
    column->addLayout(heading);
    column->addWidget(labelOf("See each repair, overrule it with a click, and export the solid.", 1.25, false));
    column->addLayout(opening);
    column->addWidget(new QLabel(readableFormats()));
    column->addSpacing(8);
    column->addLayout(lists);
    column->addStretch(3);

    auto* page = new QWidget;
    page->setBackgroundRole(QPalette::Base);
    page->setAutoFillBackground(true);
    auto* centred = new QHBoxLayout(page);
    centred->addStretch();
    centred->addLayout(column);
    centred->addStretch();
    return page;
}

}  // namespace brepair::viewer
