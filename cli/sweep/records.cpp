#include "cli/sweep/records.hpp"

#include <utility>

#include "cli/batch/points.hpp"
#include "cli/sweep/grid_window.hpp"

namespace symsens::cli {
namespace {

/// The number of points per block, chosen so that the results and the records stay in the second-level cache.
std::size_t capacity_for(const Stepper& stepper, const RecordLayout& layout) {
  constexpr std::size_t reals = std::size_t{1} << 15U;
  constexpr std::size_t vectors = 32;
  const std::size_t each = 2 * layout.columns.size() + layout.sets->names().size() + 1;
  return std::clamp<std::size_t>(reals / each / vectors, 1, 128) * vectors * stepper.threads();
}

class Block {
 public:
  Block(const Job& job, Stepper& stepper, const RecordLayout& layout)
      : stepper_(&stepper),
        layout_(&layout),
        hertz_(job.frequencies()),
        points_(stepper.kernel(),
                std::min(capacity_for(stepper, layout), layout.sets->size() * hertz_.size())),
        values_(layout.sets->names().size()) {
    if (stepper.runs_grid()) grid_.emplace(stepper, hertz_);
    // One row for each stepped value, and one for each real number that is derived from the kernel's results.
    own_rows_.reserve(values_.size() + 2 * layout.columns.size());
    for (std::size_t i = 0; i < values_.size(); ++i) add_own_row();
    reals_.push_back(points_.hertz().data());
    const Batch batch = points_.batch();
    for (const Column& column : layout.columns) {
      for (std::size_t part = 0; part < (column.is_real ? 1 : 2); ++part) {
        column.position ? reals_.push_back(batch.results + (*column.position + part) * batch.stride)
                        : add_own_row();
      }
    }
  }

  /// Evaluates as many points as fit in the block, starting with point number `first`.
  Records load(std::size_t first, Outcome& outcome) {
    // Reading the netlist again is slow. In that case a block ends with its set, so that the progress line is
    // updated.
    const std::size_t end =
        hertz_.size() * (stepper_->has_one_kernel() ? layout_->sets->size() : first / hertz_.size() + 1);
    const std::size_t count = std::min(points_.size(), end - first);
    BatchReport report;
    for (std::size_t done = 0; done < count;) {
      const std::size_t frequency = (first + done) % hertz_.size();
      const std::size_t length = std::min(hertz_.size() - frequency, count - done);
      std::ranges::copy(hertz_.subspan(frequency, length), points_.hertz().subspan(done).begin());
      report += load_set((first + done) / hertz_.size(), frequency, done, length);
      done += length;
    }
    if (stepper_->mixes_sets()) {
      Batch batch = points_.batch();
      batch.count = count;
      report = stepper_->kernel().evaluate(batch, stepper_->nominal().workspace);
      unconverged_ = stepper_->nominal().workspace.unconverged();
    }
    outcome.add(report, count, std::exchange(unconverged_, 0));
    for (std::size_t i = 0; i < count && report.singular > 0; ++i) {
      if (points_.status(i) == PointStatus::singular)
        outcome.name_singular((first + i) / hertz_.size(), points_.hertz(i));
    }
    if (has_derived_columns()) derive(count);
    return {reals_, count};
  }

 private:
  void add_own_row() { reals_.push_back(own_rows_.emplace_back(points_.size()).data()); }
  bool has_derived_columns() const { return own_rows_.size() > values_.size(); }

  BatchReport load_set(std::size_t set, std::size_t frequency, std::size_t first, std::size_t count) {
    const auto fill = [&](std::span<double> row, double value) {
      std::ranges::fill(row.subspan(first, count), value);
    };
    layout_->sets->fill(set, values_);
    for (std::size_t i = 0; i < values_.size(); ++i) fill(own_rows_[i], values_[i]);
    if (stepper_->mixes_sets()) {
      for (const auto& [i, p] : stepper_->live()) fill(points_.parameter(p), values_[i]);
      return {};
    }
    Setting& setting = stepper_->at(set);
    for (std::size_t p = 0; p < setting.parameters.size() && has_derived_columns(); ++p)
      fill(points_.parameter(p), setting.parameters[p]);
    const FrequencySweep points = points_.sweep(setting.parameters, first, count);
    if (grid_) {
      const BatchReport report = grid_->copy(set, frequency, points);
      unconverged_ += grid_->take_unconverged();
      return report;
    }
    const BatchReport report = setting.kernel.sweep(points, setting.workspace);
    unconverged_ += setting.workspace.unconverged();
    return report;
  }

  void derive(std::size_t count) {
    std::vector<double> parameters(stepper_->kernel().nominal().size());
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t p = 0; p < parameters.size(); ++p) parameters[p] = points_.parameter(p)[i];
      const PointResults point = points_.results(stepper_->kernel().layout(), parameters, i);
      std::size_t row = values_.size();
      for (const Column& column : layout_->columns) {
        if (column.position) continue;
        const std::complex<double> z = column.of(point);
        own_rows_[row++][i] = z.real();
        if (!column.is_real) own_rows_[row++][i] = z.imag();
      }
    }
  }

  Stepper* stepper_;
  const RecordLayout* layout_;
  std::span<const double> hertz_;
  Points points_;
  std::optional<GridWindow> grid_;
  std::vector<double> values_;
  /// The points of this block without an operating point.
  std::size_t unconverged_ = 0;
  std::vector<std::vector<double>> own_rows_;
  std::vector<const double*> reals_;
};

}  // namespace

void stream_records(const Job& job, Stepper& stepper, const RecordLayout& layout, const RecordWriter& write,
                    Outcome& outcome) {
  Block block(job, stepper, layout);
  const std::size_t total = layout.sets->size() * layout.frequencies;
  for (std::size_t done = 0; done < total;) {
    job.progress->advance(done, total);
    const Records records = block.load(done, outcome);
    write(records);
    done += records.count;
  }
}

RecordWriter csv_writer(const RecordLayout& layout, Sink& sink) {
  std::vector<std::string> names = layout.sets->names();
  names.emplace_back("frequency");
  for (const Column& column : layout.columns) {
    names.push_back((column.is_real ? "" : "re ") + column.name);
    if (!column.is_real) names.push_back("im " + column.name);
  }
  sink.write(csv_line(names));
  return [&sink, text = std::string()](const Records& records) mutable {
    text.clear();
    for (std::size_t i = 0; i < records.count; ++i) {
      for (const double* const reals : records.reals) {
        append_csv_number(text, reals[i]);
        text += ',';
      }
      text.back() = '\n';
    }
    sink.write(text);
  };
}

}  // namespace symsens::cli
