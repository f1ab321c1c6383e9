// Runs the blocks of one table on several threads. Each block starts on its first edges while the
// block above is still making the rest.
#pragma once

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace aligncli {

// The edges that one block hands to the next, in order.
template <class Edge>
class Relay {
  public:
    void open(std::vector<Edge> edges = {}) {
        edges_ = std::move(edges);
        is_closed_ = false;
    }

    void push(Edge edge) {
        const std::lock_guard lock(mutex_);
        edges_.push_back(std::move(edge));
        changed_.notify_one();
    }

    void close() {
        const std::lock_guard lock(mutex_);
        is_closed_ = true;
        changed_.notify_one();
    }

    // Waits for an edge and copies it. Returns false if there will be none with that number.
    bool read(size_t index, Edge& edge) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return is_closed_ || index < edges_.size(); });
        if (index >= edges_.size()) return false;
        edge = edges_[index];
        return true;
    }

    // Waits until the block above is done. What a block does after this call therefore happens in
    // the order of the blocks, and never at the same time.
    std::vector<Edge> take() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return is_closed_; });
        return std::exchange(edges_, {});
    }

  private:
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Edge> edges_;
    bool is_closed_ = false;
};

// Calls `fill(thread, block, above, below)` for the blocks from `first` to `end`. The first block
// gets `top` as the edges above it. An exception in any thread is thrown again here.
template <class Edge, class Fill>
void run_pipeline(size_t first, size_t end, std::vector<Edge> top, size_t threads, Fill fill) {
    std::vector<Relay<Edge>> relays(threads + 1);
    const auto above = [&](size_t block) -> Relay<Edge>& { return relays[block % relays.size()]; };
    above(first).open(std::move(top));
    above(first).close();
    std::mutex mutex;
    std::exception_ptr failure;
    size_t next = first;
    const auto work = [&](size_t thread) {
        for (std::unique_lock lock(mutex); next < end && !failure; lock.lock()) {
            const size_t block = next++;
            above(block + 1).open();
            lock.unlock();
            try {
                fill(thread, block, above(block), above(block + 1));
            } catch (...) {
                const std::lock_guard guard(mutex);
                if (!failure) failure = std::current_exception();
            }
            above(block).take();
            above(block + 1).close();
        }
    };
    std::vector<std::thread> others;
    others.reserve(threads - 1);
    try {
        while (others.size() + 1 < std::min(threads, end - first)) {
            others.emplace_back(work, others.size() + 1);
        }
    } catch (const std::system_error&) {
        // The threads that the system has granted do all the work.
    }
    work(0);
    for (std::thread& other : others) other.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace aligncli
