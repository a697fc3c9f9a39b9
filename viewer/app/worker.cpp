#include "viewer/app/worker.h"

#include <Message_ProgressIndicator.hxx>
#include <Message_ProgressScope.hxx>

#include "core/geometry/errors.h"
#include "core/geometry/failure.h"
#include "viewer/app/conversions.h"

namespace brepair::viewer {
namespace {

class Indicator : public Message_ProgressIndicator {
public:
    using Report = std::function<void(double)>;
    Indicator(const std::atomic<bool>& stop, Report report) : stop_(stop), report_(std::move(report)) {}

private:
    Standard_Boolean UserBreak() override { return stop_; }

    void Show(const Message_ProgressScope& /*scope*/, Standard_Boolean /*force*/) override {
        const int percent = int(100 * GetPosition());
        if (percent == percent_) return;
        percent_ = percent;
        report_(GetPosition());
    }

    const std::atomic<bool>& stop_;
    Report report_;
    int percent_ = -1;
};

/// \returns why it failed; nothing if it finished or was cancelled.
std::optional<QString> attempt(const std::function<void()>& work) {
    try {
        work();
        return {};
    } catch (const Cancelled&) {
        return {};
    } catch (const std::bad_alloc&) {
        return "There is not enough memory.";
    } catch (const std::exception& error) {
        return textOf(error.what());
    } catch (const Standard_Failure& failure) {
        return "OpenCASCADE failed: " + textOf(describe(failure));
    }
}

}  // namespace

Worker::Worker(int lanes) { pool_.setMaxThreadCount(lanes); }

Worker::~Worker() {
    interrupt();
    pool_.waitForDone();
}

void Worker::submit(Task task) {
    interrupt();
    current_ = std::make_shared<std::atomic<bool>>(false);
    const Post post = [this, flag = current_](std::function<void()> function) {
        auto unlessDropped = [this, flag, function = std::move(function)] {
            if (current_ == flag) function();
        };
        QMetaObject::invokeMethod(this, std::move(unlessDropped), Qt::QueuedConnection);
    };
    pool_.start([this, post, flag = current_, task = std::move(task)] {
        const auto failure = attempt([&] {
            if (*flag) return;
            Indicator indicator(*flag, [&](double share) { post([this, share] { Q_EMIT progressed(share); }); });
            task(indicator.Start(), post);
        });
        post([this, failure] {
            current_.reset();
            if (failure) Q_EMIT failed(*failure);
            Q_EMIT busyChanged();
        });
    });
    Q_EMIT busyChanged();
}

void Worker::cancel() {
    if (!busy()) return;
    interrupt();
    current_.reset();
    Q_EMIT busyChanged();
}

void Worker::interrupt() {
    if (current_) *current_ = true;
}

}  // namespace brepair::viewer
