import { IntVector } from "../../../shared/util/int-vector.js";
import type { Blocks } from "../pack/blocks.js";

/** Two entries for each of x, −x, y and −y: the least among a net's blocks, and the next least. */
const STRIDE = 8;
const FAR = 1 << 20;

/** max(0, value), without a branch to mispredict. */
function positive(value: number): number {
  return value & ~(value >> 31);
}

/** How far one side of a box moves out when a block goes `from` one place `to` another. */
function growth(least: number, next: number, from: number, to: number): number {
  const shrink = positive(next - from);
  return positive(least + shrink - to) - shrink;
}

/** The nets' bounding boxes. Each side also knows its runner-up, so a move's cost is exact without visiting pins. */
export class NetBoxes {
  private readonly sides: Int32Array;
  /** Marks the nets of a swap's partner. */
  private readonly marks: Int32Array;
  private stamp: number = 0;
  private readonly unsettled: IntVector = new IntVector();

  constructor(
    private readonly blocks: Blocks,
    private readonly xs: Int32Array,
    private readonly ys: Int32Array,
  ) {
    this.sides = new Int32Array(STRIDE * blocks.netCount);
    this.marks = new Int32Array(blocks.netCount);
    for (let net = 0; net < blocks.netCount; net++) {
      this.measure(net, xs, 0);
      this.measure(net, ys, 4);
    }
  }

  wirelength(): number {
    let total = 0;
    for (let at = 0; at < this.sides.length; at += 2) total -= this.sides[at];
    return total;
  }

  /** The change in wirelength if the block alone moved to (x, y). */
  costOfMove(block: number, x: number, y: number): number {
    const { starts, items } = this.blocks.blockNets;
    const { marks } = this;
    const stamp = ++this.stamp;
    const fromX = this.xs[block];
    const fromY = this.ys[block];
    let cost = 0;
    for (let at = starts[block], end = starts[block + 1]; at < end; at++) {
      marks[items[at]] = stamp;
      cost += this.netGrowth(items[at], fromX, fromY, x, y);
    }
    return cost;
  }

  /** The further change if `partner` took the place (x, y) of the block last given to `costOfMove`. */
  costOfReturn(partner: number, x: number, y: number): number {
    const { starts, items } = this.blocks.blockNets;
    const fromX = this.xs[partner];
    const fromY = this.ys[partner];
    let cost = 0;
    for (let at = starts[partner], end = starts[partner + 1]; at < end; at++) {
      const net = items[at];
      // A swap leaves a net that holds both blocks as it was.
      if (this.marks[net] === this.stamp) cost -= this.netGrowth(net, x, y, fromX, fromY);
      else cost += this.netGrowth(net, fromX, fromY, x, y);
    }
    return cost;
  }

  /** Brings the boxes up to date after a block has moved from (x, y). */
  moved(block: number, x: number, y: number): void {
    const { starts, items } = this.blocks.blockNets;
    const { xs, ys } = this;
    for (let at = starts[block], end = starts[block + 1]; at < end; at++) {
      const net = items[at];
      if (this.touchesSides(STRIDE * net, x, xs[block])) this.measure(net, xs, 0);
      if (this.touchesSides(STRIDE * net + 4, y, ys[block])) this.measure(net, ys, 4);
    }
  }

  /** The change in wirelength, now that several blocks have moved. `olds` holds the x and y that each came from. */
  costOfShift(moved: Int32Array, olds: Int32Array): number {
    const { starts, items } = this.blocks.netBlocks;
    const { sides, xs, ys } = this;
    let cost = 0;
    for (const net of this.netsUnsettledBy(moved, olds)) {
      let [left, right, bottom, top] = [FAR, -FAR, FAR, -FAR];
      for (let at = starts[net], end = starts[net + 1]; at < end; at++) {
        left = Math.min(left, xs[items[at]]);
        right = Math.max(right, xs[items[at]]);
        bottom = Math.min(bottom, ys[items[at]]);
        top = Math.max(top, ys[items[at]]);
      }
      const at = STRIDE * net;
      cost += right - left + top - bottom + sides[at] + sides[at + 2] + sides[at + 4] + sides[at + 6];
    }
    return cost;
  }

  /** Brings the boxes up to date after such a move. */
  shifted(moved: Int32Array, olds: Int32Array): void {
    for (const net of this.netsUnsettledBy(moved, olds)) {
      this.measure(net, this.xs, 0);
      this.measure(net, this.ys, 4);
    }
  }

  private netsUnsettledBy(moved: Int32Array, olds: Int32Array): Int32Array {
    const { starts, items } = this.blocks.blockNets;
    const { marks, unsettled, xs, ys } = this;
    const stamp = ++this.stamp;
    unsettled.clear();
    for (let index = 0; index < moved.length; index++) {
      const block = moved[index];
      for (let at = starts[block], end = starts[block + 1]; at < end; at++) {
        const net = items[at];
        if (marks[net] === stamp) continue;
        const isMoved =
          this.touchesSides(STRIDE * net, olds[2 * index], xs[block]) ||
          this.touchesSides(STRIDE * net + 4, olds[2 * index + 1], ys[block]);
        if (!isMoved) continue;
        marks[net] = stamp;
        unsettled.push(net);
      }
    }
    return unsettled.view();
  }

  private touchesSides(at: number, from: number, to: number): boolean {
    const low = this.sides[at + 1];
    const high = -this.sides[at + 3];
    return from !== to && (from <= low || from >= high || to < low || to > high);
  }

  private netGrowth(net: number, fromX: number, fromY: number, x: number, y: number): number {
    const { sides } = this;
    const at = STRIDE * net;
    return (
      growth(sides[at], sides[at + 1], fromX, x) +
      growth(sides[at + 2], sides[at + 3], 0 - fromX, 0 - x) +
      growth(sides[at + 4], sides[at + 5], fromY, y) +
      growth(sides[at + 6], sides[at + 7], 0 - fromY, 0 - y)
    );
  }

  private measure(net: number, places: Int32Array, offset: number): void {
    const { starts, items } = this.blocks.netBlocks;
    let low = FAR;
    let nextLow = FAR;
    let high = -FAR;
    let nextHigh = -FAR;
    for (let at = starts[net], end = starts[net + 1]; at < end; at++) {
      const place = places[items[at]];
      const below = positive(low - place);
      nextLow -= positive(nextLow - place - below);
      low -= below;
      const above = positive(place - high);
      nextHigh += positive(place - above - nextHigh);
      high += above;
    }
    const at = STRIDE * net + offset;
    this.sides[at] = low;
    this.sides[at + 1] = nextLow;
    this.sides[at + 2] = 0 - high;
    this.sides[at + 3] = 0 - nextHigh;
  }
}
