/** The delay simulation of docs/safety.md: with all the rules it must find nothing, and without any one of them a fault. */
import { ALL_REASONS, type Reason } from "../coordinator/physical/holds/reasons.js";
import { randomScenario } from "./safety/designs.js";
import { faultsOf, placeScenario } from "./safety/trial.js";

const designs = Number(process.argv[2] ?? 500);

async function faultsIn(seed: number, reasons?: Reason[]): Promise<string | undefined> {
  const scenario = randomScenario(seed);
  const { wrongCycles, newEdges } = faultsOf(scenario, await placeScenario(scenario, reasons), seed);
  return wrongCycles + newEdges > 0 ? `design ${seed}: ${wrongCycles} wrong cycles, ${newEdges} new edges` : undefined;
}

let [faulty, idle] = [0, 0];
for (let seed = 0; seed < designs; seed++) {
  const faults = await faultsIn(seed);
  if (faults) console.log(faults);
  faulty += Number(faults !== undefined);
}
for (const reason of ALL_REASONS) {
  const others = ALL_REASONS.filter((it) => it !== reason);
  let faults: string | undefined;
  for (let seed = 0; seed < designs && !faults; seed++) faults = await faultsIn(seed, others);
  console.log(`without ${reason.padEnd(12)} ${faults ?? "no fault"}`);
  idle += Number(!faults);
}
console.log(
  `${faulty} of ${designs} designs are faulty; ${idle} of ${ALL_REASONS.length} rules can be switched off unseen`,
);
process.exitCode = Number(faulty + idle > 0);
