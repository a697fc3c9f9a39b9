#include <fmt/format.h>

#include <QApplication>
#include <QBuffer>
#include <QCommandLineParser>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <clocale>
#include <cstdio>

#include "occt_ext/exchange/exchange.h"
#include "occt_ext/exchange/read_flags.h"
#include "version.h"
#include "viewer/app/conversions.h"
#include "viewer/app/main_window.h"
#include "viewer/scene/stage.h"

namespace brepair::viewer {
namespace {

constexpr int failureStatus = 2;
constexpr const char* usage = R"(usage: brepair-viewer [FILE|SESSION] [FLAG...]

See each repair of a model, overrule it with a click, and export the result.

  --screenshot OUT.png  Picture the window once the result is in, then exit
  --version             Print the version)";
constexpr const char* noOpenGl =
    "the display has no OpenGL 2.1 through GLX; install your graphics driver, or libgl1-mesa-dri";

int fail(const QString& message) {
    std::fprintf(stderr, "brepair-viewer: %s\n", qUtf8Printable(message));
    return failureStatus;
}

bool hasOpenGl() {
    // Where GLX offers no configuration Qt aborts, which would say nothing of use.
    const QtMessageHandler before =
        qInstallMessageHandler([](QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
            if (type == QtFatalMsg) std::_Exit(fail(QString("%1 (%2)").arg(noOpenGl, message)));
        });
    QOpenGLContext context;
    QOffscreenSurface surface;
    // Without GLX, Qt falls back on EGL, which OCCT cannot share.
    bool usable = context.create() && context.nativeInterface<QNativeInterface::QGLXContext>() != nullptr;
    if (usable) {
        surface.create();
        usable = context.makeCurrent(&surface) && context.format().version() >= std::pair(2, 1);
        context.doneCurrent();
    }
    qInstallMessageHandler(before);
    return usable;
}

std::string helpText() {
    std::string text = usage;
    for (const ReadFlag& flag : readFlags())
        text += fmt::format("\n  {:22}{}", fmt::format("--{} {}", flag.name, flag.valueName), flag.help);
    return text;
}

/// \returns what is wrong with a flag, if anything is.
std::optional<QString> takeReadFlags(const QCommandLineParser& parser, ReadOptions& read) {
    for (const ReadFlag& flag : readFlags())
        for (const QString& word : parser.values(textOf(flag.name)))
            if (!flag.apply(word.toStdString(), read))
                return QString("--%1 takes %2, not '%3'").arg(textOf(flag.name), textOf(flag.takes), word);
    return {};
}

int takeScreenshot(MainWindow& window, const QString& input, const ReadOptions& read, const QString& target) {
    Document& document = window.document();
    QString failure;
    QObject::connect(&document, &Document::failed, &window,
                     [&](const QString& /*title*/, const QString& message) { failure = message; });
    if (!input.isEmpty()) document.open(pathOf(input), true, false, read);
    while (!window.workspace().settled()) QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    QCoreApplication::processEvents();
    // The first fit may have come before the panels had their sizes.
    if (Workspace& workspace = window.workspace(); workspace.scene() != nullptr)
        workspace.camera().set(workspace.fitted({}));
    QBuffer png;
    const bool encoded = window.grab().save(&png, "PNG");
    QCoreApplication::processEvents();
    if (failure.isEmpty()) failure = document.failure();
    if (!failure.isEmpty()) return fail(failure);
    if (!encoded) return fail("cannot make a picture of the window");
    try {
        writeText(png.data().toStdString(), pathOf(target));
    } catch (const OutputError& error) {
        return fail(textOf(error.what()));
    }
    return 0;
}

int run(int argc, char** argv) {
    QCommandLineParser parser;
    const QCommandLineOption help(QStringList{"h", "help"});
    const QCommandLineOption versionOption("version");
    const QCommandLineOption screenshot("screenshot", {}, "PNG");
    parser.addOptions({help, versionOption, screenshot});
    for (const ReadFlag& flag : readFlags()) parser.addOption({textOf(flag.name), {}, flag.valueName});
    QStringList arguments;
    for (int i = 0; i < argc; ++i) arguments << QFile::decodeName(argv[i]);
    if (!parser.parse(arguments)) return fail(parser.errorText() + " See `brepair-viewer --help`.");
    if (parser.isSet(help) || parser.isSet(versionOption)) {
        std::puts((parser.isSet(help) ? helpText() : std::string("brepair-viewer ") + version).c_str());
        return 0;
    }
    if (parser.positionalArguments().size() > 1) return fail("name one file at most");
    const QString input = parser.positionalArguments().value(0);
    ReadOptions read;
    if (const auto complaint = takeReadFlags(parser, read)) return fail(*complaint);
    const bool attended = !parser.isSet(screenshot);
    if (!attended && !parser.value(screenshot).endsWith(".png", Qt::CaseInsensitive))
        return fail(parser.value(screenshot) + ": the name of a screenshot must end in .png");
    if (!hasDisplay()) return fail("there is no X display to open a window on; the brepair command needs none");

    prepareApplication();
    int nameOnly = 1;
    const QApplication application(nameOnly, argv);
    QApplication::setApplicationVersion(version);
    // Qt has just taken the user's locale, in which OCCT would read and write decimal commas.
    std::setlocale(LC_NUMERIC, "C");
    if (!hasOpenGl()) {
        if (attended) showFailure(nullptr, "brepair cannot start", noOpenGl);
        return fail(noOpenGl);
    }
    MainWindow window(attended);
    window.document().setLimits(read.limits);
    window.show();
    if (!attended) return takeScreenshot(window, input, read, parser.value(screenshot));
    QTimer::singleShot(0, &window, [&] {
        if (!window.files().offerRecovery() && !input.isEmpty()) window.files().open(input, read);
    });
    return QApplication::exec();
}

}  // namespace
}  // namespace brepair::viewer

int main(int argc, char** argv) { return brepair::viewer::run(argc, argv); }
