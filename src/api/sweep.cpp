// Runs the points of a sweep side by side, one thread for each job.
#include <fmt/format.h>

#include <atomic>
#include <future>

#include "case_data.hpp"
#include "devices.hpp"
#include "fields_file.hpp"
#include "memory_estimate.hpp"
#include "sweep_points.hpp"

namespace enskog {
namespace {

struct Job {
  const SweepPoint* point;
  Existing existing;
  double cost;
  double memory;
};

/// A run that diverged or got stuck would only do so again.
bool is_settled(const Json& outcome) {
  return outcome.is_object() && outcome.value("status", "") != "interrupted" &&
         outcome.value("status", "") != "failed";
}

std::vector<Job> missing_jobs(const std::vector<const SweepPoint*>& points, const Sweep& plan,
                              const Target& target) {
  std::vector<Job> jobs;
  for (const SweepPoint* point : points) {
    const bool other = point->holds_other_case();
    if (other && !plan.overwrite && exists(point->folder / kFieldsFile)) {
      throw InputError(point->folder.string() +
                       ": holds the result of a different case or precision; use --overwrite to replace it, "
                       "or another folder");
    }
    if (!point->description || (!plan.overwrite && is_settled(point->outcome()))) continue;
    const Problem& problem = point->description->data().problem;
    jobs.push_back({point, other || plan.overwrite ? Existing::kOverwrite : Existing::kResume,
                    static_cast<double>(problem.nodes()),
                    estimate_memory(problem, Layout(problem, {}), target).device});
  }
  // The longest first, so that no core is left with one at the end.
  std::ranges::stable_sort(jobs, std::greater(), &Job::cost);
  return jobs;
}

/// The options of each worker: one for each GPU, or a share of the cores, as far as memory allows.
std::vector<Options> workers_for(const std::vector<Job>& jobs, const Sweep& plan, const Options& options,
                                 const Target& target) {
  const bool pinned = options.device.find(':') != std::string::npos;
  const int cores = options.threads > 0 ? options.threads : available_cores();
  const int units = target.on_host() ? cores : pinned ? 1 : target.backend->count();
  int count = std::min<int>(plan.jobs > 0 ? plan.jobs : units, static_cast<int>(jobs.size()));
  if (plan.jobs == 0 && target.on_host() && count > 1) {
    count = static_cast<int>(
        std::clamp<double>(target.free / std::ranges::max(jobs, {}, &Job::memory).memory, 1, count));
  }
  std::vector<Options> workers(count, options);
  for (int i = 0; i < count; ++i) {
    workers[i].threads = std::max(1, cores / count);
    if (!target.on_host() && !pinned)
      workers[i].device = fmt::format("{}:{}", target.backend->name, i % units);
  }
  return workers;
}

void run_job(const Job& job, const Options& options, const Monitor& monitor) {
  try {
    job.point->forget_error();
    run(job.point->description.value(), job.point->folder, options, job.existing, monitor);
  } catch (const Error& error) {
    job.point->record_error(error.what());
  } catch (const std::bad_alloc&) {
    job.point->record_error("out of memory");
  }
}

void run_jobs(const std::vector<Job>& jobs, const std::vector<Options>& workers, const Monitor& monitor) {
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> done = 0;
  std::atomic<int> checkpoints_asked = 0;
  std::atomic<bool> stop = false;
  const auto work = [&](const Options& options) {
    Monitor own;
    own.poll = [&, served = 0]() mutable {
      if (stop) return Monitor::Request::kStop;
      const int asked = checkpoints_asked;
      return std::exchange(served, asked) != asked ? Monitor::Request::kCheckpoint : Monitor::Request::kNone;
    };
    for (std::size_t i = next++; i < jobs.size() && !stop; i = next++, ++done) run_job(jobs[i], options, own);
  };
  std::vector<std::future<void>> running(workers.size());
  std::ranges::transform(workers, running.begin(), [&](const Options& options) {
    return std::async(std::launch::async, work, options);
  });
  try {
    for (auto& worker : running) {
      while (worker.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
        const auto request = monitor.poll ? monitor.poll() : Monitor::Request::kNone;
        if (request == Monitor::Request::kStop) stop = true;
        if (request == Monitor::Request::kCheckpoint) ++checkpoints_asked;
        const std::size_t count = done;
        if (monitor.progress)
          monitor.progress({"sweep", double(count) / double(jobs.size()),
                            fmt::format("{} of {} points", count, jobs.size())});
      }
      worker.get();
    }
  } catch (...) {
    stop = true;
    throw;
  }
}

}  // namespace

Report sweep(const Case& description, const Sweep& plan, const Path& folder, const Options& options,
             const Monitor& monitor) {
  if (Ranks::world().size() > 1)
    throw InputError("a sweep does not run under MPI; start one process for each --shard I/N");
  const std::vector<SweepPoint> points = points_of(description, plan, folder, options.precision);
  const Target target = choose_target(options.device, options.precision == Precision::kSingle,
                                      options.threads, Layout(description.data().problem, {}));
  std::vector<const SweepPoint*> mine;
  for (std::size_t i = plan.shard % plan.shards; i < points.size(); i += plan.shards)
    mine.push_back(&points[i]);
  { const FolderLock writable(folder, true); }

  const std::vector<Job> jobs = missing_jobs(mine, plan, target);
  for (const SweepPoint* point : mine) {
    if (!point->description) point->record_error(point->error);
  }
  run_jobs(jobs, workers_for(jobs, plan, options, target), monitor);
  Report report = write_sweep_table(plan, points, folder);
  report.succeeded =
      std::ranges::all_of(mine, [](const SweepPoint* point) { return is_success(point->outcome()); });
  return report;
}

}  // namespace enskog
