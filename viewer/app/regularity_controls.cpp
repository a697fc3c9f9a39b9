#include "viewer/app/regularity_controls.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QLineEdit>
#include <QSlider>
#include <QToolTip>

#include "viewer/app/conversions.h"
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

    QObject::connect(&document, &Document::editChanged, options, [=, &document] {
        const Edit& edit = document.edit();
        const QSignalBlocker blocker(eagerness);
        options->setEnabled(edit.converts());
        exact->setChecked(edit.options.beautify);
        eagerness->setEnabled(edit.options.beautify);
        eagerness->setValue(int(std::lround(edit.options.regularity * steps)));
    });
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

QWidget* makeValueEditor(Document& document, const Decision& regularity) {
    std::optional<double> value = regularity.chosen.value;
    for (const Choice& choice : regularity.alternatives)
        if (!value) value = choice.value;
    if (!value) return nullptr;
    auto* field = new QLineEdit(QString::number(*value, 'g', 9));
    field->setAccessibleName("Value");
    field->setToolTip("In mm or degrees; Enter imposes it");
    auto* editor = new QWidget;
    auto* row = new QHBoxLayout(editor);
    row->setContentsMargins({});
    row->addWidget(new QLabel("Value"));
    row->addWidget(field, 1);
    QObject::connect(field, &QLineEdit::returnPressed, &document, [&document, field, id = regularity.id] {
        bool isNumber = false;
        const double typed = field->text().replace(',', '.').toDouble(&isNumber);
        if (!isNumber || !std::isfinite(typed))
            return QToolTip::showText(field->mapToGlobal(field->rect().bottomLeft()), "Give a number, such as 5.5");
        const Choice choice{Action::Impose, {}, typed};
        document.overrule({id, choice, commandFor(id.kind, choice)});
    });
    return editor;
}

}  // namespace brepair::viewer
