#include "tools/experiment/runner.h"

#include <algorithm>
#include <exception>
#include <mutex>
#include <thread>

#include "common/base/error.h"
#include "tools/experiment/medians.h"

namespace asymdpop {
namespace {

struct Task {
  const Point& point;
  std::uint64_t instance;
  const Series& series;

  RunKey key() const { return {point, instance, series}; }
};

std::string optimum_of(const Measurement& run) {
  return run.ending == Ending::optimal ? run.cost : "no solution";
}

class Runner {
 public:
  Runner(const Experiment& experiment, const RunnerOptions& options, Results& results)
      : experiment_(experiment), options_(options), results_(results) {
    for (const Point& point : experiment.points) {
      for (const std::uint64_t instance : point.instances) {
        for (const Series& series : experiment.series) {
          const Task task{point, instance, series};
          if (results.find(task.key()) == nullptr) tasks_.push_back(task);
        }
      }
    }
  }

  void run() {
    std::vector<std::jthread> workers;
    while (workers.size() < std::min<std::size_t>(options_.jobs, tasks_.size())) {
      workers.emplace_back([this] { work(); });
    }
    workers.clear();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void work() {
    const bool measures_disclosure = std::ranges::count(experiment_.plots, kEntropyLoss) > 0;
    try {
      while (const Task* task = take_task()) {
        const Measurement run = measure(task->point.make(task->instance), task->series,
                                        options_.budget, task->instance, measures_disclosure);
        const std::lock_guard lock(mutex_);
        check_against_others(*task, run);
        record(*task, run);
      }
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
    }
  }

  const Task* take_task() {
    const std::lock_guard lock(mutex_);
    while (!failure_ && next_ < tasks_.size()) {
      const Task& task = tasks_[next_++];
      const Point* hopeless = first_hopeless_point(task);
      if (hopeless == nullptr) return &task;
      record(task, {.note = "half of the runs at " + hopeless->label + " were over budget"});
    }
    return nullptr;
  }

  const Point* first_hopeless_point(const Task& task) const {
    if (!options_.skips_hopeless || !experiment_.is_sweep) return nullptr;
    for (const Point* point = experiment_.points.data(); point <= &task.point; ++point) {
      if (2 * medians_of(results_, *point, task.series).over_budget >= point->instances.size()) {
        return point;
      }
    }
    return nullptr;
  }

  void check_against_others(const Task& task, const Measurement& run) const {
    if (!run.has_answer()) return;
    for (const Series& series : experiment_.series) {
      const Measurement* other = results_.find({task.point, task.instance, series});
      if (other == nullptr || !other->has_answer() || optimum_of(*other) == optimum_of(run)) {
        continue;
      }
      throw failure(
          "{} finds {} but {} finds {}, in the experiment {} at point {}, instance {}; unless the "
          "CSV was edited, one of them has a bug",
          task.series.label, optimum_of(run), series.label, optimum_of(*other), experiment_.name,
          task.point.label, task.instance);
    }
  }

  void record(const Task& task, const Measurement& run) {
    results_.add(task.key(), run);
    ++done_;
    if (options_.on_progress) {
      options_.on_progress(static_cast<double>(done_) / static_cast<double>(tasks_.size()));
    }
  }

  const Experiment& experiment_;
  const RunnerOptions& options_;
  std::vector<Task> tasks_;

  std::mutex mutex_;  // It guards all that follows.
  Results& results_;
  std::size_t next_ = 0;
  std::size_t done_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

void run_missing(const Experiment& experiment, const RunnerOptions& options, Results& results) {
  Runner(experiment, options, results).run();
  results.sort_file(experiment);
}

}  // namespace asymdpop
