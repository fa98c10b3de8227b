// A program that starts MPI itself, without threads, and then uses the library. Run it on two ranks.
#include <gtest/gtest.h>
#include <mpi.h>
#include <sys/mman.h>

#include "enskog/enskog.hpp"
#include "kernels/devices/ranks/ranks.hpp"

namespace enskog {
namespace {

Summary run_channel() {
  return Simulation(Case::parse(R"(
    units = "lattice"
    domain = { size = [200, 150], periodic = [true, false] }
    species = [{ diameter = 0 }]
    method.omega = 1
    run.steps = 3)"),
                    {"cpu", Precision::kDouble, 2})
      .run();
}

TEST(Host, ItsMessagesAreNotTakenForOursAndItsLackOfThreadsIsRespected) {
  const int other = Ranks::world().neighbor(1);
  int sent = 42;
  int received = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Irecv(&received, 1, MPI_INT, other, 0, MPI_COMM_WORLD, &request);
  processes::start();
  const Summary summary = run_channel();
  EXPECT_EQ(summary.ranks, 2);
  EXPECT_EQ(summary.threads, 1);
  MPI_Send(&sent, 1, MPI_INT, other, 0, MPI_COMM_WORLD);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  EXPECT_EQ(received, 42);
}

TEST(Host, AMessageMayPassTwoGibibytes) {
  constexpr Index kBytes = (Index{1} << 31) + 5;
  auto* bytes =
      static_cast<char*>(mmap(nullptr, kBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  ASSERT_NE(bytes, MAP_FAILED);
  madvise(bytes, kBytes, MADV_HUGEPAGE);
  const Ranks ranks = Ranks::world();
  const std::vector<Message> message{{ranks.neighbor(1), bytes, kBytes}};
  if (ranks.root()) bytes[kBytes / 2] = bytes[kBytes - 1] = 7;
  ranks.exchange(ranks.root() ? message : std::vector<Message>(),
                 ranks.root() ? std::vector<Message>() : message);
  EXPECT_EQ(bytes[kBytes / 2] + bytes[kBytes - 1], 14);
  munmap(bytes, kBytes);
}

TEST(Host, ItsRanksCanStayAlone) {
  processes::stay_alone();
  EXPECT_EQ(run_channel().ranks, 1);
}

}  // namespace
}  // namespace enskog

int main(int count, char** words) {
  MPI_Init(&count, &words);
  testing::InitGoogleTest(&count, words);
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
