import { spawnSync } from "node:child_process";

/** The Debian packages that the tests run, each with the program that shows it is there. */
const PEERS = {
  "nats-server": "nats-server",
  "redis-server": "redis-server",
  "berkeley-abc": "berkeley-abc",
  yosys: "yosys",
  iverilog: "iverilog",
  "nextpnr-ice40": "nextpnr-ice40",
  "fpga-icestorm": "icepack",
  chromium: "chromium",
  openssl: "openssl",
};

function missing() {
  return Object.entries(PEERS)
    .filter(([, program]) => spawnSync("sh", ["-c", 'command -v "$0"', program]).status !== 0)
    .map(([name]) => name);
}

function apt(...words) {
  const command = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...words];
  if (process.getuid?.() !== 0) command.unshift("sudo", "-n");
  spawnSync(command[0], command.slice(1), { stdio: ["ignore", "ignore", "inherit"] });
}

export function setup() {
  // Debian keeps nats-server in /usr/sbin, which an ordinary user's path lacks.
  process.env.PATH = `${process.env.PATH}:/usr/sbin`;
  const wanted = missing();
  if (wanted.length === 0) return;
  console.error(`The tests need these Debian packages, and will now install them: ${wanted.join(", ")}`);
  apt("update");
  apt("install", "-y", "--no-install-recommends", ...wanted);
  const left = missing().join(" ");
  if (left) throw new Error(`Could not install: ${left}. Run "sudo apt-get install ${left}" and test again.`);
}
