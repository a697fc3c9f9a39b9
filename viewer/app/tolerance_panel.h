#pragma once

#include <QWidget>

#include "viewer/app/document.h"

class QCheckBox;
class QComboBox;
class QLineEdit;

namespace brepair::viewer {

/// How many gaps there are of each width, on a scale of decades, with the tolerance as a line that can be dragged.
class GapHistogram : public QWidget {
    Q_OBJECT

public:
    GapHistogram();

    /// \param gaps ascending, in mm.
    void display(const std::vector<double>& gaps, double tolerance);
    double xOf(double length) const;

Q_SIGNALS:
    void chosen(double tolerance);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    QRectF plot() const;

    std::vector<int> bins_;
    int lowDecade_ = -4;
    int highDecade_ = 0;
    double tolerance_ = 0;
};

class TolerancePanel : public QWidget {
    Q_OBJECT

public:
    explicit TolerancePanel(Document& document, QWidget* parent = nullptr);

private:
    void follow();
    void choose(std::optional<double> tolerance);
    void chooseMaxDeviation();
    void chooseUnite(int index);

    Document& document_;
    QLineEdit* value_;
    QCheckBox* estimated_;
    GapHistogram* histogram_;
    QLineEdit* maxDeviation_;
    QComboBox* unite_;
};

}  // namespace brepair::viewer
