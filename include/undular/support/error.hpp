#pragma once

#include <cmath>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace undular {

/// The base of everything the library throws. A message gives the cause and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An argument or an input file cannot be used. Nothing has been changed.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A file could not be written.
class OutputError : public Error {
 public:
  using Error::Error;
};

/// An iteration did not reach its tolerance.
class ConvergenceError : public Error {
 public:
  using Error::Error;
};

/// Why, when and where a run stopped.
struct Failure {
  enum class Cause { dry, unstable };
  Cause cause = Cause::unstable;
  double time = 0;
  double x = 0;
  double y = 0;
};

/// A run went dry or unstable. The state holds the last good step.
class RunError : public Error {
 public:
  RunError(const std::string& message, const Failure& failure)
      : Error(message), failure_(failure) {}
  const Failure& failure() const { return failure_; }

 private:
  Failure failure_;
};

namespace detail {

/// Refers to any printable value, so that all messages share one compiled function.
struct Printable {
  template <class Part>
  explicit Printable(const Part& part)
      : value(&part),
        print([](std::ostream& out, const void* of) { out << *static_cast<const Part*>(of); }) {}
  explicit Printable(const char* words)
      : value(words),
        print([](std::ostream& out, const void* of) { out << static_cast<const char*>(of); }) {}
  explicit Printable(std::ios_base& (*manner)(std::ios_base&)) : style(manner) {}

  const void* value = nullptr;
  void (*print)(std::ostream&, const void*) = nullptr;
  std::ios_base& (*style)(std::ios_base&) = nullptr;  ///< such as std::fixed, in place of a value
};

[[gnu::noinline]] inline std::string printed(std::initializer_list<Printable> parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  for (const Printable& part : parts)
    part.style != nullptr ? void(out << part.style) : part.print(out, part.value);
  return out.str();
}

[[noreturn, gnu::noinline]] inline void refuse_input(std::initializer_list<Printable> message) {
  throw InputError(printed(message));
}

/// Joins printable values, whatever the global locale.
template <class... Parts>
std::string text(const Parts&... parts) {
  return printed({Printable(parts)...});
}

template <class... Parts>
void require(bool condition, const Parts&... message) {
  if (!condition) refuse_input({Printable(message)...});
}

inline void require_finite(double value, const char* name) {
  require(std::isfinite(value), name, " is ", value, "; give a finite number.");
}

inline void require_positive(double value, const char* name) {
  require(std::isfinite(value) && value > 0, name, " is ", value, "; give a number above 0.");
}

inline void require_not_negative(double value, const char* name) {
  require(std::isfinite(value) && value >= 0, name, " is ", value, "; give 0 or more.");
}

}  // namespace detail
}  // namespace undular
