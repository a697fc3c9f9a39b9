#include "viewer/app/controls.h"

#include <QToolTip>
#include <cmath>

namespace brepair::viewer {

Sheet::Sheet(const QString& title, const QString& text) : column_(new QVBoxLayout) {
    auto* layout = new QVBoxLayout(this);
    layout->addLayout(column_);
    layout->addStretch();
    column_->setSpacing(5);
    QLabel* heading = addText(title);
    heading->setAccessibleName("Title");
    QFont bold = font();
    bold.setBold(true);
    heading->setFont(bold);
    if (!text.isEmpty()) addText(text);
}

void Sheet::addWidget(QWidget* widget) {
    column_->addWidget(widget);
    fields_ = nullptr;
    buttons_ = nullptr;
}

QLabel* Sheet::addText(const QString& text) {
    auto* label = new QLabel(text);
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(true);
    addWidget(label);
    return label;
}

QLineEdit* Sheet::addField(const QString& name, const QString& value, const QString& unit,
                           const std::function<void(double)>& take) {
    if (fields_ == nullptr) {
        fields_ = new QFormLayout;
        column_->addLayout(fields_);
    }
    buttons_ = nullptr;
    auto* field = new QLineEdit(value);
    field->setAccessibleName(name);
    field->setAlignment(Qt::AlignRight);
    field->setReadOnly(!take);
    field->setFrame(bool(take));
    auto* units = new QLabel(unit);
    units->setMinimumWidth(fontMetrics().horizontalAdvance("mm"));
    auto* row = new QHBoxLayout;
    row->addWidget(field, 1);
    row->addWidget(units);
    fields_->addRow(name, row);
    if (!take) return field;
    connect(field, &QLineEdit::returnPressed, this, [field, take] {
        const double typed = field->text().replace(',', '.').toDouble();
        if (std::isfinite(typed) && typed > 0) return take(typed);
        QToolTip::showText(field->mapToGlobal(field->rect().bottomLeft()), "Give a number above 0, such as 5.5");
    });
    return field;
}

QPushButton* Sheet::addButton(const QString& text, const std::function<void()>& work, int perRow) {
    if (std::exchange(perRow_, perRow) != perRow || buttons_ == nullptr) {
        buttons_ = new QGridLayout;
        buttons_->setSpacing(4);
        for (int column = 0; column < perRow; ++column) buttons_->setColumnStretch(column, 1);
        column_->addLayout(buttons_);
    }
    fields_ = nullptr;
    auto* button = new QPushButton(text);
    if (work) connect(button, &QPushButton::clicked, this, work);
    buttons_->addWidget(button, buttons_->count() / perRow, buttons_->count() % perRow);
    return button;
}

}  // namespace brepair::viewer
