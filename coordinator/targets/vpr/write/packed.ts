/** final.net and final.place, with which VPR routes a packing and a placement as they are. */
import { createHash } from "node:crypto";
import type { Arch } from "../../../../shared/device/arch.js";
import { CheckError } from "../../../../shared/errors.js";
import { inChunks } from "../../../../shared/formats/text/chunks.js";
import type { WrittenAtoms } from "../../../../shared/netlist/atoms/to-design.js";
import type { PlacedNetlist } from "../../../../shared/timing/timed.js";
import type { BlockGraph } from "../read/block-graph.js";
import { architectureIn } from "../read/read.js";
import { readTiles } from "../read/tiles.js";
import { escaped, SiteWriter } from "./net-file.js";
import { SiteRouter } from "./site-router.js";
import { sitesOf } from "./sites.js";
import { viewOf } from "./view.js";

export function packedFiles(
  { netlist, placement }: PlacedNetlist,
  written: WrittenAtoms,
  arch: Arch,
): [name: string, chunks: string[]][] {
  const { design } = written;
  const view = viewOf(design);
  const tiles = readTiles(architectureIn(arch.vprXml as string, `${arch.name}.xml`));
  const routers = new Map<BlockGraph, SiteRouter>();
  const places: string[] = [];
  function* netText(): Iterable<string> {
    const inputs = design.inputs.filter(({ source }) => view.isRead[source]).map(({ source }) => view.netNames[source]);
    const clocks = new Set(netlist.clocks.subarray(0, netlist.size).map((atom) => written.netOf[atom] ?? -1));
    const lists = {
      inputs,
      outputs: view.names.outputs.map((name) => `out:${name}`),
      clocks: [...clocks].filter((net) => view.isRead[net]).map((net) => view.netNames[net]),
    };
    yield '<?xml version="1.0"?>\n<block name="final.net" instance="FPGA_packed_netlist[0]">\n';
    for (const [tag, names] of Object.entries(lists)) yield `<${tag}>${escaped(names.join(" "))}</${tag}>\n`;
    for (const [index, site] of sitesOf(netlist, placement, written, view, arch, tiles).entries()) {
      const { graph, x, y, slot } = site;
      if (!routers.has(graph)) routers.set(graph, new SiteRouter(graph));
      const routes = routers.get(graph)?.route(site.occupants, site.nets);
      if (!routes) throw new CheckError(`the nets inside the ${graph.root.type.name} at ${x} ${y} cannot be routed`);
      const writer = new SiteWriter(site, routes, view.netNames);
      places.push(`${writer.name}\t${x}\t${y}\t${slot}\t0\t#${index}\n`);
      yield writer.text(index);
    }
    yield "</block>\n";
  }
  const hash = createHash("sha256");
  const net: string[] = [];
  for (const chunk of inChunks(netText())) {
    // Hashing flattens a chunk, which would otherwise be kept as all its pieces.
    hash.update(chunk);
    net.push(chunk);
  }
  const { width, height } = placement.grid;
  const header = `Netlist_File: final.net Netlist_ID: SHA256:${hash.digest("hex")}\nArray size: ${width} x ${height} logic blocks\n\n`;
  return [
    ["final.net", net],
    ["final.place", [header, "#block\tx\ty\tsubblk\tlayer\tnumber\n", places.join("")]],
  ];
}
