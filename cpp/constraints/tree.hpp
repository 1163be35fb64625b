// Depth-first branch and bound for a few dense rows, that branches by reduced cost (Vimont, Boussier and Vasquez,
// 2008).
//
// A node's columns that are dear to change are its *outer* ones. Its first two children leave them all as they are,
// and part on a fraction. Each further child changes one outer column, from the cheapest up, and leaves the dearer
// ones. So the search grows outward from the LP's optimum. Only `DualSimplex::bound` ever discards a selection.
#pragma once

#include <deque>
#include <new>
#include <span>

#include "constraints/node.hpp"
#include "support/pulse.hpp"

namespace haversack::constraints {

// Maximise profits @ x for whole 0 <= x <= uppers, where lows <= matrix @ x <= highs. All are whole numbers, each
// as the nearest double. The last `tallies` rows count items, and the search parts on their totals first.
struct Core {
  std::vector<double> profits, uppers, matrix, lows, highs;
  size_t tallies;

  std::span<const double> row(size_t index) const { return {&matrix[index * profits.size()], profits.size()}; }
};

class Tree {
 public:
  std::vector<double> best;  // the last selection found

  Tree(Core core, size_t memory)
      : core_(std::move(core)), items_(core_.profits.size()), memory_(memory), levels_(1), simplex_(prepare()) {}

  bool done() const { return depth_ == 0; }
  size_t work() const { return simplex_.work / kStepsPerWork; }

  // Searches for selections worth `needed` or more, until `work()` reaches `until`. Returns whether it found any.
  // After each it needs `step` more than that one's profit. If `step` is 0, sums are not exact; it then returns at
  // once with each selection that may be good enough.
  bool advance(double needed, double step, size_t until, Pulse& pulse) {
    needed_ = needed;
    bool found = false;
    while (!done() && work() < until) {
      Level& level = levels_[depth_ - 1];
      if (level.stage == Level::kFresh) {
        simplex_.work += kNodeSteps;
        level.bound = simplex_.solve(level.node, level.bound, needed_);
        level.stage = Level::kSolved;
        pulse.tick(level.node.rows * level.node.columns);
        if (level.bound >= needed_ && !find_fraction(level) && accept(level.node, step)) {
          found = true;
          if (step == 0) break;
        }
      } else if (level.bound - level.next_loss() < needed_) {
        --depth_;
      } else if (level.stage == Level::kSolved) {
        arrange(level);
      } else {
        open_child();
      }
    }
    return found;
  }

  // No selection that the search has yet to reach is worth more.
  double bound() {
    double highest = -INFINITY;
    for (size_t at = 0; at < depth_; ++at) highest = std::max(highest, levels_[at].bound - levels_[at].next_loss());
    return highest;
  }

  // A guess at the share of the search that is behind it.
  double progress() const {
    double behind = 0, share = 1;
    for (size_t at = 0; at + 1 < depth_; ++at) {
      const bool in_first_child = levels_[at].stage == Level::kFarSide;
      behind += in_first_child ? 0 : share * kNearShare;
      share *= in_first_child ? kNearShare : 1 - kNearShare;
    }
    return behind;
  }

  size_t bytes() const { return bytes_; }

 private:
  static constexpr size_t kStepsPerWork = 14, kNodeSteps = 400;
  static constexpr double kWhole = 1e-7, kTallyScore = 1e30;
  static constexpr double kOuterShare = 0.5;  // of the gap, that an outer column loses
  static constexpr double kNearShare = 0.7;   // of a node's search, that its first child is guessed to take

  struct Level {
    enum Stage { kFresh, kSolved, kNearSide, kFarSide, kOuter } stage = kFresh;
    Node node;
    double bound = INFINITY;
    size_t free = 0;  // the columns before this one are free in the next child; the others are folded
    size_t parted = 0;
    double cut = 0;  // the two sides have the parted column at most at this value, and above it
    bool has_fraction = false;

    // What the selections of the remaining children lose at least.
    double next_loss() { return stage != kOuter ? 0 : free < node.columns ? loss(node, free) : INFINITY; }
  };

  // What each step away from its end costs a column outside the basis.
  static double loss(Node& node, size_t column) {
    const double gain = node.field(Node::kGain)[column];
    return std::max(node.field(Node::kValue)[column] == node.field(Node::kLow)[column] ? -gain : gain, 0.0);
  }

  size_t name(Node& node, size_t column) const { return size_t(node.field(Node::kName)[column]); }
  bool is_tally(size_t name) const { return name >= values_.size() - core_.tallies; }
  bool is_whole(size_t name) const { return name < items_ || is_tally(name); }

  // The root, with the slacks as its basis. Each row is scaled by a power of two, which is exact.
  DualSimplex prepare() {
    const size_t rows = core_.lows.size();
    values_.resize(items_ + rows);
    Node& root = levels_[0].node;
    root.shape(rows, rows + items_);
    double profit_size = 0;
    for (size_t item = 0; item < items_; ++item) {
      root.field(Node::kProfit)[rows + item] = core_.profits[item];
      root.field(Node::kGain)[rows + item] = core_.profits[item];
      root.field(Node::kHigh)[rows + item] = core_.uppers[item];
      root.field(Node::kName)[rows + item] = double(item);
      profit_size += std::abs(core_.profits[item]) * core_.uppers[item];
    }
    std::vector<double> sizes(rows);
    for (size_t row = 0; row < rows; ++row) {
      const auto own = core_.row(row);
      double largest = 1;
      for (const double entry : own) largest = std::max(largest, std::abs(entry));
      const double scale = is_tally(items_ + row) ? 1 : std::ldexp(1.0, -std::ilogb(largest));
      for (size_t item = 0; item < items_; ++item) {
        root.line(row)[rows + item] = scale * own[item];
        sizes[row] += scale * std::abs(own[item]) * core_.uppers[item];
      }
      sizes[row] += scale * std::max(std::abs(core_.lows[row]), std::abs(core_.highs[row]));
      root.line(row)[row] = -1;
      root.inverse(row)[row] = -1;
      root.field(Node::kLow)[row] = scale * core_.lows[row];
      root.field(Node::kHigh)[row] = scale * core_.highs[row];
      root.field(Node::kName)[row] = double(items_ + row);
    }
    for (size_t item = 0; item < items_; ++item)
      if (core_.profits[item] > 0) root.move(rows + item, core_.uppers[item]);
    levels_[0].bound = 2 * profit_size;
    return DualSimplex(root.columns, profit_size, sizes);
  }

  // Chooses the basic column to part on: a tally if any is a fraction, and otherwise an item.
  bool find_fraction(Level& level) {
    Node& node = level.node;
    double highest = 0;
    for (size_t slot = 0; slot < node.rows; ++slot) {
      double& value = node.field(Node::kValue)[slot];
      value = std::fmin(std::fmax(value, node.field(Node::kLow)[slot]), node.field(Node::kHigh)[slot]);
      const double distance = std::abs(value - std::nearbyint(value));
      if (!is_whole(name(node, slot)) || distance <= kWhole) continue;
      // The prices must move further, and so the bound falls more, where the inverse's row is short.
      double length = 0;
      for (size_t row = 0; row < node.rows; ++row) length += node.inverse(row)[slot] * node.inverse(row)[slot];
      const double score = is_tally(name(node, slot)) ? kTallyScore * distance : distance * (1 - distance) / length;
      if (score > highest) {
        highest = score;
        level.parted = slot;
      }
    }
    level.has_fraction = highest > 0;
    return level.has_fraction;
  }

  // Takes the node's values as the best selection if they keep the rows and are worth enough, or may.
  bool accept(Node& node, double step) {
    for (size_t j = 0; j < node.columns; ++j) values_[name(node, j)] = std::nearbyint(node.field(Node::kValue)[j]);
    simplex_.work += 4 * items_ * node.rows;
    const auto total = [&](std::span<const double> line) {
      double sum = 0, size = 0;
      for (size_t item = 0; item < items_; ++item) {
        sum += line[item] * values_[item];
        size += std::abs(line[item] * values_[item]);
      }
      return std::pair{sum, step == 0 ? size * 0x1p-51 * double(items_ + 2) : 0};
    };
    for (size_t row = 0; row < node.rows; ++row) {
      const auto [sum, error] = total(core_.row(row));
      if (sum + error < core_.lows[row] || sum - error > core_.highs[row]) return false;
    }
    const auto [profit, error] = total(core_.profits);
    if (profit + error < needed_) return false;
    best.assign(values_.begin(), values_.begin() + items_);
    if (step > 0) needed_ = profit + step;
    return true;
  }

  // Narrows the columns to what the gap can pay for, drops the fixed ones, and sorts the outer ones to the end.
  void arrange(Level& level) {
    Node& node = level.node;
    const double gap = level.bound - needed_;
    const bool has_outer = level.has_fraction && !is_tally(name(node, level.parted));
    double *const low = node.field(Node::kLow), *const high = node.field(Node::kHigh);
    const double* const value = node.field(Node::kValue);
    order_.clear();
    outer_.clear();
    for (size_t j = 0; j < node.rows; ++j) order_.push_back(j);
    for (size_t j = node.rows; j < node.columns; ++j) {
      const double own = loss(node, j);
      const bool whole = is_whole(name(node, j));
      if (own * (high[j] - low[j]) > gap) {
        const double reach = whole ? std::floor(gap / own) : gap / own;
        low[j] = std::max(low[j], value[j] - reach);
        high[j] = std::min(high[j], value[j] + reach);
      }
      if (low[j] == high[j]) {
        fold(node, j);
      } else if (whole && has_outer && own > kOuterShare * gap) {
        fold(node, j);
        outer_.emplace_back(own, j);
      } else {
        order_.push_back(j);
      }
    }
    level.free = order_.size();
    std::sort(outer_.begin(), outer_.end());
    for (const auto& [own, column] : outer_) order_.push_back(column);
    reorder(node);
    level.stage = level.has_fraction || find_free(level) ? Level::kNearSide : Level::kOuter;
    const double parted = node.field(Node::kValue)[level.parted];
    level.cut = std::min(std::floor(parted), node.field(Node::kHigh)[level.parted] - 1);
  }

  void fold(Node& node, size_t column) {
    values_[name(node, column)] = node.field(Node::kValue)[column];
    node.fold(column, 1);
  }

  void reorder(Node& node) {
    spare_.resize(node.table.size());
    for (size_t row = 0; row < node.rows + Node::kFields; ++row) {
      const double* const from = node.line(row);
      double* const to = spare_.data() + row * node.stride;
      for (size_t j = 0; j < order_.size(); ++j) to[j] = from[order_[j]];
    }
    node.table.swap(spare_);
    simplex_.work += 4 * (node.rows + 2 * Node::kFields) * node.columns;
    node.columns = order_.size();
  }

  // For a node whose values are whole, and which its bound has not closed: any item that is still free.
  bool find_free(Level& level) {
    Node& node = level.node;
    for (level.parted = node.columns - 1; level.parted + 1 > 0; --level.parted) {
      const size_t j = level.parted;
      if (name(node, j) < items_ && node.field(Node::kLow)[j] < node.field(Node::kHigh)[j]) return true;
    }
    level.parted = 0;
    return false;
  }

  void open_child() {
    if (levels_.size() == depth_) levels_.emplace_back();
    Level &parent = levels_[depth_ - 1], &child = levels_[depth_];
    Node& node = parent.node;
    size_t column = parent.parted;
    double cut = parent.cut;
    bool upward;
    child.bound = parent.bound;
    if (parent.stage == Level::kOuter) {
      child.bound -= parent.next_loss();
      column = parent.free;
      upward = node.field(Node::kValue)[column] == node.field(Node::kLow)[column];
      cut = node.field(Node::kValue)[column] - (upward ? 0 : 1);
      node.fold(column, -1);
      ++parent.free;
    } else {
      upward = (node.field(Node::kValue)[column] - cut > 0.5) == (parent.stage == Level::kNearSide);
      parent.stage = Level::Stage(parent.stage + 1);
    }
    const size_t before = child.node.table.size();
    child.node.copy(node, parent.free);
    if (const size_t grown = child.node.table.size() - before) {
      bytes_ += sizeof(double) * (grown + (before ? 0 : node.dense.size()));
      if (bytes_ > memory_) throw std::bad_alloc();
    }
    simplex_.work += (node.rows + Node::kFields) * (parent.free + node.rows);
    const double end = upward ? cut + 1 : cut;
    const double value = node.field(Node::kValue)[column];
    child.node.field(upward ? Node::kLow : Node::kHigh)[column] = end;
    if (column >= node.rows) child.node.move(column, upward ? std::max(value, end) : std::min(value, end));
    child.stage = Level::kFresh;
    ++depth_;
  }

  const Core core_;
  const size_t items_, memory_;
  std::vector<double> values_;  // by name: those of the folded columns
  std::deque<Level> levels_;
  DualSimplex simplex_;
  size_t depth_ = 1, bytes_ = 0;
  double needed_ = 0;
  std::vector<size_t> order_;
  std::vector<std::pair<double, size_t>> outer_;
  std::vector<double> spare_;
};

}  // namespace haversack::constraints
