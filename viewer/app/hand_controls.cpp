#include "viewer/app/hand_controls.h"

#include <QSlider>

#include "viewer/app/conversions.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {
namespace {

QWidget* makeSizeSlider(HandTools& hands) {
    constexpr double smallest = 0.003;  // Of the part's diagonal.
    constexpr int perDoubling = 4;
    auto* slider = new QSlider(Qt::Horizontal);
    slider->setAccessibleName("Brush size");
    slider->setRange(0, 5 * perDoubling);
    slider->setPageStep(2);
    slider->setValue(int(std::lround(perDoubling * std::log2(hands.brushShare() / smallest))));
    QObject::connect(slider, &QSlider::valueChanged, &hands,
                     [&hands](int value) { hands.setBrushShare(smallest * std::exp2(double(value) / perDoubling)); });
    auto* strip = new QWidget;
    auto* row = new QHBoxLayout(strip);
    row->setContentsMargins({});
    row->addWidget(new QLabel("Size"));
    row->addWidget(slider, 1);
    return strip;
}

std::string verdictOn(const HandTools& hands, Tool tool, double step) {
    if (!hands.hasPaint())
        return tool == Tool::Brush ? "Paint what should be one face, or be ignored. A drag beside the part turns it."
                                   : "Click on what should be one face.";
    const auto& fit = hands.fit();
    if (!fit) return "No surface follows it.";
    return titleOf(fit->surface, step) + "\nOff by " + roughLengthOf(fit->usual) + ", at most " +
           roughLengthOf(fit->most);
}

}  // namespace

Sheet* makePaintSheet(Workspace& workspace) {
    HandTools& hands = workspace.hands();
    const Tool tool = workspace.tool();
    auto* sheet = new Sheet(tool == Tool::Brush ? "Brush" : "Grow");
    if (tool == Tool::Brush) sheet->addWidget(makeSizeSlider(hands));
    QLabel* verdict = sheet->addText({});
    verdict->setAccessibleName("Best surface");
    verdict->setMinimumHeight(2 * sheet->fontMetrics().lineSpacing());
    QList<QPushButton*> buttons;
    auto add = [&](const QString& text, Action action, int perRow) {
        buttons << sheet->addButton(
            text, [&hands, action] { hands.applyPaint(action); }, perRow);
    };
    add("Make one face", Action::Fit, 2);
    add("Ignore", Action::Ignore, 2);
    buttons[0]->setToolTip("Of the best surface, or of one of the types below");
    buttons[1]->setToolTip("For a dent, a label or a clamp: the faces around close over it");
    for (const Action action : {Action::Plane, Action::Cylinder, Action::Cone, Action::Sphere, Action::Torus})
        add(textOf(capitalised(nameOf(action))), action, 3);
    buttons << sheet->addButton(
        "Clear", [&hands] { hands.clear(); }, 3);
    if (tool == Tool::Grow && workspace.scene()->outcome().scanned) {
        add("Turn the whole part", Action::Turn, 1);
        buttons.last()->setToolTip("Revolves the profile through the click. Whatever is not round is left out.");
    }
    auto follow = [=, &hands, &workspace] {
        verdict->setText(textOf(verdictOn(hands, tool, workspace.scene()->step())));
        for (QPushButton* button : buttons) button->setEnabled(hands.hasPaint());
    };
    follow();
    QObject::connect(&hands, &HandTools::changed, sheet, follow);
    return sheet;
}

Sheet* makeMeasureSheet(Workspace& workspace) {
    constexpr double angleStep = 0.01;
    const Measurement& made = workspace.hands().measurement();
    if (made.subject.empty())
        return new Sheet(
            "Measure",
            "Click in either window for a diameter and the wall under it, and again for a distance and an angle.");
    Document& document = workspace.document();
    const double step = workspace.scene()->step();
    const bool scales = !workspace.scene()->input().model.statesUnit;
    auto* sheet = new Sheet(textOf(made.subject));
    for (const Reading& reading : made.readings) {
        std::function<void(double)> take;
        if (scales && !reading.angular && reading.value >= step)
            take = [&document, now = reading.value](double typed) { document.scale(typed / now); };
        sheet->addField(textOf(reading.name), textOf(figureOf(reading.value, reading.angular ? angleStep : step)),
                        reading.angular ? "°" : "mm", take);
    }
    sheet->addText(textOf("At " + figureOf(made.position.X(), step) + ", " + figureOf(made.position.Y(), step) + ", " +
                          figureOf(made.position.Z(), step)));
    if (scales) sheet->addText("Type a length that you know to scale the whole part.");
    return sheet;
}

}  // namespace brepair::viewer
