import { execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { reportPage } from "../../../coordinator/report/page/page.js";
import { compile, eco, place, type Report } from "../../../index.js";
import { accumulator } from "../../support/designs.js";

/** Ends a script, a title and a quoted attribute, and holds the signs that `replace` would expand. */
const MARKUP = `</script></title>"'><img/src=x/onerror=alert(1)>&amp;$&<!--`;
const DESIGN = accumulator(24).replace(/\b(acc|[aqs]\d+)\b/g, (name) => MARKUP + name);

const folder = mkdtempSync(join(tmpdir(), "parlut-test-"));
const pathOf = (...names) => join(folder, ...names);
const QUICK = { cache: false, jobs: 2, partitionSize: 60 };
let browser: Browser;
let whole: Report;

beforeAll(async () => {
  writeFileSync(pathOf("design.blif"), DESIGN);
  whole = await compile(pathOf("design.blif"), { ...QUICK, output: pathOf("whole") });
  const executablePath = execSync("command -v chromium", { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** The test fails if the page logs an error, throws, or asks for another file. */
async function open(...names) {
  const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 1000 } });
  const [url, events] = [pathToFileURL(pathOf(...names)).href, []];
  page.on("request", (request) => events.push(request.url()));
  page.on("console", (message) => message.type() === "error" && events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  onTestFinished(async () => {
    await page.close();
    expect(events).toEqual([url]);
  });
  await page.goto(url);
  expect(await page.locator("main").innerHTML()).not.toMatch(/NaN|Infinity|undefined/);
  return page;
}

const sectionsOf = (page) => page.locator("section").evaluateAll((sections) => sections.map(({ id }) => id));
const numberIn = (text) => Number(text.replaceAll(",", "").match(/-?\d+/)[0]);
const floorOf = async (page) => JSON.parse(await page.locator("#floor script").textContent());
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** The colours that cover more than an edge of the floor plan, once it is drawn. */
function coloursOf(page) {
  return page.locator("canvas").evaluate(async (canvas) => {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const counts = new Map();
    for (const pixel of new Uint32Array(data.buffer)) counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
    return [...counts].filter(([, count]) => count > 20).map(([pixel]) => pixel);
  });
}

test("a whole compile's page shows the figures of report.json", async () => {
  const page = await open("whole", "report.html");
  expect(await sectionsOf(page)).toEqual([
    "floor",
    "path",
    "slack",
    "budgets",
    "engines",
    "timeline",
    "physical",
    "held",
    "stages",
  ]);
  const { luts, depth, registers, periodPs, clusters, wirelength, physical, synthesis, jobs, stages } = whole;
  const figures = (await page.locator("#headline dt + dd").allTextContents()).slice(0, -1).map(numberIn);
  expect(figures).toEqual([luts, depth, registers, periodPs, clusters, wirelength]);
  expect(await page.locator("#stages td:first-child").allTextContents()).toEqual(Object.keys(stages));
  expect(await page.locator("#timeline rect").count()).toBe(jobs.total);
  expect(await page.locator("#budgets circle:not(.grey)").count()).toBe(jobs.total);
  expect(numberIn(await page.locator("#path td").last().textContent())).toBe(periodPs);
  const gains = (await page.locator("#physical td:nth-child(3)").allTextContents()).map(numberIn);
  expect(sum(gains)).toBe(physical.before.periodPs - periodPs);
  const bins = await page.locator("#slack rect").allTextContents();
  expect([sum(bins.map(numberIn)), bins[0]]).toEqual([registers + 24, expect.stringContaining(" at 0 ")]);
  const [{ budgets }] = synthesis.rounds;
  expect(budgets.some(({ before, reached }) => reached < before)).toBe(true);
});

test("a design's names stay text", async () => {
  const page = await open("whole", "report.html");
  expect([await page.title(), await page.locator("h1").textContent()]).toEqual([
    `${MARKUP}acc · parlut`,
    `${MARKUP}acc`,
  ]);
  const names = whole.physical.timing[0].paths[0].points.map(({ name }) => name);
  expect([await page.locator("#path code").allTextContents(), names.join()]).toEqual([
    names,
    expect.stringContaining(MARKUP),
  ]);
  expect([await page.locator("img").count(), await page.locator("script").count()]).toEqual([0, 2]);
});

test("the floor plan has each cell of final.fplace on its tile, each with a partition", async () => {
  const page = await open("whole", "report.html");
  const { tiles, path, width, height } = await floorOf(page);
  const placed = readFileSync(pathOf("whole", "final.fplace"), "utf8").trim().split("\n").slice(1);
  const sites = placed.map((line) => line.split(" ").slice(1, 3).join());
  expect(tiles.flatMap(({ x, y, heats }) => heats.map(() => `${x},${y}`)).sort()).toEqual(sites.sort());
  for (const { x, y } of path) expect(tiles.find((tile) => tile.x === x && tile.y === y).heats).toContain(100);
  const inClusters = tiles.filter(({ x, y }) => x > 0 && y > 0 && x < width - 1 && y < height - 1);
  const partitions = new Set(inClusters.flatMap((tile) => tile.partitions));
  const count = whole.synthesis.rounds.findLast(({ kept }) => kept).partitions;
  expect([partitions.size > 1, [...partitions].filter((it) => it < 0 || it >= count)]).toEqual([true, []]);

  const pad = tiles.find(({ name, y }) => name.includes(MARKUP) && 2 * y + 1 !== height);
  const box = await page.locator("canvas").boundingBox();
  const position = { x: ((pad.x + 0.5) / width) * box.width, y: (1 - (pad.y + 0.5) / height) * box.height };
  await page.locator("canvas").hover({ position });
  const told = await page.locator("output").textContent();
  expect([told.split(":")[0], told.endsWith(pad.name)]).toEqual([`Tile ${pad.x},${pad.y}`, true]);
});

test("the floor plan is drawn by criticality or by partition, with the path or without", async () => {
  const page = await open("whole", "report.html");
  const [WHITE, CRITICAL, FIRST_PARTITION] = [0xffffffff, 0xff48d0ff, 0xffd69451];
  const shown = async () => {
    const colours = await coloursOf(page);
    return [WHITE, CRITICAL, FIRST_PARTITION].map((colour) => colours.includes(colour));
  };
  expect(await shown()).toEqual([true, true, false]);
  await page.getByLabel("Partition").check();
  await page.getByLabel("Critical path").uncheck();
  expect(await shown()).toEqual([false, false, true]);
});

test("after --stop-after map, slack is in levels, and the engines' gains are shown", async () => {
  const options = { ...QUICK, output: pathOf("map"), stopAfter: "map", goal: "area", engines: ["bds", "flds"] };
  const { synthesis } = await compile(pathOf("design.blif"), options);
  const page = await open("map", "report.html");
  expect(await sectionsOf(page)).toEqual(["slack", "budgets", "engines", "timeline", "stages"]);
  expect(await page.locator("#slack").textContent()).toContain("slack (levels)");
  for (const { engine, lutsSaved, levelsSaved, won, tried } of synthesis.engines) {
    const cells = page.locator("#engines tr", { has: page.getByText(engine, { exact: true }) }).locator("td");
    expect((await cells.allTextContents()).slice(2).map(numberIn)).toEqual([lutsSaved, levelsSaved, won, tried]);
  }
  expect(synthesis.engines).toHaveLength(2);
});

test("after place with a clock that is missed, the failing endpoints are red", async () => {
  writeFileSync(pathOf("tight.sdc"), "create_clock -period 1.2 [get_ports clk]\n");
  const options = { output: pathOf("place"), sdc: pathOf("tight.sdc"), physical: [] };
  const [{ failingEndpoints }] = (await place(pathOf("whole", "mapped.blif"), options)).physical.timing;
  const page = await open("place", "report.html");
  expect(await sectionsOf(page)).toEqual(["floor", "path", "slack", "held", "stages"]);
  expect(await page.getByLabel("Partition").count()).toBe(0);
  expect(await page.locator("#warnings").textContent()).toContain(`missed at ${failingEndpoints} of`);
  expect(sum((await page.locator("#slack rect.red").allTextContents()).map(numberIn))).toBe(failingEndpoints);
});

test("after eco, the page says what changed", async () => {
  writeFileSync(pathOf("changed.blif"), DESIGN.replace(/111 1\n(?![\s\S]*111 1)/, ""));
  const report = await eco(pathOf("whole"), pathOf("changed.blif"), { output: pathOf("eco") });
  const page = await open("eco", "report.html");
  expect(await sectionsOf(page)).toEqual(["floor", "path", "slack", "eco", "held", "stages"]);
  expect([await page.locator("#eco code").allTextContents(), report.eco.differing.length]).toEqual([
    report.eco.differing,
    1,
  ]);
});

test("a design with no logic still has a page", async () => {
  writeFileSync(pathOf("empty.blif"), ".model empty\n.inputs a\n.outputs y\n.names y\n.end\n");
  await compile(pathOf("empty.blif"), { ...QUICK, output: pathOf("empty") });
  expect(await sectionsOf(await open("empty", "report.html"))).toContain("floor");
});

test("200,000 cells make a small page with no element for any of them, and zooming shows them", async () => {
  const cells = (fill) => Array.from({ length: 20 }, (_, cell) => fill(cell));
  const tiles = Array.from({ length: 10_000 }, (_, at) => {
    const [x, y] = [1 + (at % 100), 1 + Math.floor(at / 100)];
    return {
      x,
      y,
      name: `core.unit${at}.state[3]`,
      heats: cells((cell) => 5 * cell),
      partitions: cells(() => at >> 7),
    };
  });
  const survey = {
    tiles,
    hardSites: [],
    periodPs: whole.periodPs,
    endpointSlacks: Array.from({ length: 100_000 }, (_, at) => at % 5000),
  };
  writeFileSync(pathOf("large.html"), reportPage({ ...whole, grid: { width: 102, height: 102 } }, undefined, survey));
  expect(statSync(pathOf("large.html")).size).toBeLessThan(3e6);
  const page = await open("large.html");
  expect(await page.locator("*").count()).toBeLessThan(1500);
  const [NO_CRITICALITY, far] = [0xff603428, await coloursOf(page)];
  for (let step = 0; step < 4; step++) await page.getByLabel("Zoom in").click();
  expect([far, await coloursOf(page)].map((colours) => colours.includes(NO_CRITICALITY))).toEqual([false, true]);
});
