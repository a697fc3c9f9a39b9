#include "viewer/app/regularity_controls.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QSlider>

#include "core/decisions/instructions.h"
#include "core/recognize/error_model.h"
#include "viewer/app/conversions.h"
#include "viewer/scene/outline.h"
#include "viewer/scene/wording.h"

namespace brepair::viewer {

QWidget* makeRegularityOptions(Document& document) {
    constexpr int steps = 20;
    auto* exact = new QCheckBox("Make regularities exact");
    auto* eagerness = new QSlider(Qt::Horizontal);
    eagerness->setAccessibleName("Regularity");
    eagerness->setToolTip("Between staying close to the input and being regular");
    eagerness->setRange(0, steps);
    eagerness->setPageStep(2);
    eagerness->setTracking(false);
    auto* row = new QHBoxLayout;
    row->addWidget(new QLabel("Close"));
    row->addWidget(eagerness, 1);
    row->addWidget(new QLabel("Regular"));
    auto* options = new QWidget;
    auto* layout = new QVBoxLayout(options);
    layout->setContentsMargins({});
    layout->addWidget(exact);
    layout->addLayout(row);

    auto follow = [=, &document] {
        const Edit& edit = document.edit();
        const QSignalBlocker blocker(eagerness);
        options->setEnabled(edit.converts());
        exact->setChecked(edit.options.beautify);
        eagerness->setEnabled(edit.options.beautify);
        eagerness->setValue(int(std::lround(edit.options.regularity * steps)));
    };
    follow();
    QObject::connect(&document, &Document::editChanged, options, follow);
    QObject::connect(exact, &QCheckBox::clicked, &document, [&document](bool beautify) {
        Edit edit = document.edit();
        edit.options.beautify = beautify;
        document.change(edit, beautify ? "Make regularities exact" : "Leave regularities inexact");
    });
    QObject::connect(eagerness, &QSlider::valueChanged, &document, [&document](int value) {
        Edit edit = document.edit();
        edit.options.regularity = double(value) / steps;
        document.change(edit, QString("Set the regularity to %1").arg(edit.options.regularity));
    });
    return options;
}

void addValueField(Sheet& sheet, Document& document, const Decision& regularity, const QString& name) {
    std::optional<double> value = regularity.chosen.value;
    for (const Choice& choice : regularity.alternatives)
        if (!value) value = choice.value;
    if (!value) return;
    const bool angular = statementOf(regularity, 1).find("°") != std::string::npos;
    sheet.addField(name, textOf(figureOf(*value, document.scene()->step())), angular ? "°" : "mm",
                   [&document, id = regularity.id](double typed) {
                       const Choice choice{Action::Impose, {}, typed};
                       document.overrule({id, choice, commandFor(id.kind, choice)});
                   });
}

QWidget* makeDetailSlider(Workspace& workspace) {
    constexpr int steps = 10;
    Document& document = workspace.document();
    auto* slider = new QSlider(Qt::Horizontal);
    slider->setAccessibleName("Detail");
    slider->setRange(0, steps);
    slider->setPageStep(1);
    slider->setTracking(false);
    auto* strip = new QWidget;
    strip->setToolTip("How closely the faces follow the scan");
    auto* row = new QHBoxLayout(strip);
    row->setContentsMargins(4, 2, 4, 2);
    row->addWidget(new QLabel("Simple"));
    row->addWidget(slider, 1);
    row->addWidget(new QLabel("Detailed"));
    strip->hide();

    auto follow = [=, &document] {
        const auto details = instructionsIn(document.edit().overrides, Instruction::Stage::Detail);
        const double usual = SegmentOptions().detail;
        const QSignalBlocker blocker(slider);
        slider->setValue(
            int(std::lround(steps * (details.empty() ? usual : details.back().choice.value.value_or(usual)))));
        strip->setVisible(document.scene()->outcome().scanned);
    };
    QObject::connect(&document, &Document::editChanged, strip, follow);
    QObject::connect(&document, &Document::sceneChanged, strip, follow);
    QObject::connect(slider, &QSlider::valueChanged, strip, [&workspace, &document](int value) {
        Style style = workspace.style();
        style.colouring = Colouring::Deviation;
        workspace.setStyle(style);
        document.instruct({Action::Detail, {}, double(value) / steps}, {}, "Set the detail");
    });
    return strip;
}

}  // namespace brepair::viewer
