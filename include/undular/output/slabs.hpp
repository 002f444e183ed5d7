#pragma once

#include <undular/grid/grid.hpp>
#include <undular/grid/layout.hpp>
#include <undular/grid/loops.hpp>

namespace undular::detail {

/// Streams a field to rank 0 a few rows at a time, so that no rank holds more than its own part.
/// fill(box, slab) writes slab(j, i) in the execution space, on the rank that owns `box`, and
/// take(box, values) gets those values on rank 0. If `take` throws, every rank does.
template <class Space, class Fill, class Take>
void stream_slabs(const Grid& grid, const Fill& fill, const Take& take) {
  constexpr int slab_values = 1 << 16;
  const Ranks& ranks = grid.ranks();
  std::exception_ptr error;
  Field<double, Space> slab;
  for (int owner = 0; owner < ranks.size(); ++owner) {
    if (ranks.rank() != 0 && ranks.rank() != owner) continue;
    const Box block = grid.owned(owner);
    const int rows = std::clamp(slab_values / block.x.size(), 1, block.y.size());
    slab = Field<double, Space>("undular::slab", rows, block.x.size());
    const auto host = Kokkos::create_mirror_view(slab);
    for (int j = block.y.begin; j < block.y.end; j += rows) {
      const Box box = overlap(block, {block.x, {j, j + rows}});
      const std::span values(host.data(), box.size());
      if (ranks.rank() == owner) {
        fill(box, slab);
        Kokkos::deep_copy(host, slab);
      }
      if (owner != 0) {
        Transport& transport = *ranks.transport();
        ranks.rank() == 0 ? transport.start_receive(std::as_writable_bytes(values), owner)
                          : transport.start_send(std::as_bytes(values), 0);
        transport.wait();
      }
      if (ranks.rank() != 0 || error) continue;
      try {
        take(box, std::span<const double>(values));
      } catch (...) {
        error = std::current_exception();
      }
    }
  }
  ranks.throw_together(error);
}

/// Runs `work` on rank 0. If it throws, every rank does.
template <class Work>
void on_first_rank(const Ranks& ranks, const Work& work) {
  ranks.together([&] {
    if (ranks.rank() == 0) work();
  });
}

}  // namespace undular::detail
