// Saving a simulation, and going on from there bit for bit, on any number of ranks.
#pragma once

#include <undular/analysis/envelope.hpp>
#include <undular/io/write/checkpoint_format.hpp>
#include <undular/io/write/file.hpp>
#include <undular/io/write/slabs.hpp>
#include <undular/model/integrate.hpp>

namespace undular {
namespace detail {

/// Calls visit(name, number) for each number of a stepper's progress.
template <class Visit>
void for_each_number(Progress& progress, const Visit& visit) {
  visit("start_time", progress.start_time);
  visit("time", progress.time);
  visit("time_residue", progress.time_residue);
  visit("next_step", progress.next_step);
  visit("inverse_error_0", progress.inverse_errors[0]);
  visit("inverse_error_1", progress.inverse_errors[1]);
  visit("stable_step", progress.stable_step);
  visit("stable_step_age", progress.stable_step_age);
  visit("stable_step_life", progress.stable_step_life);
  visit("target_energy", progress.target_energy);
  visit("steps", progress.statistics.steps);
  visit("rejected_steps", progress.statistics.rejected_steps);
  visit("unrelaxed_steps", progress.statistics.unrelaxed_steps);
  visit("rhs_evaluations", progress.statistics.rhs_evaluations);
  visit("seconds", progress.statistics.seconds);
}

/// What must be the same for a checkpoint's arrays to mean the same.
template <class Real, class Space>
CheckpointNotes identity(const Medium<Real, Space>& medium) {
  const Grid& grid = medium.domain.grid;
  const auto describe = [](const Axis& axis) {
    return text(axis.nodes(), " nodes from ", exact(axis.lower()), " to ", exact(axis.upper()),
                axis.is_periodic() ? ", periodic" : ", walls");
  };
  const char* coastal = medium.is_dispersive ? "coastal" : "coastal without dispersion";
  return {{"grid along x", describe(grid.x())},
          {"grid along y", grid.dimensions() == 2
                               ? describe(grid.y()) + (grid.is_sphere() ? ", on a sphere" : "")
                               : "none"},
          {"equations", medium.coast           ? coastal
                        : medium.is_dispersive ? "sgn"
                                               : "shallow-water"},
          {"precision", sizeof(Real) == 8 ? "double" : "single"},
          {"still level", exact(medium.still_level)}};
}

/// What must be the same for its rates to hold. The first release stored none of it.
template <class Real, class Space>
CheckpointNotes physics_of(const Snapshot<Real, Space>& state) {
  const Medium<Real, Space>& medium = state.medium();
  CheckpointNotes physics{{"gravity", exact(medium.gravity)}, {"order", exact(medium.op.order)}};
  if (medium.coast || !medium.is_dispersive) return physics;
  const Reader<Real> read = state.reader();
  const double sum = exact_sums<1>(
      state.space(), state.grid(), KOKKOS_LAMBDA(int i, int j) {
        return Array<double, 1>{{read.is_land(i, j) ? 0 : read.site(i, j)[SgnFixed::lambda]}};
      })[0];
  physics["mean lambda"] = exact(sum / medium.wet_nodes);
  return physics;
}

/// Whether two settings are the same, but for the last digits of their numbers, in which two
/// machines may differ when they map the same survey.
inline bool same_setting(const std::string& a, const std::string& b) {
  std::istringstream first(a), second(b);
  for (std::string p, q; first >> p, second >> q, first || second; p.clear(), q.clear()) {
    const auto number = [](std::string_view word) {
      return parse<double>(word.substr(0, word.find_first_of(",;]")));
    };
    const auto x = number(p), y = number(q);
    if (p != q && !(x && y && std::abs(*x - *y) <= 1e-12 * std::abs(*x))) return false;
  }
  return true;
}

inline void require_unchanged(const std::string& file, const std::string& name,
                              const std::string& then, const std::string& now) {
  require(same_setting(then, now), file, ": the ", name, " changed since this checkpoint, from ",
          detail::excerpt(then), " to ", detail::excerpt(now),
          "; put it back, or start a new run.");
}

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

inline constexpr std::string_view note_prefix = "note ";

}  // namespace detail

/// Replaces `path` atomically, so a kill or a full disk leaves the last checkpoint whole.
/// Call it between runs of the simulation, on every rank.
template <class Real, class Space>
void save_checkpoint(const std::filesystem::path& path, Simulation<Real, Space>& simulation,
                     std::type_identity_t<Envelope<Real, Space>>* envelope = nullptr,
                     const CheckpointNotes& notes = {}) {
  const Snapshot<Real, Space> now = simulation.now();
  const auto& medium = now.medium();
  const Stepper<Real, Space>& stepper = simulation.stepper();
  detail::CheckpointHeader header{detail::identity(medium)};
  header.entries.merge(detail::physics_of(now));
  header.entries["damping"] = detail::exact(medium.damping);
  Progress progress = stepper.progress();
  progress.statistics.seconds = now.grid().ranks().max(progress.statistics.seconds);
  detail::for_each_number(
      progress, [&](const char* name, auto value) { header.entries[name] = detail::exact(value); });
  if (envelope != nullptr) {
    header.entries["envelope_first"] = detail::exact(envelope->span().first);
    header.entries["envelope_last"] = detail::exact(envelope->span().last);
  }
  for (const auto& [name, value] : notes)
    header.entries[detail::text(detail::note_prefix, name)] = value;
  const std::string head = header.serialised(medium.coast ? detail::coastal_checkpoint_format : 1);

  std::optional<detail::Replacement> replacement;
  std::optional<detail::OutputFile> file;
  detail::on_first_rank(now.grid().ranks(), [&] {
    file.emplace(replacement.emplace(path).draft(), O_WRONLY | O_CREAT | O_TRUNC).append(head);
  });
  const detail::OutputFile* out = file ? &*file : nullptr;
  detail::CheckpointBody body(now.grid(), std::ssize(head));
  body.write(now.space(), out, medium.sites(), 1);
  for (const auto* values : {&stepper.values(), &stepper.rates()}) {
    body.write<Real>(now.space(), out, {values->data(), medium.layout()}, medium.fields);
  }
  if (envelope != nullptr) {
    body.write<double>(now.space(), out, {envelope->storage().data, envelope->storage().layout},
                       envelope->storage().layout.fields);
  }
  const std::array checksum{body.checksum()};
  detail::on_first_rank(now.grid().ranks(), [&] {
    file->write(body.end(), std::as_bytes(std::span(checksum)));
    replacement->commit();
  });
}

/// Continues a new simulation of the same model from a checkpoint, and returns its notes.
/// It throws InputError, and changes nothing, for a damaged file or for another grid, bed,
/// equations, precision, gravity, λ or order.
template <class Real, class Space>
CheckpointNotes load_checkpoint(const std::filesystem::path& path,
                                Simulation<Real, Space>& simulation,
                                std::type_identity_t<Envelope<Real, Space>>* envelope = nullptr) {
  const Snapshot<Real, Space> now = simulation.now();
  const auto& medium = now.medium();
  const Grid& grid = now.grid();
  Stepper<Real, Space>& stepper = simulation.stepper();
  std::ifstream in;
  detail::CheckpointHeader header;
  Progress progress;
  typename Envelope<Real, Space>::Span span;
  int fields = 1 + 2 * medium.fields;
  grid.ranks().together([&] {
    in = detail::open_input(path, UINTMAX_MAX);
    header = detail::CheckpointHeader::read(in, path.string());
    for (const auto& [name, value] : detail::identity(medium))
      detail::require_unchanged(header.file, name, header[name], value);
    detail::for_each_number(progress, [&]<class Number>(const char* name, Number& value) {
      value = header.number<Number>(name);
      const auto size = static_cast<double>(value);
      if (std::is_integral_v<Number>
              ? size < 0 || size > 1e18
              : !std::isfinite(size) && name != std::string_view("target_energy")) {
        header.fail(detail::text(name, " is ", value));
      }
    });
    const bool has_envelope = header.entries.contains("envelope_first");
    detail::require(has_envelope || envelope == nullptr, header.file,
                    ": the checkpoint holds no envelope; load it without one.");
    if (has_envelope)
      span = {header.number<double>("envelope_first"), header.number<double>("envelope_last")};
    fields += has_envelope ? Envelope<Real, Space>::fields(medium.coast.has_value()) : 0;
    if (static_cast<std::int64_t>(std::filesystem::file_size(path)) !=
        header.bytes + 8 * (fields * grid.nodes() + 1))
      header.fail("it has the wrong length");
  });

  // A first pass checks everything, so that a refusal leaves the simulation as it was.
  const auto sites = detail::download(medium.domain.sites);
  std::string changed;
  detail::CheckpointBody check(grid, header.bytes);
  check.read(in, fields, [&, layout = medium.sites().layout](int field, int i, int j, double then) {
    if (field > 0 || !changed.empty()) return;
    const double depth = sites(layout.offset(0, i, j));
    if (std::abs(depth - then) <= 1e-9 + 4 * std::numeric_limits<Real>::epsilon() * std::abs(depth))
      return;
    const auto describe = [&](double value) {
      return value <= medium.land() ? "land" : detail::exact(value) + " m deep";
    };
    changed = detail::text(header.file, ": the bed changed since this checkpoint: at ",
                           detail::place_of_node(grid, i, j), " it was ", describe(then),
                           " and is ", describe(depth), "; put it back, or start a new run.");
  });
  std::uint64_t stored = 0;
  in.seekg(check.end()).read(reinterpret_cast<char*>(&stored), sizeof stored);
  const bool intact = check.checksum() == stored;
  const CheckpointNotes physics = detail::physics_of(now);
  grid.ranks().together([&] {
    if (!intact || !in) header.fail("its values fail their checksum");
    detail::require(changed.empty(), changed);
    for (const auto& [name, value] : physics) {
      if (header.entries.contains(name))
        detail::require_unchanged(header.file, name, header[name], value);
    }
  });

  detail::CheckpointBody body(grid, header.bytes);
  body.read(in, 1, [](auto...) {});
  const auto fill = [&]<class T>(detail::Block<T> block) {
    const Vector<T, Space> values(block.data, block.layout.size());
    const auto host = Kokkos::create_mirror_view(values);
    body.read(in, block.layout.fields, [&](int field, int i, int j, double value) {
      host(block.layout.offset(field, i, j)) = static_cast<T>(value);
    });
    Kokkos::deep_copy(values, host);
  };
  fill(detail::Block<Real>{stepper.values().data(), medium.layout()});
  fill(detail::Block<Real>{stepper.rates().data(), medium.layout()});
  if (envelope != nullptr) {
    fill(envelope->storage());
    envelope->span() = span;
  }
  simulation.resume(progress);
  if (!header.entries.contains("damping") || header["damping"] != detail::exact(medium.damping))
    stepper.system().rate(progress.time, stepper.values(), stepper.rates());

  CheckpointNotes notes;
  for (const auto& [name, value] : header.entries) {
    if (name.starts_with(detail::note_prefix))
      notes[name.substr(detail::note_prefix.size())] = value;
  }
  return notes;
}

}  // namespace undular
