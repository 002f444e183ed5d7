// A case and its nests. All are checked first, and then each runs to its end after its parent.
#pragma once

#include <undular/study/run/ready_grid.hpp>
#include <undular/study/site/record_checks.hpp>

namespace undular::detail::study {

class Tree {
 public:
  /// Checks every grid. Every rank must call.
  Tree(std::shared_ptr<const Settings> settings, const Context& context, const Additions& additions,
       const RunOptions& options)
      : additions_(additions), options_(options), ranks_(context.ranks) {
    first_ = make_ready(*settings, context, additions, options);
    report_ = first_->site.report;
    nodes_.push_back({std::move(settings), context, "", 0, first_->work});
    add_nests(0, first_->site.nests, first_->resumes);
    for (const auto& [name, observers] : additions.observers) {
      require(std::ranges::count(nodes_, name, &Node::name) > 0, "The program observes the nest ",
              excerpt(name), ", but the case has none of that name; check the name.");
    }
  }

  const Report& report() const { return report_; }

  Summary run(Monitor& monitor) {
    double all = 0, done = 0;
    for (const Node& node : nodes_) all += node.work;
    remove_stale_results();
    Summary whole;
    for (Node& node : nodes_) {
      const bool is_first = &node == nodes_.data();
      const std::unique_ptr<ReadyGrid> grid = is_first ? std::move(first_) : ready(node, monitor);
      std::vector<MarkValue> marks;
      Summary summary =
          grid->run(monitor, all > 0 ? Share{done / all, node.work / all} : Share{}, marks);
      summary.name = node.name;
      done += node.work;
      (is_first ? whole : whole.nests.emplace_back()) = summary;
      whole.is_complete = summary.is_complete;
      if (!whole.is_complete) return whole;
      keep_finer(nodes_[node.owner], node, marks);
    }
    for (const Node& node : nodes_) {
      if (node.marks.empty()) continue;
      const MarkFit fit = write_marks(*node.settings, node.marks, ranks_);
      monitor.compared(fit);
      if (&node == nodes_.data()) whole.marks = fit;
    }
    return whole;
  }

 private:
  struct Node {
    std::shared_ptr<const Settings> settings;
    Context context;
    std::string name;
    std::size_t owner;  ///< the node whose table of marks it adds to
    double work;
    bool resumes = false;
    std::vector<MarkValue> marks{};
  };

  template <class Work>
  static auto within(const std::string& name, const Work& work) {
    try {
      return work();
    } catch (const InputError& error) {
      throw InputError(text("in the nest ", name, ": ", error.what()));
    }
  }

  /// A nest resumes only if its parent does.
  RunOptions options_for(bool resumes) const {
    return {.resume = resumes, .overwrite = options_.overwrite || (options_.resume && !resumes)};
  }

  void add_nests(std::size_t parent, const std::vector<Nest>& nests, bool resumes) {
    for (const Nest& nest : nests) {
      const Settings& child = *nest.settings;
      const bool is_within = !child.descent.name.empty();
      if (!is_within && !options_.nests) continue;
      const std::size_t index = nodes_.size();
      Node node{nest.settings,
                {ranks_, nest.map, true, true, resumes},
                is_within ? child.descent.name : child.path.stem().string(),
                is_within && !child.is_own("output.marks") ? nodes_[parent].owner : index,
                0,
                resumes};
      std::unique_ptr<ReadyGrid> grid = within(node.name, [&] {
        require_place(*nodes_[parent].settings, child);
        return make_ready(child, node.context, additions_, options_for(resumes));
      });
      node.work = grid->work;
      for (const auto& [name, value] : grid->site.report.facts)
        report_.facts.emplace_back(node.name + ": " + name, value);
      news(node.name, grid->site.report.warnings);
      nodes_.push_back(node);
      const std::vector<Nest> inner = std::move(grid->site.nests);
      const bool inner_resume = grid->resumes;
      grid.reset();
      add_nests(index, inner, inner_resume);
    }
  }

  void require_place(const Settings& parent, const Settings& child) const {
    const double delay = delay_of(child.origin, parent.origin);
    child.require(child.start + delay >= parent.start - 1e-6, "time.start",
                  "it is before its parent's start, ", parent.start - delay,
                  "; give that or more.");
    child.require(child.end + delay <= parent.end + 1e-6, "time.end",
                  "it is after its parent's end, ", parent.end - delay, "; give that or less.");
    for (const Node& other : nodes_) {
      child.require(
          fs::weakly_canonical(other.settings->output) != fs::weakly_canonical(child.output),
          "output.file", "another grid writes ", child.output.string(),
          " too; give each its own name.");
    }
  }

  /// Adds to the report those warnings that it lacks, and returns them.
  std::vector<std::string> news(const std::string& name, const std::vector<std::string>& warnings) {
    std::vector<std::string> added;
    for (const std::string& warning : warnings) {
      const std::string named = text("in the nest ", name, ": ", warning);
      if (std::ranges::count(report_.warnings, warning) +
              std::ranges::count(report_.warnings, named) ==
          0)
        added.push_back(report_.warnings.emplace_back(named));
    }
    return added;
  }

  /// Those of nests whose parent starts anew would otherwise pass for this run's, after an
  /// interrupt.
  void remove_stale_results() const {
    on_first_rank(ranks_, [&] {
      std::vector<fs::path> stale;
      for (const Node& node : std::span(nodes_).subspan(1)) {
        if (node.resumes) continue;
        require_not_in_use(node.settings->output);
        stale.insert(stale.end(), {node.settings->checkpoint(), node.settings->output,
                                   ResultPlan{node.settings->output}.gauge_path()});
      }
      if (!first_->resumes) require_not_in_use(nodes_[0].settings->output);
      if (!first_->resumes && !first_->site.marks.empty())
        stale.push_back(nodes_[0].settings->marks_path());
      for (const fs::path& path : stale) fs::remove(path);
    });
  }

  std::unique_ptr<ReadyGrid> ready(Node& node, Monitor& monitor) {
    node.context.is_check = false;
    std::unique_ptr<ReadyGrid> grid = within(node.name, [&] {
      return make_ready(*node.settings, node.context, additions_,
                        {.resume = node.resumes, .overwrite = !node.resumes});
    });
    monitor.warned(news(node.name, grid->site.report.warnings));
    return grid;
  }

  static void keep_finer(Node& owner, const Node& from, const std::vector<MarkValue>& marks) {
    if (marks.empty()) return;
    owner.marks.resize(marks.size());
    for (std::size_t m = 0; m < marks.size(); ++m) {
      if (marks[m].spacing > owner.marks[m].spacing || marks[m].spacing == never) continue;
      owner.marks[m] = marks[m];
      owner.marks[m].grid = from.name;
    }
  }

  const Additions& additions_;
  RunOptions options_;
  Ranks ranks_;
  std::unique_ptr<ReadyGrid> first_;
  std::vector<Node> nodes_;
  Report report_;
};

}  // namespace undular::detail::study
