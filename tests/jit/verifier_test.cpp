#include <thread>

#include "core/ir/verify.hpp"
#include "host/library.hpp"
#include "jit/loop/builder.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

std::string fault_of(const std::function<void()>& check) {
  try {
    check();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

TEST(Verifier, FindsFaultsInTheSignalIr) {
  const auto fault = [](const std::function<Signal(Program&, Signal)>& make) {
    Program program;
    program.roots.outputs.push_back(program.id(make(program, program.source(Op::input))));
    return fault_of([&] { verify(program, program.roots, "the test"); });
  };
  EXPECT_EQ(fault([](Program& program, Signal x) { return program.delayed(2 * x, 3); }), "");
  EXPECT_HAS(fault([](Program& program, Signal x) { return program.delayed(x, x); }), "after the test, the tap");
  EXPECT_HAS(fault([](Program& program, Signal) { return program.source(Op::knob, 4); }), "names no knob");
  EXPECT_HAS(fault([](Program& program, Signal) { return program.tap(program.new_line({}, {}), 1); }), "no source");
  EXPECT_HAS(fault([](Program&, Signal x) { return Program::lookup(x, {1, 2, 3}); }), "no power of two");
}

TEST(Verifier, FindsFaultsInTheLoopIr) {
  const auto fault = [](const std::function<void(Builder&, Item)>& finish) {
    Builder code(4);
    code.open_loop("i", code.index(0), code.argument(Argument::count), code.index(1));
    finish(code, code.load(Type::vector, code.at(Memory::scratch, 0)));
    return fault_of([&] { verify(code.function()); });
  };
  EXPECT_EQ(fault([](Builder& code, Item) { code.close_loop(); }), "");
  EXPECT_HAS(fault([](Builder&, Item) {}), "left open");
  EXPECT_HAS(fault([](Builder& code, Item x) { code.close_loop({x}); }), "wrong type");
  EXPECT_HAS(fault([](Builder& code, Item x) { x + code.number(Type::exact, 1); }), "wrong type");
  EXPECT_HAS(fault([](Builder& code, Item x) { code.store(code.at(Memory::states, 0), x); }), "wrong type");
  EXPECT_HAS(fault([](Builder& code, Item x) { code.close_loop(), code.later(x, 1); }), "cannot see");
}

TEST(Threads, TheRestOfAQuickCompileTakesOverWithItsState) {
  const Patch patch = patch_of(
      "l: {type: lfo, rate: 3, depth: 500}, f: {type: filter}, d: {type: delay, time: 30}, "
      "c: {type: tanh_clip, oversample: 2}",
      "in -> f -> c -> d -> out, l -> f.frequency");
  const Audio x{noise(4096)};
  Processor full = compile(patch);
  Processor stays_quick = compile(patch, {.quick = true});
  Processor processor = compile(patch, {.quick = true});
  std::atomic<bool> done = false;
  std::thread worker([&done, rest = compile_steady(processor)] {
    rest();
    done = true;
  });
  for (bool last = false; !last;) {
    last = done;
    const Audio got = stream(processor, x, 512);
    EXPECT_LT(null_db(got, stream(full, x, 512)), -120);
    const bool as_quick = got == stream(stays_quick, x, 512);
    EXPECT_FALSE(last && as_quick) << "the steady kernel rounds differently, so it has not taken over";
  }
  worker.join();
  const std::function<void()> orphan = compile_steady(compile(patch, {.quick = true}));
  orphan();
}

class Floors : public InFolder {};

TEST_F(Floors, AreEnforced) {
  const auto complaint = [&](const std::string& file, const std::string& include) {
    must("rm -rf tree && mkdir -p tree/core/a tree/core/b tree/host/c tree/engine tree/plugin");
    write("tree/core/a/a.hpp", "#include \"core/b/b.hpp\"\n");
    write("tree/" + file, "#include " + include + "\n");
    return shell("cmake -DROOT=$PWD/tree -P '" SOURCE_FOLDER "/cmake/check_floors.cmake'").err;
  };
  EXPECT_EQ(complaint("host/c/c.cpp", "\"core/a/a.hpp\""), "");
  EXPECT_HAS(complaint("core/b/b.hpp", "\"host/c/c.hpp\""), "is not below");
  EXPECT_HAS(complaint("core/b/b.hpp", "\"core/a/a.hpp\""), "include each other");
  EXPECT_HAS(complaint("core/b/b.hpp", "<sndfile.h>"), "yaml-cpp");
  EXPECT_HAS(complaint("engine/e.hpp", "\"core/a/a.hpp\""), "is not below");
  EXPECT_HAS(complaint("engine/e.hpp", "<llvm/Pass.h>"), "standard library");
  EXPECT_HAS(complaint("plugin/p.hpp", "\"host/c/c.hpp\""), "is not below");
  EXPECT_HAS(complaint("host/c/c.cpp", "<unistd.h>"), "host/os");
}

}  // namespace
}  // namespace patchfuse::test
