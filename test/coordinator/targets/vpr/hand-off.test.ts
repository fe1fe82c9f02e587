import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parlut, scratchFolder } from "../../../support/cli.js";
import { compileVerilog, expectAsSource, FILTER } from "../../../support/hard-blocks.js";
import { checkPacked } from "../../../support/packed-netlist.js";

const filter = readFileSync(FILTER, "utf8");

test("the example takes RAMs, a multiplier and chains, and its packed netlist is that of final.blif", async () => {
  const build = await compileVerilog(filter, ["--effort", "default"]);
  const { read, report } = build;
  expect(report.physical.hardBlocks).toMatchObject({ memory: 2, multiplier: 1 });
  expect(checkPacked(read)).toMatchObject({ memory: 2, multiplier: 1, clb: report.clusters });
  expect(read("timing.txt")).toMatch(/ cell /);
  expect(read("report.html")).toContain('"name":"multiplier","height":4');
  await expectAsSource(build, 900);

  const spoilt = (file, from, to) => () => {
    expect(read(file)).toMatch(from);
    checkPacked((name) => (name === file ? read(name).replace(from, to) : read(name)));
  };
  expect(spoilt("final.blif", /( addr1\[0\]=)\S+/, "$1load")).toThrow(/is not on load/);
  expect(spoilt("final.net", /element\.in\[0\]-&gt;/, "element.in[1]-&gt;")).toThrow(/cannot bring/);
  expect(spoilt("final.net", /mode="halves"/, 'mode="whole"')).toThrow(/has no half/);
  expect(spoilt("arch.xml", /y_offset="-1"/, 'y_offset="1"')).toThrow(/has no link/);
  expect(spoilt("arch.xml", /type="memory" startx="2"/g, 'type="memory" startx="3"')).toThrow(/there is no/);
});

test("the bytes do not depend on the threads", async () => {
  const [one, two] = [await compileVerilog(filter), await compileVerilog(filter, ["--jobs", 2])];
  for (const name of ["final.blif", "final.net", "final.place"])
    expect(one.read(name) === two.read(name), name).toBe(true);
});

test("an engineering change keeps the hard blocks, and is handed off too", async () => {
  const old = await compileVerilog(filter);
  writeFileSync(old.source, filter.replace("step == 19", "step == 20"));
  const output = join(old.output, "..", "patched");
  const run = await parlut(["eco", old.output, old.source, "-o", output]);
  expect(run.status, run.stderr).toBe(0);
  const read = (name) => readFileSync(join(output, name), "utf8");
  const { eco } = JSON.parse(read("report.json"));
  expect(eco.recompiledAll).toBeFalsy();
  expect(eco.moved).toBeLessThan(eco.atoms / 10);
  expect(checkPacked(read)).toMatchObject({ memory: 2, multiplier: 1 });
  await expectAsSource({ source: old.source, netlist: join(output, "final.blif") }, 900);
});

test("place takes the cells of a mapped netlist", async () => {
  const { netlist, output } = await compileVerilog(filter, ["--stop-after", "map"]);
  const placed = join(output, "..", "placed");
  const run = await parlut(["place", netlist, "--arch", "k6frac", "--effort", "fast", "-o", placed]);
  expect(run.status, run.stderr).toBe(0);
  expect(checkPacked((name) => readFileSync(join(placed, name), "utf8"))).toMatchObject({ memory: 2, multiplier: 1 });
});

test("a grid without room for the RAMs is refused, with one that has", async () => {
  const run = await parlut(["compile", FILTER, "--arch", "k6frac", "--grid", "10x10", "-o", scratchFolder()]);
  expect(run.status).toBe(1);
  expect(run.stderr).toMatch(/needs 2 .*memory.* It fits --grid/s);
});
