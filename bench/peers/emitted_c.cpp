#include "bench/peers/emitted_c.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <fstream>

#include "bench/harness/scratch.hpp"
#include "cli/batch/timing.hpp"
#include "symsens/text.hpp"

namespace symsens::bench {
namespace {

/// In a file of its own, so that the C compiler cannot move work out of the loop.
constexpr const char* loop = R"(#include "k.h"
static k_real results[K_NUM_RESULTS], work[K_NUM_WORK + 1];
void run(int points) {
  for (int i = 0; i < points; ++i) k_eval(k_nominal, 1000 + i, results, work);
}
)";

}  // namespace

EmittedC::EmittedC(const Circuit& circuit) : library_(nullptr, dlclose) {
  const Scratch folder;
  const CSource files = emit_c(circuit, {}, {.name = "k"});
  std::ofstream(folder / "k.h") << files.header;
  std::ofstream(folder / "k.c") << files.source;
  std::ofstream(folder / "loop.c") << loop;
  const std::string command = fmt::format(
      "cd '{}' && cc -O2 -march=native -ffp-contract=fast -fPIC -fno-semantic-interposition -shared "
      "-Wl,-Bsymbolic k.c loop.c -o k.so -lm",
      (folder / "").string());
  if (std::system(command.c_str()) == 0) library_.reset(dlopen((folder / "k.so").c_str(), RTLD_NOW));
  if (!library_) throw std::runtime_error("cannot compile and load the generated C");
}

double EmittedC::seconds_per_point() const {
  constexpr int points = 100;
  auto* const run = reinterpret_cast<void (*)(int)>(dlsym(library_.get(), "run"));
  return cli::time_calls([&] { run(points); }).median / points;
}

}  // namespace symsens::bench
