// The line between a running kernel and the thread that waits for it.
#pragma once

#include <atomic>
#include <cstdint>
#include <stdexcept>

namespace aligncli {

// Counts a kernel's progress, and lets another thread cancel it.
class Monitor {
  public:
    Monitor() = default;
    // One that is cancelled with another, but keeps its count to itself.
    explicit Monitor(const Monitor* outer) : outer_(outer) {}

    // Kernels call this often, with the work done since the last call.
    void advance(uint64_t work) {
        done_.fetch_add(work, std::memory_order_relaxed);
        if (outer_->cancelled_.load(std::memory_order_relaxed))
            throw std::runtime_error("cancelled");
    }

    uint64_t done() const { return done_.load(std::memory_order_relaxed); }
    void cancel() { cancelled_.store(true, std::memory_order_relaxed); }

  private:
    const Monitor* outer_ = this;
    std::atomic<uint64_t> done_{0};
    std::atomic<bool> cancelled_{false};
};

}  // namespace aligncli
