import type { AtomId } from "../../../shared/netlist/atoms/atom.js";

/** The one authority on what may share a cluster. The packer and every placer ask it. */
export interface ClusterRules {
  /**
   * How far the first `count` of `atoms` are from fitting one cluster: the elements, inputs and clocks
   * over the limit, summed. 0 means that they fit. It reads the netlist as it is now, edits included.
   */
  excess(atoms: ArrayLike<AtomId>, count: number): number;
  /** Registers may share a cluster only if this is the same for them. */
  controlSetOf(register: AtomId): number;
  /** What the atoms last given to `excess` use. */
  readonly usage: Readonly<ClusterUsage>;
}

export interface ClusterUsage {
  elements: number;
  inputs: number;
  /** Two edges of one clock count as two. */
  clocks: number;
  /** Whether not even the smallest LUT could be added. */
  isFull: boolean;
}
