// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnss_icd/dsp/workers.h"

#include <utility>

namespace gnss_icd {

Workers::~Workers() {
    {
        const std::lock_guard lock(mutex_);
        is_ending_ = true;
    }
    has_tasks_.notify_all();
    for (std::thread& helper : helpers_) helper.join();
}

void Workers::run(int count, int threads, const std::function<void(int)>& task) {
    while (static_cast<int>(helpers_.size()) < threads - 1) {
        helpers_.emplace_back([this] {
            std::unique_lock lock(mutex_);
            while (!is_ending_) {
                take_tasks(lock, false);
                has_tasks_.wait(lock, [this] { return next_ < count_ || is_ending_; });
            }
        });
    }
    std::unique_lock lock(mutex_);
    task_ = &task;
    count_ = unfinished_ = count;
    next_ = 0;
    for (int woken = 1; woken < threads; ++woken) has_tasks_.notify_one();
    take_tasks(lock, true);
    is_done_.wait(lock, [this] { return unfinished_ == 0; });
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Workers::take_tasks(std::unique_lock<std::mutex>& lock, bool is_owner) {
    while (next_ < count_) {
        const int number = is_owner ? next_++ : --count_;
        std::exception_ptr failure;
        lock.unlock();
        try {
            (*task_)(number);
        } catch (...) {
            failure = std::current_exception();
        }
        lock.lock();
        if (failure) failure_ = failure;
        if (--unfinished_ == 0) is_done_.notify_one();
    }
}

}  // namespace gnss_icd
