// The part of a source that hears of a model's steps, and may remember the water.
#pragma once

#include <undular/model/snapshot.hpp>

namespace undular::detail {

/// A source has one as `follower()`. Every rank must make each call.
template <class Real, class Space>
class Follower {
 public:
  virtual ~Follower() = default;
  /// Before each attempt, and after each step that is accepted.
  virtual void before(const Snapshot<Real, Space>& /*start*/, const Attempt<Real>& /*attempt*/) {}
  virtual void after(const Snapshot<Real, Space>& /*now*/, double /*step*/) {}

  std::vector<double> memory;  ///< that a checkpoint must hold; the same on every rank
};

template <class Real, class Space>
using Followers = std::vector<std::shared_ptr<Follower<Real, Space>>>;

template <class Real, class Space, class Source>
Followers<Real, Space> followers_of(const Source& sources) {
  using Pointer = std::shared_ptr<Follower<Real, Space>>;
  Followers<Real, Space> followers;
  for_each_host_source(sources, [&]<class One>(const One& source) {
    if constexpr (requires { requires std::same_as<decltype(source.follower()), Pointer>; }) {
      if (source.follower()) followers.push_back(source.follower());
    }
  });
  return followers;
}

}  // namespace undular::detail
