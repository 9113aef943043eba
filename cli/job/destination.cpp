#include "cli/job/destination.hpp"

#include <fmt/core.h>

#include <array>
#include <ostream>

namespace symsens::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t write_block_bytes = std::size_t{1} << 20U;
constexpr std::size_t first_output_bytes = std::size_t{4} << 20U;

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code absent;
  if (exists(a, absent)) return is_regular_file(a, absent) && equivalent(a, b, absent);
  return weakly_canonical(absolute(a), absent) == weakly_canonical(absolute(b), absent) && !absent;
}

}  // namespace

Sink::Sink(const Job& job, const std::optional<fs::path>& file)
    : job_(&job), flush_threshold_(file ? write_block_bytes : first_output_bytes) {
  if (file) draft_ = std::make_unique<Draft>(*file);
}

void Sink::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() < flush_threshold_) return;
  if (!draft_) return print();
  if (!writer_)
    writer_ =
        std::make_unique<AsyncWriter>([draft = draft_.get()](std::string_view full) { draft->write(full); });
  writer_->send(buffer_);
}

void Sink::print() {
  job_->progress->print_to(*job_->out, buffer_);
  if (!*job_->out) throw Error("symsens: error: cannot write to standard output");
  buffer_.clear();
  flush_threshold_ = write_block_bytes;
}

void Sink::finish(std::span<Sink* const> sinks) {
  std::vector<Draft*> drafts;
  for (Sink* sink : sinks) {
    if (!sink->draft_) continue;
    if (sink->writer_) sink->writer_->wait();
    sink->draft_->write(sink->buffer_);
    drafts.push_back(sink->draft_.get());
  }
  publish(drafts);
  for (Sink* sink : sinks) {
    if (!sink->draft_) sink->print();
  }
}

Flag Destination::flag(std::string names, std::string help) {
  return {std::move(names), "FILE", std::move(help), [this](const std::string& path) {
            file_ = path;
            if (!file_->has_filename()) throw UsageError("expected a file name");
          }};
}

void Destination::protect(const Job& job, std::span<const fs::path> others) const {
  if (!file_) return;
  if (is_same_file(*file_, job.path))
    throw UsageError(fmt::format("'{}' would replace the netlist itself", file_->string()));
  protect(job.circuit.files());
  protect(others);
}

void Destination::protect(std::span<const fs::path> inputs) const {
  if (std::ranges::any_of(inputs, [&](const fs::path& input) { return is_same_file(*file_, input); }))
    throw UsageError(fmt::format("'{}' would replace another file that this command uses", file_->string()));
}

Sink Destination::open(const Job& job, std::span<const fs::path> others) const {
  protect(job, others);
  return {job, file_};
}

std::string Destination::deliver(const Job& job, std::string text) const {
  protect(job);
  return deliver(std::span<const fs::path>(), std::move(text));
}

std::string Destination::deliver(std::span<const fs::path> inputs, std::string text) const {
  if (!file_) return text;
  protect(inputs);
  write_whole_files(std::array{OutputFile{*file_, std::move(text)}});
  return {};
}

}  // namespace symsens::cli
