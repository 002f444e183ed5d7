#pragma once

#include <cstdlib>
#include <functional>
#include <undular/grid/layout.hpp>
#include <undular/grid/loops.hpp>
#include <vector>

namespace undular::detail {

/// The nodes that are needed to update a box.
using Reach = std::function<Box(const Box&)>;

/// The part of reach(owned) that a rank stores: an axis that is not split needs no copies.
inline Box stored_box(const Grid& grid, int rank, const Reach& reach) {
  const Box owned = grid.owned(rank);
  const Box needed = reach(owned);
  return {grid.is_split(0) ? needed.x : owned.x, grid.is_split(1) ? needed.y : owned.y};
}

template <class Real, class Space>
void copy_nodes(const Space& space, const Box& box, Block<const Real> from, Block<Real> to) {
  for_each_node(
      space, "undular::halo", box, KOKKOS_LAMBDA(int i, int j) {
        for (int field = 0; field < from.layout.fields; ++field)
          to(field, i, j) = from(field, i, j);
      });
}

/// Copies of other ranks' nodes around this rank's block, to any depth: what a rank needs is
/// intersected with what each other rank owns, so a halo may be deeper than a neighbour is wide.
template <class Real, class Space>
class Halo {
 public:
  Halo(const Space& space, const Grid& grid, const Layout& layout, const Reach& reach)
      : space_(space), ranks_(grid.ranks()), patch_(Patch<Real>::of(grid, nullptr, layout)) {
    const int me = ranks_.rank();
    const auto parts = frame(grid.owned(), stored_box(grid, me, reach));
    for (int part = 0; part < 4; ++part) {
      const Layout framed = Layout::of<Real>(parts[part], layout.fields);
      if (!parts[part].empty())
        frame_[part] = allocate<Real>(space, "undular::halo", framed.size());
      blocks_(part) = {frame_[part].data(), framed};
    }
    Kokkos::deep_copy(device_blocks_, blocks_);
    patch_.frame = device_blocks_.data();
    for (int peer = 0; peer < ranks_.size(); ++peer) {
      add_message(incoming_, peer, pieces(grid, me, peer, reach));
      add_message(outgoing_, peer, pieces(grid, peer, me, reach));
    }
  }

  /// Starts the exchange. The patch's own block can be read at once, and the rest after finish().
  Patch<Real> start(const Real* data) {
    patch_.centre.data = data;
    for (const Message& message : incoming_) {
      ranks_.transport()->start_receive(wire(message), message.peer);
    }
    for (const Message& message : outgoing_) {
      Real* next = message.buffer.data();
      for (const Piece& piece : message.pieces) {
        const Layout layout = packed(piece.at_owner);
        copy_nodes<Real>(space_, piece.at_owner, patch_.centre, {next, layout});
        next += layout.size();
      }
      if (staged()) Kokkos::deep_copy(space_, message.host, message.buffer);
      space_.fence();
      ranks_.transport()->start_send(wire(message), message.peer);
    }
    return patch_;
  }

  void finish() {
    if (ranks_.size() > 1) ranks_.transport()->wait();
    for (const Message& message : incoming_) {
      if (staged()) Kokkos::deep_copy(space_, message.buffer, message.host);
      const Real* next = message.buffer.data();
      for (const Piece& piece : message.pieces) {
        const Layout layout = packed(piece.at_reader);
        copy_nodes<Real>(space_, piece.at_reader, {next, layout},
                         {frame_[piece.part].data(), blocks_(piece.part).layout});
        next += layout.size();
      }
    }
    if (!incoming_.empty()) space_.fence();  // the next exchange reuses the buffers
  }

  Patch<Real> exchange(const Real* data) {
    start(data);
    finish();
    return patch_;
  }

 private:
  /// The same nodes, as their owner and their reader number them; these differ by whole periods.
  struct Piece {
    Box at_owner, at_reader;
    int part;
  };
  struct Message {
    int peer;
    std::vector<Piece> pieces;
    Vector<Real, Space> buffer;
    Mirror<Vector<Real, Space>> host;
  };

  static std::vector<int> shifts(const Axis& axis, const Range& needed) {
    const int n = axis.nodes();
    std::vector<int> result;
    for (int shift = needed.begin - wrap(needed.begin, n); shift < needed.end; shift += n) {
      result.push_back(shift);
    }
    return result;
  }

  static std::vector<Piece> pieces(const Grid& grid, int reader, int owner, const Reach& reach) {
    const auto parts = frame(grid.owned(reader), stored_box(grid, reader, reach));
    const Box owned = grid.owned(owner);
    std::vector<Piece> result;
    for (int part = 0; part < 4; ++part) {
      for (const int dy : shifts(grid.y(), parts[part].y)) {
        for (const int dx : shifts(grid.x(), parts[part].x)) {
          const Box box = overlap(parts[part], {owned.x.shifted(dx), owned.y.shifted(dy)});
          if (!box.empty()) result.push_back({{box.x.shifted(-dx), box.y.shifted(-dy)}, box, part});
        }
      }
    }
    return result;
  }

  void add_message(std::vector<Message>& messages, int peer, std::vector<Piece> pieces) const {
    if (pieces.empty()) return;
    Index size = 0;
    for (const Piece& piece : pieces) size += packed(piece.at_owner).size();
    const auto buffer = allocate<Real>(space_, "undular::message", size);
    messages.push_back({peer, std::move(pieces), buffer, Kokkos::create_mirror_view(buffer)});
  }

  Layout packed(const Box& box) const { return {box, patch_.centre.layout.fields, box.x.size()}; }

  bool staged() const { return !on_host<Space> && !ranks_.transport()->reads_device_memory(); }

  std::span<std::byte> wire(const Message& message) const {
    Real* data = staged() ? message.host.data() : message.buffer.data();
    return std::as_writable_bytes(std::span(data, message.buffer.size()));
  }

  Space space_;
  Ranks ranks_;
  Patch<Real> patch_;
  std::array<Vector<Real, Space>, 4> frame_;
  Vector<Block<const Real>, Space> device_blocks_{"undular::halo", 4};
  Mirror<Vector<Block<const Real>, Space>> blocks_ = Kokkos::create_mirror_view(device_blocks_);
  std::vector<Message> incoming_;
  std::vector<Message> outgoing_;
};

}  // namespace undular::detail
