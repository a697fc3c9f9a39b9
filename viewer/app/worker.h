#pragma once

#include <Message_ProgressRange.hxx>

#include <QObject>
#include <QThreadPool>
#include <atomic>
#include <functional>
#include <memory>

namespace brepair::viewer {

/// Runs tasks off the thread of the user interface. A new task cancels the one before it.
class Worker : public QObject {
    Q_OBJECT

public:
    /// Runs a function on the thread of the user interface, unless the task has been cancelled by then.
    using Post = std::function<void(std::function<void()>)>;
    using Task = std::function<void(const Message_ProgressRange&, const Post&)>;

    /// \param lanes above 1, a task need not wait for cancelled ones that cannot stop.
    explicit Worker(int lanes = 1);
    ~Worker() override;

    void submit(Task task);
    /// Drops the task and whatever it has still to post.
    void cancel();
    /// Asks the task to stop, but lets it post if it finishes all the same: for work that cannot be taken back.
    void interrupt();

    bool busy() const { return current_ != nullptr; }

Q_SIGNALS:
    void busyChanged();
    void progressed(double share);
    void failed(const QString& message);

private:
    using Flag = std::shared_ptr<std::atomic<bool>>;

    QThreadPool pool_;
    Flag current_;  ///< Set to stop the task; null when idle.
};

}  // namespace brepair::viewer
