// SPDX-License-Identifier: GPL-3.0-or-later
// Threads that help their owner through lists of short tasks.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gnss_icd {

// OpenMP's threads would spin between two lists, on cores that the other blocks need. These sleep,
// and the owner never waits for one that has not begun a task.
class Workers {
public:
    Workers() = default;
    ~Workers();
    Workers(const Workers&) = delete;

    // Calls task(0) to task(count - 1) on up to `threads` threads, of which the caller's is one.
    // It begins at the front and the others at the back, so most tasks stay on one core.
    void run(int count, int threads, const std::function<void(int)>& task);

private:
    void take_tasks(std::unique_lock<std::mutex>& lock, bool is_owner);

    std::vector<std::thread> helpers_;
    std::mutex mutex_;
    std::condition_variable has_tasks_;
    std::condition_variable is_done_;
    const std::function<void(int)>* task_ = nullptr;
    int count_ = 0;
    int next_ = 0;
    int unfinished_ = 0;
    std::exception_ptr failure_;
    bool is_ending_ = false;
};

}  // namespace gnss_icd
