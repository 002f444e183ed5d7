// undular._core: Case and Study, with no comforts. undular/_core.pyi gives its types.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <ogr_srs_api.h>

#include <atomic>
#include <undular/study.hpp>
#include <undular/study/keys.hpp>

namespace {

namespace nb = nanobind;
using namespace undular;

using Warn = std::function<bool(const std::vector<std::string>&)>;
using Array = nb::ndarray<nb::numpy, double>;
using Arrays = std::map<std::string, Array>;
using Watch = std::function<bool(double, const Arrays&)>;

/// Python's other threads read it and set it, while the run holds no GIL.
struct Control {
  std::atomic<double> time = 0, done = 0;
  std::atomic<int> stop_request = 0;
};

class Listener final : public Monitor {
 public:
  /// `warn` returns whether to go on.
  Listener(Control& control, const Warn& warn) : control_(control), warn_(warn) {}

  void checked(const Report& report) override { warned(report.warnings); }
  void warned(const std::vector<std::string>& warnings) override {
    if (!warn_(warnings)) throw Error("The run was given up.");
  }
  void reached(double time, double done) override {
    control_.time = time;
    control_.done = done;
  }
  int stop_request() const override { return control_.stop_request; }

 private:
  Control& control_;
  const Warn& warn_;
};

template <class Value>
Array array_of(std::size_t rows, std::size_t columns, const Value& value) {
  auto values = std::make_unique<std::vector<double>>(rows * columns);
  for (std::size_t j = 0; j < rows; ++j) {
    for (std::size_t i = 0; i < columns; ++i) (*values)[j * columns + i] = value(j, i);
  }
  double* data = values->data();
  const nb::capsule owner(values.release(), [](void* held) noexcept {
    delete static_cast<std::vector<double>*>(held);
  });
  return Array(data, {rows, columns}, owner);
}

template <class Real>
Arrays arrays_of(const Snapshot<Real>& now) {
  using enum Quantity;
  Arrays arrays;
  for (const auto& [name, quantity] : {std::pair{"h", h}, std::pair{"u", u}, std::pair{"v", v},
                                       std::pair{"surface", surface}, std::pair{"bed", bed}}) {
    const HostField<Real> field = now.host(quantity);
    arrays[name] = array_of(field.extent(0), field.extent(1), field);
  }
  for (const int index : {0, 1}) {
    const Axis& axis = now.grid().axis(index);
    arrays[index == 0 ? "x" : "y"] = array_of(1, axis.nodes(), [&](std::size_t, std::size_t n) {
      return axis.coordinate(static_cast<int>(n));
    });
  }
  return arrays;
}

void keep(Case& given, const nb::ndarray<const double, nb::c_contig, nb::device::cpu>& array) {
  using Kokkos::HostSpace, Kokkos::LayoutRight, Kokkos::View;
  if (array.ndim() == 1) {
    given.keep(View<const double*, LayoutRight, HostSpace>(array.data(), array.shape(0)));
  } else {
    given.keep(
        View<const double**, LayoutRight, HostSpace>(array.data(), array.shape(0), array.shape(1)));
  }
}

void observe(Study& study, double interval, const std::string& nest, const Watch& watch) {
  auto call = [watch](const auto& now) {
    const nb::gil_scoped_acquire gil;
    return watch(now.time(), arrays_of(now)) ? Flow::stop : Flow::proceed;
  };
  study.observe(every(interval, std::move(call)), nest);
}

std::vector<std::string> field_keys() {
  std::vector<std::string> names;
  for (const Key& key : case_keys()) {
    if (key.type == Key::Type::field) names.emplace_back(key.name);
  }
  return names;
}

void start() {
  // This says what OpenMP does anyway, and spares Kokkos's warning.
  const bool is_bound = std::getenv("OMP_PROC_BIND") != nullptr;
  setenv("OMP_PROC_BIND", "false", 0);
  Kokkos::initialize();
  if (!is_bound) unsetenv("OMP_PROC_BIND");
  OSRSetPROJEnableNetwork(0);
}

}  // namespace

NB_MODULE(_core, module) {  // NOLINT: the macro is nanobind's
  using Unlocked = nb::call_guard<nb::gil_scoped_release>;

  const nb::exception<Error> error(module, "Error");
  const nb::object bad_value = nb::make_tuple(error, nb::handle(PyExc_ValueError));
  const nb::exception<InputError> input_error(module, "InputError", bad_value);
  const nb::exception<OutputError> output_error(module, "OutputError", error);
  const nb::exception<RunError> run_error(module, "RunError", error);

  module.attr("version") = std::string(version);
  module.attr("mark") = std::string(Case::mark);
  module.attr("caveat") = SectionFlow::caveat;
  module.def("start", start);
  module.def("finish", [] { Kokkos::finalize(); });
  module.def("field_keys", field_keys);
  module.def("read_case", [](const std::filesystem::path& path) { return read_case(path); });

  nb::class_<Case>(module, "Case")
      .def(nb::init<std::filesystem::path, std::string>())
      .def("override", [](Case& given, const std::string& change) { given.override_with(change); })
      .def("keep", keep);
  nb::class_<Control>(module, "Control")
      .def(nb::init<>())
      .def("progress",
           [](const Control& run) { return std::pair(run.time.load(), run.done.load()); })
      .def("stop", [](Control& run) { run.stop_request = 1; });
  nb::class_<Summary>(module, "Summary")
      .def_ro("name", &Summary::name)
      .def_ro("output", &Summary::output)
      .def_ro("nests", &Summary::nests)
      .def_prop_ro("has_sections", [](const Summary& run) { return !run.sections.empty(); });
  nb::class_<Study>(module, "Study")
      .def(nb::init<const Case&>(), Unlocked())
      .def("observe", observe)
      .def(
          "check",
          [](const Study& study, bool nests) {
            const Report report = study.check(nests);
            return std::pair(report.facts, report.warnings);
          },
          Unlocked())
      .def(
          "run",
          [](const Study& study, bool resume, bool overwrite, bool nests, Control& control,
             const Warn& warn) {
            Listener listener(control, warn);
            return study.run({.resume = resume, .overwrite = overwrite, .nests = nests}, listener);
          },
          Unlocked());
}
