#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <memory>
#include <span>
#include <string>
#include <undular/support/error.hpp>
#include <utility>

namespace undular {
namespace detail {

/// The little that the library asks of MPI, so that the core does not depend on it.
class Transport {
 public:
  enum class Reduction { sum, max };

  virtual ~Transport() = default;
  virtual int rank() const = 0;
  virtual int size() const = 0;
  virtual bool reads_device_memory() const = 0;
  virtual void reduce(std::span<double> values, Reduction reduction) = 0;
  virtual void broadcast(std::span<std::byte> bytes, int root) = 0;
  /// Messages between two ranks arrive in the order they were started; wait() ends them all.
  virtual void start_send(std::span<const std::byte> bytes, int to) = 0;
  virtual void start_receive(std::span<std::byte> bytes, int from) = 0;
  virtual void wait() = 0;
};

}  // namespace detail

/// The processes that share a grid: one by default, or those of mpi(communicator).
/// Every rank must make each call, apart from rank() and size().
class Ranks {
 public:
  Ranks() = default;
  explicit Ranks(std::shared_ptr<detail::Transport> transport)
      : transport_(transport->size() > 1 ? std::move(transport) : nullptr) {}

  /// This process's number, from 0, and how many there are.
  int rank() const { return transport_ ? transport_->rank() : 0; }
  int size() const { return transport_ ? transport_->size() : 1; }

  /// Replaces each value by its sum over the ranks.
  void sum(std::span<double> values) const {
    if (transport_) transport_->reduce(values, detail::Transport::Reduction::sum);
  }
  double sum(double value) const {
    sum({&value, 1});
    return value;
  }

  /// Replaces each value by its largest over the ranks.
  void max(std::span<double> values) const {
    if (transport_) transport_->reduce(values, detail::Transport::Reduction::max);
  }
  double max(double value) const {
    max({&value, 1});
    return value;
  }
  double min(double value) const { return -max(-value); }

  /// Gives every rank the string or vector that `root` holds.
  template <class Container>
  void broadcast(Container& values, int root = 0) const {
    if (!transport_) return;
    std::size_t count = values.size();
    transport_->broadcast(std::as_writable_bytes(std::span(&count, 1)), root);
    values.resize(count);
    transport_->broadcast(std::as_writable_bytes(std::span(values.data(), count)), root);
  }

  /// Runs `work`, which must not communicate. If it throws on any rank, every rank throws.
  template <class Work>
  void together(const Work& work) const {
    std::exception_ptr error;
    try {
      work();
    } catch (...) {
      error = std::current_exception();
    }
    throw_together(error);
  }

  /// If any rank brings an error, every rank throws that of the lowest such rank.
  void throw_together(const std::exception_ptr& error) const {
    const int first = static_cast<int>(min(error ? rank() : size()));
    if (first == size()) return;
    std::string message = error ? encode(error) : "";
    broadcast(message, first);
    if (first == rank()) std::rethrow_exception(error);
    if (message.front() == 'i') throw InputError(message.substr(1));
    if (message.front() == 'o') throw OutputError(message.substr(1));
    if (message.front() == 'c') throw ConvergenceError(message.substr(1));
    if (message.front() != 'r') throw Error(message.substr(1));
    Failure failure;
    std::memcpy(&failure, &message[1], sizeof failure);
    throw RunError(message.substr(1 + sizeof failure), failure);
  }

  /// Null on a single process.
  detail::Transport* transport() const { return transport_.get(); }

 private:
  /// A letter for the type, then the message.
  static std::string encode(const std::exception_ptr& error) {
    try {
      std::rethrow_exception(error);
    } catch (const InputError& caught) {
      return detail::text('i', caught.what());
    } catch (const OutputError& caught) {
      return detail::text('o', caught.what());
    } catch (const ConvergenceError& caught) {
      return detail::text('c', caught.what());
    } catch (const RunError& caught) {
      return 'r' + std::string(reinterpret_cast<const char*>(&caught.failure()), sizeof(Failure)) +
             caught.what();
    } catch (const std::exception& caught) {
      return detail::text('e', caught.what());
    } catch (...) {
      return "eAnother rank threw an exception of an unknown type.";
    }
  }

  std::shared_ptr<detail::Transport> transport_;
};

/// How many ranks the launcher says share this machine; 1 if it does not say.
inline int ranks_on_this_machine() {
  for (const char* name : {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"}) {
    if (const char* value = std::getenv(name)) return std::max(1, std::atoi(value));
  }
  return 1;
}

}  // namespace undular
