// How a study is checked and run.
#pragma once

#include <undular/study/run/tree.hpp>

namespace undular {

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY Study::Study(const Case& given, Ranks ranks) : ranks_(std::move(ranks)) {
  ranks_.together([&] {
    settings_ = std::make_shared<detail::study::Settings>(detail::study::read_settings(given, ""));
  });
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY Report Study::check(bool nests) const {
  return detail::study::Tree(settings_, {.ranks = ranks_, .is_check = true}, additions_,
                             {.overwrite = true, .nests = nests})
      .report();
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
UNDULAR_ENTRY Summary Study::run(const RunOptions& options, Monitor& monitor) const {
  detail::require(!options.resume || !options.overwrite,
                  "A run cannot both resume and overwrite; ask for one of them.");
  detail::study::Tree tree(settings_, {.ranks = ranks_, .resumes = options.resume}, additions_,
                           options);
  monitor.checked(tree.report());
  return tree.run(monitor);
}

}  // namespace undular
