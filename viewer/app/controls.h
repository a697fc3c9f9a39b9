#pragma once

#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <functional>

/// The parts that the details panel is made of.
namespace brepair::viewer {

/// A title, a text, fields and buttons, from the top down.
class Sheet : public QWidget {
public:
    explicit Sheet(const QString& title, const QString& text = {});

    QLabel* addText(const QString& text);
    /// Enter gives `take` the number, which is above 0. With no `take` it is only shown.
    QLineEdit* addField(const QString& name, const QString& value, const QString& unit,
                        const std::function<void(double)>& take);
    /// Buttons that follow each other share rows.
    QPushButton* addButton(const QString& text, const std::function<void()>& work, int perRow = 2);
    void addWidget(QWidget* widget);

private:
    QVBoxLayout* column_;
    QFormLayout* fields_ = nullptr;
    QGridLayout* buttons_ = nullptr;
    int perRow_ = 0;
};

}  // namespace brepair::viewer
