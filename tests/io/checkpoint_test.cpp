#include <undular/io/checkpoint.hpp>

#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/scenario.hpp"

using namespace undular;

namespace {

template <class Real = double>
struct Started {
  explicit Started(const Scenario& s, const Stepping& stepping = {})
      : model(s.model<Real>(Backend::strips)),
        state(model.state(s.initial())),
        simulation(model, state, stepping),
        envelope(state) {}

  void take(int steps) {
    simulation.run(1e9, each_step(envelope), each_step([&](const Snapshot<Real>& /*now*/) {
                     return --steps > 0 ? Flow::proceed : Flow::stop;
                   }));
  }

  Model<Real> model;
  State<Real> state;
  Simulation<Real> simulation;
  Envelope<Real> envelope;
};

const Scenario coast{.order = 4,
                     .nx = 21,
                     .ny = 9,
                     .wall_x = true,
                     .land_share = 0.05,
                     .stirred = true,
                     .roughness = 0.1};

}  // namespace

TEMPLATE_TEST_CASE("A checkpoint resumes bit for bit", "[io][quick]", double, float) {
  const Stepping stepping =
      GENERATE(Stepping{}, Stepping{.method = rk4(), .conserve_energy = true});
  const TemporaryFolder folder;
  Started<TestType> unbroken(coast, stepping), first(coast, stepping), second(coast, stepping);
  unbroken.take(60);
  first.take(21);
  save_checkpoint(folder / "a", first.simulation, &first.envelope, {{"mine", "a = b"}});
  CHECK(load_checkpoint(folder / "a", second.simulation, &second.envelope) ==
        CheckpointNotes{{"mine", "a = b"}});
  CHECK(second.state.time() == first.state.time());
  second.take(39);
  CHECK(second.state.time() == unbroken.state.time());
  CHECK(difference(second.state, unbroken.state) == 0);
  CHECK(second.simulation.statistics().rhs_evaluations ==
        unbroken.simulation.statistics().rhs_evaluations);
  const auto height = [](const auto& run) {
    return detail::download(run.envelope.field(Statistic::wave_height))(0, 0);
  };
  CHECK(height(second) == height(unbroken));
}

TEST_CASE("A checkpoint of another model, or a damaged one, is refused and changes nothing",
          "[io][quick]") {
  const TemporaryFolder folder;
  Started first(coast);
  first.take(3);
  save_checkpoint(folder / "a", first.simulation);
  const auto refuses = [&](const Scenario& s, const std::string& file,
                           std::initializer_list<std::string> words) {
    Started other(s);
    const State before = other.state.clone();
    check_throws<InputError>([&] { load_checkpoint(folder / file, other.simulation); }, words);
    CHECK(difference(other.state, before) == 0);
  };
  const auto changed = [](auto Scenario::*member, auto value) {
    Scenario s = coast;
    s.*member = value;
    return s;
  };
  refuses(changed(&Scenario::nx, 22), "a", {"grid along x changed", "21 nodes", "22 nodes"});
  refuses(changed(&Scenario::wall_y, true), "a", {"grid along y changed"});
  refuses(changed(&Scenario::seed, 1), "a", {"bed changed", "x = -1, y = 0"});
  refuses(changed(&Scenario::dispersive, false), "a", {"equations changed"});
  refuses(changed(&Scenario::order, coast.order + 2), "a", {"order changed"});
  const Grid line(periodic(0, 10, 20));
  const auto load_into = [&](const SerreGreenNaghdi& equations, bool saves = false) {
    Model model(line, equations, sbp(2), {-1});
    State state = model.state();
    Simulation simulation(model, state);
    if (saves) save_checkpoint(folder / "c", simulation);
    load_checkpoint(folder / "c", simulation);
  };
  load_into({.lambda = 500}, true);
  check_throws<InputError>([&] { load_into({.lambda = 501}); }, {"lambda changed", "501"});
  check_throws<InputError>([&] { load_into({.lambda_factor = 100}); }, {"lambda changed", "981"});
  check_throws<InputError>([&] { load_into({.gravity = 9.8, .lambda = 500}); },
                           {"gravity changed"});

  std::ifstream in(folder / "a", std::ios::binary);
  const std::string whole(std::istreambuf_iterator<char>(in), {});
  for (std::size_t n = 0; n < whole.size(); n += 1 + n / 4) {
    std::string flipped = whole;
    flipped[n] ^= 0x10;
    for (const std::string& content : {flipped, whole.substr(0, n)}) {
      std::ofstream(folder / "b", std::ios::binary) << content;
      refuses(coast, "b", {"damaged"});
    }
  }
  std::ofstream(folder / "b") << "undular checkpoint\nformat=9\n";
  refuses(coast, "b", {"has format 9", "reads formats 1 to 3"});
}
