#pragma once

#include <coroutine>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

namespace asymdpop::sharing {

using Done = std::monostate;

// A step of a protocol that waits for messages, as a coroutine. It begins when it is awaited or
// started, and ends if it is destroyed. What it throws goes to whoever resumed it.
template <typename Result = Done>
class [[nodiscard]] Task {
 public:
  struct promise_type {
    struct ResumeCaller : std::suspend_always {
      std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> done) noexcept {
        return done.promise().caller;
      }
    };

    Task get_return_object() { return Task(Handle::from_promise(*this)); }
    std::suspend_always initial_suspend() { return {}; }
    ResumeCaller final_suspend() noexcept { return {}; }
    void return_value(Result value) { result = std::move(value); }
    void unhandled_exception() { throw; }

    std::optional<Result> result;
    std::coroutine_handle<> caller = std::noop_coroutine();
  };

  Task(Task&& other) noexcept
      : handle_(std::exchange(other.handle_, nullptr)), has_started_(other.has_started_) {}
  Task& operator=(Task&&) = delete;
  ~Task() {
    if (handle_) handle_.destroy();
  }

  // Runs it until it first has to wait.
  void start() {
    if (!std::exchange(has_started_, true)) handle_.resume();
  }
  bool is_done() const { return handle_.promise().result.has_value(); }
  // Requires a task that is done.
  Result take_result() { return std::move(*handle_.promise().result); }

  bool await_ready() {
    start();
    return is_done();
  }
  void await_suspend(std::coroutine_handle<> caller) { handle_.promise().caller = caller; }
  Result await_resume() { return take_result(); }

 private:
  using Handle = std::coroutine_handle<promise_type>;

  explicit Task(Handle handle) : handle_(handle) {}

  Handle handle_;
  bool has_started_ = false;
};

// Runs the tasks side by side, so that they share their rounds.
template <typename Result>
Task<std::vector<Result>> together(std::vector<Task<Result>> tasks) {
  for (Task<Result>& task : tasks) task.start();
  std::vector<Result> results;
  results.reserve(tasks.size());
  for (Task<Result>& task : tasks) results.push_back(co_await std::move(task));
  co_return std::move(results);
}

}  // namespace asymdpop::sharing
