/**
 * `k6frac`: fracturable LUTs, carry chains, multipliers and RAMs, with the sizes and delays of VTR's
 * k6_frac_N10_frac_chain_mem32K_40nm. It is written out as a VPR file, so that its results can be routed.
 */
import type { Arch } from "../../../shared/device/arch.js";
import { readVprArch } from "./read/read.js";

/** Each port is `input:name:pins`, and may end in `:class`. */
function ports(list: string, attributes: Record<string, string> = {}): string {
  const texts = list.split(" ").map((port) => {
    const [tag, name, pins, role] = port.split(":");
    return `<${tag} name="${name}" num_pins="${pins}"${role ? ` port_class="${role}"` : ""}${attributes[name] ?? ""}/>`;
  });
  return texts.join("");
}

function delay(ps: number, from: string, to: string): string {
  return `<delay_constant max="${ps}e-12" in_port="${from}" out_port="${to}"/>`;
}

/** `delays` has one for each word of `from`. */
function wire(tag: string, from: string, to: string, delays: number[] = [], pattern?: string): string {
  const notes = delays.map((ps, word) => delay(ps, from.split(" ")[word], to)).join("");
  const packing = pattern ? `<pack_pattern name="${pattern}" in_port="${from}" out_port="${to}"/>` : "";
  const name = `${from}_${to}`.replace(/\W+/g, "_");
  return `<${tag} name="${name}" input="${from}" output="${to}">${notes}${packing}</${tag}>\n`;
}

function mode(name: string, children: string, wires: string[]): string {
  return `<mode name="${name}">\n${children}<interconnect>\n${wires.join("")}</interconnect></mode>\n`;
}

function block(name: string, count: number, portList: string, body: string, attributes: string = ""): string {
  return `<pb_type name="${name}" num_pb="${count}"${attributes}>${ports(portList)}\n${body}</pb_type>\n`;
}

function lut(size: number, count: number, ps: number): string {
  const name = `lut${size}`;
  const delays = `<delay_matrix type="max" in_port="${name}.in" out_port="${name}.out">${`${ps}e-12\n`.repeat(size)}</delay_matrix>`;
  return block(name, count, `input:in:${size}:lut_in output:out:1:lut_out`, delays, ' blif_model=".names" class="lut"');
}

const FLIP_FLOP = block(
  "ff",
  1,
  "input:D:1:D output:Q:1:Q clock:clk:1:clock",
  '<T_setup value="66e-12" port="ff.D" clock="clk"/><T_clock_to_Q max="124e-12" port="ff.Q" clock="clk"/>',
  ' blif_model=".latch" class="flipflop"',
);

/** The flip-flop behind `output`, and the choice between the two. */
function registered(parent: string, output: string, pattern: string): string[] {
  return [
    wire("direct", output, "ff.D", [], pattern),
    wire("direct", `${parent}.clk`, "ff.clk"),
    wire("mux", `${output} ff.Q`, `${parent}.out[0]`, [25, 45]),
  ];
}

function carry(from: string, to: string, delays: number[] = []): string {
  return wire("direct", from, to, delays, "chain");
}

function cluster(): string {
  const arcs = ["a", "b", "cin"].flatMap((from) =>
    ["sumout", "cout"].map((to) => delay(from === "cin" && to === "cout" ? 10 : 300, `adder.${from}`, `adder.${to}`)),
  );
  const adderPorts = "input:a:1 input:b:1 input:cin:1 output:cout:1 output:sumout:1";
  const adder = block("adder", 1, adderPorts, arcs.join(""), ' blif_model=".subckt adder"');
  const logic = mode("logic", lut(5, 1, 235) + FLIP_FLOP, [
    wire("direct", "half.in", "lut5.in"),
    ...registered("half", "lut5.out", "half"),
  ]);
  const arithmetic = mode("arithmetic", lut(4, 2, 195) + adder + FLIP_FLOP, [
    ...["a", "b"].flatMap((port, at) => [
      wire("direct", "half.in[3:0]", `lut4[${at}].in`),
      wire("direct", `lut4[${at}].out`, `adder.${port}`),
    ]),
    carry("half.cin", "adder.cin"),
    carry("adder.cout", "half.cout"),
    ...registered("half", "adder.sumout", "chain"),
  ]);
  const half = block("half", 2, "input:in:5 input:cin:1 output:out:1 output:cout:1 clock:clk:1", logic + arithmetic);
  const halves = mode("halves", half, [
    ...[0, 1].map((at) => wire("direct", "element.in[4:0]", `half[${at}].in`)),
    wire("direct", "half[1:0].out", "element.out"),
    wire("complete", "element.clk", "half[1:0].clk"),
    carry("element.cin", "half[0].cin"),
    carry("half[0].cout", "half[1].cin"),
    carry("half[1].cout", "element.cout"),
  ]);
  const whole = mode("whole", lut(6, 1, 261) + FLIP_FLOP, [
    wire("direct", "element.in", "lut6.in"),
    ...registered("element", "lut6.out", "whole"),
  ]);
  const element = block("element", 10, "input:in:6 input:cin:1 output:out:2 output:cout:1 clock:clk:1", halves + whole);
  return mode("elements", element, [
    wire("complete", "clb.I element[9:0].out", "element[9:0].in", [95, 75]),
    wire("complete", "clb.clk", "element[9:0].clk"),
    wire("direct", "element[9:0].out", "clb.O"),
    carry("clb.cin", "element[0].cin", [160]),
    carry("element[8:0].cout", "element[9:1].cin"),
    carry("element[9].cout", "clb.cout"),
  ]);
}

function multiplierModes(): string {
  const modes = [36, 18, 9].map((bits) => {
    const name = `mult${bits}`;
    const arcs = ["a", "b"].map((port) => delay(1523, `${name}.${port}`, `${name}.out`)).join("");
    const primitive = block(
      name,
      36 / bits,
      `input:a:${bits} input:b:${bits} output:out:${2 * bits}`,
      arcs,
      ' blif_model=".subckt multiply"',
    );
    const inputs = ["a", "b"].map((port) => wire("direct", `multiplier.${port}`, `${name}.${port}`, [134]));
    return mode(name, primitive, [
      ...inputs,
      wire("direct", `${name}.out`, "multiplier.out", [bits === 36 ? 1930 : 1090]),
    ]);
  });
  return modes.join("");
}

function ramMode(addressBits: number, suffixes: string[]): string {
  const width = 2 ** (15 - addressBits);
  const name = `ram${2 ** addressBits}x${width}_${suffixes.length}`;
  const each = (text: (suffix: string, at: number) => string): string[] => suffixes.map(text);
  const portList = [
    ...each(
      (n) =>
        `input:addr${n}:${addressBits}:address${n} input:data${n}:${width}:data_in${n} input:we${n}:1:write_en${n}`,
    ),
    ...each((n) => `output:out${n}:${width}:data_out${n}`),
    "clock:clk:1:clock",
  ];
  const timing = each((n) => {
    const setups = ["addr", "data", "we"].map(
      (port) => `<T_setup value="509e-12" port="${name}.${port}${n}" clock="clk"/>`,
    );
    return `${setups.join("")}<T_clock_to_Q max="1234e-12" port="${name}.out${n}" clock="clk"/>\n`;
  });
  const model = ` blif_model=".subckt ${suffixes.length > 1 ? "dual" : "single"}_port_ram" class="memory"`;
  const wires = each((n, at) => {
    const bits = `[${32 * at + width - 1}:${32 * at}]`;
    const inputs = [
      [`addr${at + 1}[${addressBits - 1}:0]`, "addr"],
      [`data${bits}`, "data"],
      [`we${at + 1}`, "we"],
    ];
    const entering = inputs.map(([pins, port]) => wire("direct", `memory.${pins}`, `${name}.${port}${n}`, [132]));
    return entering.join("") + wire("direct", `${name}.out${n}`, `memory.out${bits}`, [50]);
  });
  return mode(name, block(name, 1, portList.join(" "), timing.join(""), model), [
    ...wires,
    wire("direct", "memory.clk", `${name}.clk`),
  ]);
}

function ramModes(): string {
  const depths = [10, 11, 12, 13, 14, 15];
  return [
    ...[9, ...depths].map((bits) => ramMode(bits, [""])),
    ...depths.map((bits) => ramMode(bits, ["1", "2"])),
  ].join("");
}

function padModes(): string {
  return (
    mode("inpad", block("inpad", 1, "output:inpad:1", "", ' blif_model=".input"'), [
      wire("direct", "inpad.inpad", "io.inpad", [42]),
    ]) +
    mode("outpad", block("outpad", 1, "input:outpad:1", "", ' blif_model=".output"'), [
      wire("direct", "io.outpad", "outpad.outpad", [14]),
    ])
  );
}

function model(name: string, inputs: string[], outputs: string[]): string {
  const isRam = name.endsWith("ram");
  const port = (port: string, attribute: string): string =>
    `<port name="${port}"${isRam ? ' clock="clk"' : attribute}/>`;
  const entering = inputs.map((input) => port(input, ` combinational_sink_ports="${outputs.join(" ")}"`));
  if (isRam) entering.push('<port name="clk" is_clock="1"/>');
  const leaving = outputs.map((output) => port(output, ""));
  return `<model name="${name}"><input_ports>${entering.join("")}</input_ports><output_ports>${leaving.join("")}</output_ports></model>\n`;
}

export function k6frac(): Arch {
  const padPins = ["left", "top", "right", "bottom"].map(
    (side) => `<loc side="${side}">io.outpad io.inpad io.clock</loc>`,
  );
  const noTracks = ["cin", "cout"].map((port) => `<fc_override port_name="${port}" fc_type="frac" fc_val="0"/>`);
  const tiles = [
    { name: "io", height: 1, pins: "input:outpad:1 output:inpad:1 clock:clock:1", modes: padModes() },
    { name: "clb", height: 1, pins: "input:I:40 input:cin:1 output:O:20 output:cout:1 clock:clk:1", modes: cluster() },
    { name: "multiplier", height: 4, pins: "input:a:36 input:b:36 output:out:72", modes: multiplierModes() },
    {
      name: "memory",
      height: 6,
      pins: "input:addr1:15 input:addr2:15 input:data:64 input:we1:1 input:we2:1 output:out:64 clock:clk:1",
      modes: ramModes(),
    },
  ];
  const equivalent = { I: ' equivalent="full"' };
  const tileTexts = tiles.map(
    ({
      name,
      height,
      pins,
    }) => `<tile name="${name}" height="${height}"><sub_tile name="${name}" capacity="${name === "io" ? 8 : 1}">
<equivalent_sites><site pb_type="${name}" pin_mapping="direct"/></equivalent_sites>${ports(pins, equivalent)}
<fc in_type="frac" in_val="0.15" out_type="frac" out_val="0.10">${name === "clb" ? noTracks.join("") : ""}</fc>
${name === "io" ? `<pinlocations pattern="custom">${padPins.join("")}</pinlocations>` : '<pinlocations pattern="spread"/>'}
</sub_tile></tile>\n`,
  );
  const column = (type: string, x: number): string =>
    `<col type="${type}" startx="${x}" repeatx="8" starty="1" priority="3"/><col type="EMPTY" startx="${x}" repeatx="8" starty="1" priority="2"/>`;
  const text = `<architecture>
<models>
${model("adder", ["a", "b", "cin"], ["cout", "sumout"])}${model("multiply", ["a", "b"], ["out"])}\
${model("single_port_ram", ["addr", "data", "we"], ["out"])}\
${model("dual_port_ram", ["addr1", "addr2", "data1", "data2", "we1", "we2"], ["out1", "out2"])}</models>
<tiles>\n${tileTexts.join("")}</tiles>
<layout><auto_layout aspect_ratio="1">
<fill type="clb" priority="1"/><perimeter type="io" priority="4"/><corners type="EMPTY" priority="5"/>
${column("memory", 2)}\n${column("multiplier", 6)}
</auto_layout></layout>
<device><sizing R_minW_nmos="8926" R_minW_pmos="16067"/><area grid_logic_tile_area="0"/>
<chan_width_distr><x distr="uniform" peak="1"/><y distr="uniform" peak="1"/></chan_width_distr>
<switch_block type="wilton" fs="3"/><connection_block input_switch_name="entry"/></device>
<switchlist><switch type="mux" name="driver" R="551" Cin="0.77e-15" Cout="4e-15" Tdel="58e-12" buf_size="auto"/>
<switch type="mux" name="entry" R="2231.5" Cin="1.47e-15" Cout="0" Tdel="72.47e-12" buf_size="auto"/></switchlist>
<segmentlist><segment freq="1" length="4" type="unidir" Rmetal="101" Cmetal="22.5e-15">
<mux name="driver"/><sb type="pattern">1 1 1 1 1</sb><cb type="pattern">1 1 1 1</cb></segment></segmentlist>
<directlist><direct name="carry" from_pin="clb.cout" to_pin="clb.cin" x_offset="0" y_offset="-1" z_offset="0"/></directlist>
<complexblocklist>
${tiles.map(({ name, pins, modes }) => `<pb_type name="${name}">${ports(pins, equivalent)}\n${modes}</pb_type>\n`).join("")}</complexblocklist>
</architecture>\n`;
  return readVprArch(text, "k6frac.xml");
}
