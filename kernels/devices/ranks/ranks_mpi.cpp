// A build with MPI. Its errors are fatal by default, which ends every rank.
#include <mpi.h>
#if __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <thread>

#include "kernels/devices/ranks/ranks.hpp"

namespace enskog {
namespace {

/// Carries only the last agreement, so that it cannot be taken for a collective still under way.
MPI_Comm ending = MPI_COMM_NULL;

std::atomic<bool> alone = false;

/// MPI counts in int, so a long run of bytes goes as whole blocks and a rest.
MPI_Datatype type_of(const Message& message) {
  constexpr Index kBlock = 1 << 30;
  MPI_Datatype block = MPI_DATATYPE_NULL;
  MPI_Datatype row = MPI_BYTE;
  MPI_Datatype rows = MPI_DATATYPE_NULL;
  const bool is_long = message.bytes > kBlock;
  if (is_long) {
    MPI_Type_contiguous(kBlock, MPI_BYTE, &block);
    const std::array counts{static_cast<int>(message.bytes / kBlock),
                            static_cast<int>(message.bytes % kBlock)};
    const std::array<MPI_Aint, 2> starts{0, counts[0] * kBlock};
    const std::array<MPI_Datatype, 2> types{block, MPI_BYTE};
    MPI_Type_create_struct(2, counts.data(), starts.data(), types.data(), &row);
  }
  MPI_Type_create_hvector(static_cast<int>(message.rows), is_long ? 1 : static_cast<int>(message.bytes),
                          message.stride, row, &rows);
  MPI_Type_commit(&rows);
  if (is_long) {
    MPI_Type_free(&row);
    MPI_Type_free(&block);
  }
  return rows;
}

bool running() {
  int started = 0;
  int finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  return started != 0 && finished == 0;
}

}  // namespace

Ranks Ranks::world() {
  if (alone || !running()) return {};
  static const Ranks all = [] {
    Ranks ranks;
    // A communicator of our own, so that no message can be taken for one of a host program's.
    MPI_Comm own = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &own);
    ranks.communicator_ = MPI_Comm_c2f(own);
    int level = 0;
    MPI_Query_thread(&level);
    ranks.allows_threads_ = level >= MPI_THREAD_FUNNELED;
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks.rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks.size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &ranks.rank_on_machine_);
    MPI_Comm_size(machine, &ranks.size_on_machine_);
    MPI_Comm_free(&machine);
    return ranks;
  }();
  return all;
}

void Ranks::start() {
  // Starting MPI takes longer than a small case does.
  const auto launchers = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"};
  if (std::none_of(launchers.begin(), launchers.end(), [](const char* name) { return std::getenv(name); }))
    return;
  if (running()) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_dup(MPI_COMM_WORLD, &ending);
  world();
}

void Ranks::stay_alone() { alone = true; }

bool Ranks::finish(int exit_status, const std::string& message) {
  if (ending == MPI_COMM_NULL) return true;
  const Ranks ranks = world();
  const int mine = message.empty() ? ranks.size() : ranks.rank();
  int reporter = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(&mine, &reporter, 1, MPI_INT, MPI_MIN, ending, &request);
  // Higher ranks wait longer, so that of several failed ranks only the first speaks.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(3) +
                        std::chrono::milliseconds(std::min(1500 * ranks.rank(), 6000 + 50 * ranks.rank()));
  for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
    if (!message.empty() && std::chrono::steady_clock::now() > deadline) {
      std::fprintf(stderr, "enskog: rank %d: %s\n", ranks.rank(), message.c_str());
      MPI_Abort(MPI_COMM_WORLD, exit_status);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  MPI_Comm_free(&ending);
  MPI_Finalize();
  return reporter == ranks.rank();
}

bool Ranks::cuda_aware() {
  if (const char* setting = std::getenv("ENSKOG_CUDA_AWARE_MPI")) return *setting == '1';
    // Before version 5, Open MPI only says how it was built, and its transport may still crash on GPU memory.
#if defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT && OMPI_MAJOR_VERSION >= 5
  return MPIX_Query_cuda_support() == 1;
#else
  return false;
#endif
}

void Ranks::sum(std::span<double> values) const {
  if (size_ == 1) return;
  // Added in rank order on every rank, so that all reach the same bits and so the same decisions.
  std::vector<double> all(values.size() * static_cast<std::size_t>(size_));
  const auto count = static_cast<int>(values.size());
  MPI_Allgather(values.data(), count, MPI_DOUBLE, all.data(), count, MPI_DOUBLE, MPI_Comm_f2c(communicator_));
  std::fill(values.begin(), values.end(), 0.0);
  for (std::size_t i = 0; i < all.size(); ++i) values[i % values.size()] += all[i];
}

void Ranks::max(std::span<double> values) const {
  if (size_ == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_MAX,
                MPI_Comm_f2c(communicator_));
}

double Ranks::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

double Ranks::max(double value) const {
  max(std::span(&value, 1));
  return value;
}

std::uint64_t Ranks::sum(std::uint64_t value) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, MPI_Comm_f2c(communicator_));
  return value;
}

std::string Ranks::broadcast(std::string text) const {
  if (size_ == 1) return text;
  auto length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, 0, MPI_Comm_f2c(communicator_));
  text.resize(static_cast<std::size_t>(length));
  MPI_Bcast(text.data(), length, MPI_CHAR, 0, MPI_Comm_f2c(communicator_));
  return text;
}

std::vector<Index> Ranks::gather(const std::vector<Index>& values) const {
  if (size_ == 1) return values;
  const auto mine = static_cast<int>(values.size());
  std::vector<int> counts(static_cast<std::size_t>(size_));
  MPI_Allgather(&mine, 1, MPI_INT, counts.data(), 1, MPI_INT, MPI_Comm_f2c(communicator_));
  std::vector<int> starts(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<Index> all(static_cast<std::size_t>(starts.back() + counts.back()));
  MPI_Allgatherv(values.data(), mine, MPI_INT64_T, all.data(), counts.data(), starts.data(), MPI_INT64_T,
                 MPI_Comm_f2c(communicator_));
  return all;
}

void Ranks::barrier() const {
  if (size_ > 1) MPI_Barrier(MPI_Comm_f2c(communicator_));
}

void Ranks::exchange(const std::vector<Message>& sends, const std::vector<Message>& receives) const {
  std::vector<MPI_Request> requests;
  const auto post = [&](const std::vector<Message>& messages, auto begin) {
    for (const Message& message : messages) {
      if (message.bytes * message.rows == 0) continue;
      MPI_Datatype type = type_of(message);
      begin(message.data, 1, type, message.peer, 0, MPI_Comm_f2c(communicator_), &requests.emplace_back());
      MPI_Type_free(&type);
    }
  };
  post(receives, MPI_Irecv);
  post(sends, MPI_Isend);
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

}  // namespace enskog
