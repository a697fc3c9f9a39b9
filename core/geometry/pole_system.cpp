#include "core/geometry/pole_system.h"

namespace brepair {

void BandSystem::add(Terms terms, const Vec3& value, double weight) {
    for (size_t i = 0; i < terms.size(); ++i) {
        const int column = terms[i].first;
        const double factor = weight * terms[i].second;
        for (size_t j = i; j < terms.size() && !factored_; ++j)
            band_(terms[j].first - column, column) += factor * terms[j].second;
        right_.row(column) += factor * Eigen::RowVector3d(value.X(), value.Y(), value.Z());
    }
}

/// Each column takes in those before it, four at a time, which loads and stores it a quarter as often.
bool BandSystem::factor() {
    const Eigen::Index rows = band_.rows();
    for (Eigen::Index i = 0; i < band_.cols(); ++i) {
        Eigen::Index back = std::min(i, rows - 1);
        auto part = [&](Eigen::Index k, Eigen::Index count) {
            return band_(k, i - k) * band_.col(i - k).segment(k, count);
        };
        for (; back >= 4; back -= 4) {
            const Eigen::Index count = rows - back;
            band_.col(i).head(count) -=
                part(back, count) + part(back - 1, count) + part(back - 2, count) + part(back - 3, count);
            for (Eigen::Index k = back - 3; k < back; ++k)
                for (Eigen::Index row = count; row < rows - k; ++row)
                    band_(row, i) -= band_(k, i - k) * band_(k + row, i - k);
        }
        for (; back > 0; --back) band_.col(i).head(rows - back) -= part(back, rows - back);
        if (!(band_(0, i) > 0)) return false;
        band_.col(i) /= std::sqrt(band_(0, i));
    }
    return true;
}

bool BandSystem::solve() {
    factored_ = factored_ || factor();
    if (!factored_) return false;
    const Eigen::Index size = band_.cols();
    auto below = [&](Eigen::Index i) { return std::min(band_.rows(), size - i) - 1; };
    solution_ = right_;
    right_.setZero();
    for (int k = 0; k < 3; ++k) {
        auto side = solution_.col(k);
        for (Eigen::Index i = 0; i < size; ++i) {
            side(i) /= band_(0, i);
            side.segment(i + 1, below(i)) -= side(i) * band_.col(i).segment(1, below(i));
        }
        for (Eigen::Index i = size - 1; i >= 0; --i)
            side(i) = (side(i) - band_.col(i).segment(1, below(i)).dot(side.segment(i + 1, below(i)))) / band_(0, i);
    }
    return true;
}

}  // namespace brepair
