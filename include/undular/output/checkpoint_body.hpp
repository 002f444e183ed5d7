// The arrays of a checkpoint.
#pragma once

#include <undular/output/checkpoint_format.hpp>
#include <undular/output/file.hpp>
#include <undular/output/slabs.hpp>

namespace undular::detail {

template <class T, class Space>
void copy_to_slab(const Space& space, Block<const T> from, int field, const Box& box,
                  const Field<double, Space>& slab) {
  for_each_node(
      space, "undular::slab", box,
      KOKKOS_LAMBDA(int i, int j) { slab(j - box.y.begin, i - box.x.begin) = from(field, i, j); });
}

/// The arrays after the header: whole fields of doubles, x fastest, then their checksum.
class CheckpointBody {
 public:
  CheckpointBody(const Grid& grid, std::int64_t start) : grid_(grid), start_(start) {}

  template <class T, class Space>
  void write(const Space& space, const OutputFile* file, Block<const T> block, int fields) {
    for (int field = 0; field < fields; ++field, ++done_) {
      stream_slabs<Space>(
          grid_,
          [&](const Box& box, const Field<double, Space>& slab) {
            copy_to_slab(space, block, field, box, slab);
          },
          [&](const Box& box, std::span<const double> values) {
            const bool whole_rows = box.x.size() == grid_.x().nodes();
            const std::size_t run = whole_rows ? values.size() : box.x.size();
            for (int j = box.y.begin; !values.empty(); ++j, values = values.subspan(run)) {
              file->write(add(values.first(run), box.x.begin, j), std::as_bytes(values.first(run)));
            }
          });
    }
  }

  /// Calls take(field, i, j, value) for this rank's nodes of the next fields.
  template <class Take>
  void read(std::istream& in, int fields, const Take& take) {
    const Box owned = grid_.owned();
    std::vector<double> row(owned.x.size());
    for (int field = 0; field < fields; ++field, ++done_) {
      for (int j = owned.y.begin; j < owned.y.end; ++j) {
        in.seekg(start_ + 8 * position(owned.x.begin, j));
        in.read(reinterpret_cast<char*>(row.data()), 8 * std::ssize(row));
        add(row, owned.x.begin, j);
        for (int i = owned.x.begin; i < owned.x.end; ++i) take(field, i, j, row[i - owned.x.begin]);
      }
    }
  }

  void skip(int fields) { done_ += fields; }
  std::int64_t end() const { return start_ + 8 * position(0, 0); }

  /// Over all ranks, in halves that doubles add exactly.
  std::uint64_t checksum() const {
    std::array halves{static_cast<double>(sum_ >> 32U), static_cast<double>(sum_ & 0xFFFFFFFFU)};
    grid_.ranks().sum(halves);
    return (static_cast<std::uint64_t>(halves[0]) << 32U) + static_cast<std::uint64_t>(halves[1]);
  }

 private:
  Index position(int i, int j) const {
    return done_ * grid_.nodes() + Index{j} * grid_.x().nodes() + i;
  }

  /// Adds values to the checksum, and returns their offset in the file.
  std::int64_t add(std::span<const double> values, int i, int j) {
    Index n = position(i, j);
    for (const double value : values)
      sum_ += checksum_term(n++, std::bit_cast<std::uint64_t>(value));
    return start_ + 8 * position(i, j);
  }

  Grid grid_;
  std::int64_t start_;
  Index done_ = 0;  // fields
  std::uint64_t sum_ = 0;
};

}  // namespace undular::detail
