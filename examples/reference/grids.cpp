#include <undular/sbp/matrix.hpp>

#include "examples.hpp"

using namespace undular;

const Example axes([] {
  const Axis x = walled(0, 10, 11), y = periodic(0, 4, 8);
  expect(x.lower() == 0 && x.upper() == 10 && x.length() == 10 && x.nodes() == 11);
  expect(x.spacing() == 1 && x.coordinate(3) == 3 && x.nearest(6.8) == 7 && !x.contains(10.5));
  expect(y.is_periodic() && y.spacing() == 0.5 && y.offset(0.5, 3.5) == -1);
  expect(Axis(0, 4, 8, Boundary::periodic).spacing() == y.spacing());
});

const Example boxes_of_nodes([] {
  const Range first{0, 4};
  expect(first.size() == 4 && first.contains(3) && first.shifted(1).grown(1) == Range{0, 6});
  const Box shared = overlap(Box{first, first}, Box{{2, 9}, {3, 9}});
  expect(shared.size() == 2 && !shared.empty() && shared.contains(2, 3));
});

const Example a_plane_and_a_sphere([] {
  const Grid plane(walled(0, 10, 11), periodic(0, 4, 8));
  expect(plane.dimensions() == 2 && plane.nodes() == 88 && plane.all().size() == 88);
  expect(plane.x().nodes() == 11 && plane.y().nodes() == plane.axis(1).nodes());
  expect(plane.ranks().size() == 1 && plane.owned().size() == 88 && !plane.is_split(0));

  const Grid sea = Grid::sphere(walled(170, 190, 21), walled(50, 60, 11));
  expect(sea.is_sphere() && near(sea.spacing(1), 111195, 1e-5));
  expect(near(sea.narrowing(10), 0.5) && near(sea.least_spacing(0), sea.spacing(0) / 2));
});

const Example values_at_the_nodes([] {
  const Grid grid(walled(0, 4, 5));
  const FieldInput flat = -2, sloping = flat.plus([](double x, double /*y*/) { return x / 4; });
  expect(flat.constant() == -2 && sloping.on(grid, "The bed")(4, 0) == -1);

  const HostField<> bed = tabulate<double, Kokkos::DefaultHostExecutionSpace>(grid, sloping);
  bed(0, 2) = NAN;
  fill_gaps(grid, bed);
  smooth(grid, bed, 2);
  expect(near(bed(0, 2), -1.5));
});

const Example shapes_on_a_grid([] {
  const Grid grid(walled(0, 10, 11), walled(0, 10, 11));
  const Shape wall = Shape::line({{2, 2}, {2, 6}, {5, 6}});
  expect(length_of(grid, wall) == 7 && wall.bounds()[1].x == 5);
  expect(nodes_of(grid, wall).front() == NodeIndex{2, 2});
  int pieces = 0;
  wall.for_each_piece([&](const Position& /*from*/, const Position& /*to*/) { ++pieces; });
  expect(pieces == 2);
  expect(Shape::polygon({{0, 0}, {4, 0}, {0, 4}}).contains({1, 1}));
  expect(!circle(grid, {5, 5}, 2).contains({7, 7}));

  const Grid flume(walled(0, 10, 11));
  expect(nodes_of(flume, Shape::at(3)).size() == 1);
  expect(nodes_of(flume, Shape::between(2.9, 5.1)).size() == 3);
});

const Example the_level_that_floods_a_polder([] {
  const Grid grid(walled(0, 4, 5));
  const HostField<> ground = tabulate<double, Kokkos::DefaultHostExecutionSpace>(
      grid, [](double x) { return x == 2 ? 3 : -1; });
  const HostField<char> is_sea("sea", 1, 5);
  is_sea(0, 0) = 1;
  expect(spill_levels(grid, ground, is_sea)(0, 4) == 3);
});

const Example work_that_ranks_share([] {
  const Ranks ranks;  // or mpi(MPI_COMM_WORLD, mpi_is_device_aware())
  expect(ranks.sum(1.0) == ranks.size() && ranks.max(ranks.rank()) == ranks.size() - 1);
  expect(ranks.min(ranks.rank()) == 0 && ranks_on_this_machine() >= 1);
  std::string title;
  ranks.together([&] { title = ranks.rank() == 0 ? "A bay" : ""; });
  ranks.broadcast(title);
  ranks.throw_together(nullptr);
  expect(title == "A bay");
});

const Example derivatives_and_integrals([] {
  const Grid grid(walled(0, 1, 21), walled(0, 1, 21));
  const Operator op = sbp(4);
  expect(op.radius() == 2 && op.closure_rows() == 4 && op.reach(grid.x()) == 3);
  expect(near(op.entry(grid.x(), 10, 1), 2.0 / 3) && near(op.weight(grid.x(), 0), 17.0 / 48));

  Derivative d(grid, op);
  const Field<> f = tabulate(grid, [](double x, double y) { return x * x * y; });
  d.x(f, f);
  d.y(f, f);
  expect(near(d.integral(f), 1));
  expect(near(mass_matrix(grid, op).sum(), 1) && derivative_matrix(grid, op, 1).rows() == 441);
});
