// Parallel loops and sums over indices and nodes. On the host they run in fixed chunks, so that
// inner loops vectorise and a sum does not depend on the number of threads.
#pragma once

#include <undular/grid/box.hpp>
#include <undular/support/float_mode.hpp>

namespace undular::detail {

/// N sums, as Kokkos reduces them.
template <int N>
struct Totals {
  double value[N] = {};

  KOKKOS_INLINE_FUNCTION double& operator[](int n) { return value[n]; }
  KOKKOS_INLINE_FUNCTION const double& operator[](int n) const { return value[n]; }
  KOKKOS_INLINE_FUNCTION void operator+=(const Totals& other) {
    for (int n = 0; n < N; ++n) value[n] += other.value[n];
  }
#if KOKKOS_VERSION < 30700
  KOKKOS_INLINE_FUNCTION void operator+=(const volatile Totals& other) volatile {
    for (int n = 0; n < N; ++n) value[n] = value[n] + other.value[n];
  }
#endif
};

/// Without the bound on a block's threads, HIP would allow each thread only 64 registers. Without
/// the hint, Kokkos would pass a kernel of 512 bytes or more through constant memory, and wait on
/// the host for the kernel before it.
template <class Space>
using Indices = Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>, Kokkos::LaunchBounds<256, 1>,
                                    Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>;

/// Calls body(task) for each task on host threads. Labels of up to 15 characters allocate nothing.
template <class Space, class Body>
void for_each_task(const Space& space, const char* label, int tasks, const Body& body) {
  const auto guarded = [&body](Index task) {
    const FlushSubnormals flush;
    body(static_cast<int>(task));
  };
  if (tasks == 1) {
    guarded(0);
    return;
  }
  Kokkos::parallel_for(label, Indices<Space>(space, 0, tasks, Kokkos::ChunkSize(1)), guarded);
  space.fence();
}

inline constexpr int max_chunks = 256;

inline int chunk_count(Index size) {
  return static_cast<int>(smaller<Index>(1 + size / 8192, max_chunks));
}

/// Calls row(columns, j) for the nodes of chunk `chunk` of a box.
template <class Row>
void for_rows_of_chunk(const Box& box, int chunk, int chunks, const Row& row) {
  const Index width = box.x.size();
  const Index last = box.size() * (chunk + 1) / chunks;
  for (Index n = box.size() * chunk / chunks; n < last;) {
    const int first = box.x.begin + static_cast<int>(n % width);
    const int count = static_cast<int>(smaller<Index>(box.x.end - first, last - n));
    row(Range{first, first + count}, box.y.begin + static_cast<int>(n / width));
    n += count;
  }
}

/// Turns a device thread's index into a node, with neighbouring threads along x.
template <class Body, class... Result>
struct AtNode {
  Box box;
  Body body;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index n, Result&... result) const {
    const Index row = n / box.x.size();
    body(box.x.begin + static_cast<int>(n - row * box.x.size()),
         box.y.begin + static_cast<int>(row), result...);
  }
};

/// Calls body(n) for n = 0, ..., size - 1.
template <class Space, class Body>
void for_each_index(const Space& space, const char* label, Index size, const Body& body) {
  if constexpr (on_host<Space>) {
    const int chunks = chunk_count(size);
    for_each_task(space, label, chunks, [&](int chunk) {
      const Body local = body;  // NOLINT(performance-*): no store can alias a local copy
      const Index last = size * (chunk + 1) / chunks;
      UNDULAR_INDEPENDENT
      for (Index n = size * chunk / chunks; n < last; ++n) local(n);
    });
  } else {
    Kokkos::parallel_for(label, Indices<Space>(space, 0, size), body);
  }
}

/// Calls body(i, j) for each node of a box. Each call does the work of `cost` nodes.
template <class Space, class Body>
void for_each_node(const Space& space, const char* label, const Box& box, const Body& body,
                   [[maybe_unused]] int cost = 1) {
  if constexpr (on_host<Space>) {
    const int chunks = chunk_count(box.size() * cost);
    for_each_task(space, label, chunks, [&](int chunk) {
      const Body local = body;  // NOLINT(performance-*)
      for_rows_of_chunk(box, chunk, chunks, [&local](Range columns, int j) {
        UNDULAR_INDEPENDENT
        for (int i = columns.begin; i < columns.end; ++i) local(i, j);
      });
    });
  } else {
    Kokkos::parallel_for(label, Indices<Space>(space, 0, box.size()), AtNode<Body>{box, body});
  }
}

/// On the host: folds body(i, j, result) over each row, then joins rows and chunks in order.
template <class Result, class Space, class Body, class Join>
Result fold_nodes(const Space& space, const char* label, const Box& box, Result empty,
                  const Body& body, const Join& join) {
  Array<Result, max_chunks> parts;
  const int chunks = chunk_count(box.size());
  for_each_task(space, label, chunks, [&](int chunk) {
    Result part = empty;
    for_rows_of_chunk(box, chunk, chunks, [&](Range columns, int j) {
      Result row = empty;
      for (int i = columns.begin; i < columns.end; ++i) body(i, j, row);
      join(part, row);
    });
    parts[chunk] = part;
  });
  for (int chunk = 0; chunk < chunks; ++chunk) join(empty, parts[chunk]);
  return empty;
}

/// What body(i, j, sum) adds up over a box. `Sum` is double or Totals<N>.
template <class Sum, class Space, class Body>
Sum sum_over_nodes(const Space& space, const char* label, const Box& box, const Body& body) {
  Sum sum{};
  if constexpr (on_host<Space>) {
    sum = fold_nodes(space, label, box, sum, body, [](Sum& a, const Sum& b) { a += b; });
  } else {
    Kokkos::parallel_reduce(label, Indices<Space>(space, 0, box.size()),
                            AtNode<Body, Sum>{box, body}, Kokkos::Sum<Sum>(sum));
  }
  return sum;
}

/// The largest value to which body(i, j, largest) raises `largest` over a box.
template <class Space, class Body>
double max_over_nodes(const Space& space, const char* label, const Box& box, const Body& body) {
  double largest = Kokkos::reduction_identity<double>::max();
  if constexpr (on_host<Space>) {
    largest =
        fold_nodes(space, label, box, largest, body, [](double& a, double b) { a = larger(a, b); });
  } else {
    Kokkos::parallel_reduce(label, Indices<Space>(space, 0, box.size()),
                            AtNode<Body, double>{box, body}, Kokkos::Max<double>(largest));
  }
  return largest;
}

}  // namespace undular::detail

template <int N>
struct Kokkos::reduction_identity<undular::detail::Totals<N>> {
  KOKKOS_FORCEINLINE_FUNCTION static undular::detail::Totals<N> sum() { return {}; }
};
