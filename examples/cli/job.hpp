#pragma once

#include "site.hpp"

struct Request {
  bool check_only = false;
  bool resume = false;
  bool overwrite = false;
  bool quiet = false;
};

/// Checks or runs a case in one precision, and returns the exit status. Every rank must call.
template <class Real>
int run_case(const Case& settings, Site site, const Request& request);
