import { execFileSync } from "node:child_process";

/** The hub's address on the bridge. The namespaces have no route to anything but each other. */
export const HUB_ADDRESS = "10.77.0.1";

function ip(command: string): void {
  execFileSync("ip", command.split(" "), { stdio: ["ignore", "ignore", "inherit"] });
}

/** A hub and some hosts, each a network namespace, joined by a bridge in the hub. Needs root. */
export class Network {
  private readonly made: string[] = [];

  build(hosts: number): void {
    const hub = this.add("hub");
    ip(`-n ${hub} link add hub0 type bridge`);
    ip(`-n ${hub} address add ${HUB_ADDRESS}/24 dev hub0`);
    ip(`-n ${hub} link set hub0 up`);
    for (let host = 0; host < hosts; host++) {
      const space = this.add(host);
      ip(`-n ${hub} link add port${host} type veth peer name eth0 netns ${space}`);
      ip(`-n ${hub} link set port${host} master hub0 up`);
      ip(`-n ${space} address add 10.77.0.${host + 2}/24 dev eth0`);
      ip(`-n ${space} link set eth0 up`);
    }
  }

  /** The arguments with which `ip` runs a command in a namespace. */
  inside(place: number | "hub", command: string[]): string[] {
    return ["netns", "exec", this.nameOf(place), ...command];
  }

  /** Takes a host's port off the bridge, or puts it back. Its packets vanish, and neither end is told. */
  setLink(host: number, up: boolean): void {
    ip(`-n ${this.nameOf("hub")} link set port${host} ${up ? "master hub0" : "nomaster"}`);
  }

  remove(): void {
    for (const space of this.made.splice(0)) ip(`netns delete ${space}`);
  }

  private nameOf(place: number | "hub"): string {
    return `parlut-soak-${process.pid}-${place}`;
  }

  private add(place: number | "hub"): string {
    const space = this.nameOf(place);
    ip(`netns add ${space}`);
    this.made.push(space);
    ip(`-n ${space} link set lo up`);
    return space;
  }
}
