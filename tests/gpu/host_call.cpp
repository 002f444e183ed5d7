// Must not compile for a device: it proves that `make gpu-check` refuses a host-only call.
#include <Kokkos_Core.hpp>

inline double host_only() { return 1; }

template <class View>
struct Kernel {
  View values;
  KOKKOS_FUNCTION void operator()(int n) const { values(n) = host_only(); }
};

void launch(const Kokkos::View<double*>& values) {
  Kokkos::parallel_for("host call", 1, Kernel<Kokkos::View<double*>>{values});
}
