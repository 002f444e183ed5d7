// Runs over MPI: Grid(x, y, mpi(MPI_COMM_WORLD)), and nothing else changes.
// Needs the `mpi` component. The caller initializes MPI, with at least MPI_THREAD_FUNNELED.
#pragma once

#include <mpi.h>

#include <algorithm>
#include <undular/grid/ranks.hpp>
#include <vector>

#if defined(OPEN_MPI) && __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

namespace undular {

/// Whether this MPI says that it can send from GPU memory. Only Open MPI tells.
inline bool mpi_is_device_aware() {
#if defined(__CUDACC__) && defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT
  return MPIX_Query_cuda_support() == 1;
#elif defined(__HIPCC__) && defined(MPIX_ROCM_AWARE_SUPPORT) && MPIX_ROCM_AWARE_SUPPORT
  return MPIX_Query_rocm_support() == 1;
#else
  return false;
#endif
}

namespace detail {

class MpiTransport final : public Transport {
 public:
  MpiTransport(MPI_Comm communicator, bool device_aware) : device_aware_(device_aware) {
    int started = 0;
    MPI_Initialized(&started);
    require(started != 0, "MPI is not initialized; call MPI_Init_thread first.");
    require(communicator != MPI_COMM_NULL,
            "The communicator is MPI_COMM_NULL; give one that holds this rank.");
    MPI_Comm_dup(communicator, &communicator_);  // so that the caller's messages never meet ours
    MPI_Comm_set_errhandler(communicator_, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(communicator_, &rank_);
    MPI_Comm_size(communicator_, &size_);
    requests_.reserve(64);
  }
  ~MpiTransport() override {
    int ended = 0;
    MPI_Finalized(&ended);
    if (ended == 0) MPI_Comm_free(&communicator_);
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  bool reads_device_memory() const override { return device_aware_; }

  void reduce(std::span<double> values, Reduction reduction) override {
    in_pieces(values, [&](double* data, int count) {
      MPI_Allreduce(MPI_IN_PLACE, data, count, MPI_DOUBLE,
                    reduction == Reduction::sum ? MPI_SUM : MPI_MAX, communicator_);
    });
  }

  void broadcast(std::span<std::byte> bytes, int root) override {
    in_pieces(bytes, [&](std::byte* data, int count) {
      MPI_Bcast(data, count, MPI_BYTE, root, communicator_);
    });
  }

  void start_send(std::span<const std::byte> bytes, int to) override {
    in_pieces(bytes, [&](const std::byte* data, int count) {
      MPI_Isend(data, count, MPI_BYTE, to, 0, communicator_, &requests_.emplace_back());
    });
  }

  void start_receive(std::span<std::byte> bytes, int from) override {
    in_pieces(bytes, [&](std::byte* data, int count) {
      MPI_Irecv(data, count, MPI_BYTE, from, 0, communicator_, &requests_.emplace_back());
    });
  }

  void wait() override {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

 private:
  /// MPI counts in int.
  template <class T, class Call>
  static void in_pieces(std::span<T> values, const Call& call) {
    constexpr std::size_t most = std::size_t{1} << 27;
    for (std::size_t first = 0; first < values.size(); first += most) {
      call(values.data() + first, static_cast<int>(std::min(most, values.size() - first)));
    }
  }

  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  bool device_aware_;
  std::vector<MPI_Request> requests_;
};

}  // namespace detail

/// The ranks of a communicator. Halos on a GPU pass through the host unless `device_aware`.
inline Ranks mpi(MPI_Comm communicator, bool device_aware = mpi_is_device_aware()) {
  return Ranks(std::make_shared<detail::MpiTransport>(communicator, device_aware));
}

}  // namespace undular
