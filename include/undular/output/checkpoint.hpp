// Saving a simulation, and going on from there bit for bit, on any number of ranks.
#pragma once

#include <undular/analysis/envelope.hpp>
#include <undular/model/integrate.hpp>
#include <undular/output/checkpoint_body.hpp>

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
  return {{"grid along x", describe(grid.x())},
          {"grid along y", grid.dimensions() == 2
                               ? describe(grid.y()) + (grid.is_sphere() ? ", on a sphere" : "")
                               : "none"},
          {"equations", medium.traits.name},
          {"precision", sizeof(Real) == 8 ? "double" : "single"},
          {"still level", exact(medium.still_level)}};
}

/// What must be the same for its rates to hold. The first release stored none of it.
template <class Real, class Space>
CheckpointNotes physics_of(const Snapshot<Real, Space>& state) {
  const Medium<Real, Space>& medium = state.medium();
  CheckpointNotes physics{{"gravity", exact(medium.gravity)}, {"order", exact(medium.op.order)}};
  if (!medium.traits.has_lambda) return physics;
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

inline constexpr std::string_view note_prefix = "note ";

inline std::string text_of(const std::vector<double>& numbers) {
  std::string all;
  for (const double number : numbers) all += exact(number) + ' ';
  return all;
}

/// Throws InputError unless the text has as many as `numbers`.
inline std::vector<double> numbers_like(std::vector<double> numbers, const std::string& all,
                                        const std::string& file) {
  std::istringstream words(all);
  std::size_t count = 0;
  for (std::string word; words >> word; ++count) {
    if (count < numbers.size()) numbers[count] = parse<double>(word).value_or(NAN);
  }
  require(count == numbers.size() &&
              std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); }),
          file,
          ": the tide's sides or the sections changed since this checkpoint; put them back, or "
          "start a new run.");
  return numbers;
}

/// What a model's sources remember.
template <class Real, class Space>
std::vector<double> memories_of(const Model<Real, Space>& model) {
  std::vector<double> all;
  for (const auto& follower : model.followers())
    all.insert(all.end(), follower->memory.begin(), follower->memory.end());
  return all;
}

/// Fills the tallies that a checkpoint has, by their names. The others keep their values.
template <class Real, class Space>
void read_tallies(CheckpointBody& body, std::istream& in, const std::vector<std::string>& stored,
                  const std::vector<Tally>& kept, Envelope<Real, Space>& envelope) {
  const Layout layout = envelope.storage().layout;
  const Vector<double, Space> values(envelope.storage().data, layout.size());
  const auto host = download(values);
  for (const std::string& name : stored) {
    const auto field = static_cast<int>(
        std::ranges::find(kept, name, [](const Tally& tally) { return std::string(tally.name); }) -
        kept.begin());
    body.read(in, 1, [&](int /*first*/, int i, int j, double value) {
      if (field < layout.fields) host(layout.offset(field, i, j)) = value;
    });
  }
  Kokkos::deep_copy(values, host);
}

}  // namespace detail

/// Replaces `path` atomically, so a kill or a full disk leaves the last checkpoint whole. Call it
/// between runs of the simulation, on every rank. Throws OutputError if it cannot write.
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
  if (const auto memories = detail::memories_of(simulation.model()); !memories.empty())
    header.entries["memories"] = detail::text_of(memories);
  const bool is_split = stepper.method().is_split;
  if (*medium.traits.terms != 0) header.entries["coastal terms"] = medium.traits.terms;
  // An envelope of format 1 has not grown since.
  const bool is_listed = is_split || (envelope != nullptr && medium.traits.format > 1);
  if (is_listed) header.entries["rates"] = is_split ? "no" : "yes";
  if (is_listed && envelope != nullptr) {
    std::string& names = header.entries["tallies"];
    for (const detail::Tally& tally : detail::tallies_kept(medium.traits.floods))
      names += detail::text(names.empty() ? "" : ",", tally.name);
  }
  const std::string head =
      header.serialised(is_listed ? detail::newest_checkpoint_format : medium.traits.format);

  std::optional<detail::Replacement> replacement;
  std::optional<detail::OutputFile> file;
  detail::on_first_rank(now.grid().ranks(), [&] {
    file.emplace(replacement.emplace(path).draft(), O_WRONLY | O_CREAT | O_TRUNC).append(head);
  });
  const detail::OutputFile* out = file ? &*file : nullptr;
  detail::CheckpointBody body(now.grid(), std::ssize(head));
  body.write(now.space(), out, medium.sites(), 1);
  const auto write = [&](const Vector<Real, Space>& values) {
    body.write<Real>(now.space(), out, {values.data(), medium.layout()}, medium.fields);
  };
  write(stepper.values());
  if (!is_split) write(stepper.rates());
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
  int fields = 0;
  bool has_rates = true;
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
    has_rates = header.has_rates();
    fields = 1 + (has_rates ? 2 : 1) * medium.fields;
    fields += static_cast<int>(header.tallies().size());
    if (static_cast<std::int64_t>(std::filesystem::file_size(path)) !=
        header.bytes + 8 * (fields * grid.nodes() + 1))
      header.fail("it has the wrong length");
  });

  // A first pass checks everything, so that a refusal leaves the simulation as it was.
  const auto sites =
      detail::download(detail::medium_at(now.shared_medium(), progress.time)->domain.sites);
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
  std::vector<double> memories = detail::memories_of(simulation.model());
  grid.ranks().together([&] {
    if (!intact || !in) header.fail("its values fail their checksum");
    detail::require(changed.empty(), changed);
    if (header.entries.contains("memories"))
      memories = detail::numbers_like(memories, header["memories"], header.file);
    for (const auto& [name, value] : physics) {
      if (header.entries.contains(name))
        detail::require_unchanged(header.file, name, header[name], value);
    }
  });

  detail::CheckpointBody body(grid, header.bytes);
  body.skip(1);
  const auto fill = [&]<class T>(detail::Block<T> block) {
    const Vector<T, Space> values(block.data, block.layout.size());
    const auto host = Kokkos::create_mirror_view(values);
    body.read(in, block.layout.fields, [&](int field, int i, int j, double value) {
      host(block.layout.offset(field, i, j)) = static_cast<T>(value);
    });
    Kokkos::deep_copy(values, host);
  };
  fill(detail::Block<Real>{stepper.values().data(), medium.layout()});
  const bool is_split = stepper.method().is_split;
  if (has_rates && !is_split) fill(detail::Block<Real>{stepper.rates().data(), medium.layout()});
  if (has_rates && is_split) body.skip(medium.fields);
  if (envelope != nullptr) {
    detail::read_tallies(body, in, header.tallies(), detail::tallies_kept(medium.traits.floods),
                         *envelope);
    envelope->span() = span;
  }
  simulation.resume(progress);
  auto remembered = memories.begin();
  for (const auto& follower : simulation.model().followers()) {
    for (double& value : follower->memory) value = *remembered++;
  }
  const auto holds = [&](const char* name, const std::string& value) {
    return header.entries.contains(name) && header[name] == value;
  };
  if (has_rates == is_split ||
      (*medium.traits.terms != 0 && !holds("coastal terms", medium.traits.terms))) {
    stepper.refresh();  // the stored rates and stability limit are another method's or release's
  } else if (!holds("damping", detail::exact(medium.damping))) {
    stepper.system().rate(progress.time, stepper.values(), stepper.rates());
  }

  CheckpointNotes notes;
  for (const auto& [name, value] : header.entries) {
    if (name.starts_with(detail::note_prefix))
      notes[name.substr(detail::note_prefix.size())] = value;
  }
  return notes;
}

}  // namespace undular
