import type { Lists } from "../pack/blocks.js";

/** A smooth stand-in for the nets' wirelength, one axis at a time. */
export class NetSpans {
  private readonly netCount: number;
  private readonly span: Float64Array = new Float64Array(2);
  private readonly lowShares: Float32Array;
  private readonly highShares: Float32Array;

  constructor(private readonly netBlocks: Lists) {
    const { starts } = netBlocks;
    this.netCount = starts.length - 1;
    let largest = 0;
    for (let net = 0; net < this.netCount; net++) largest = Math.max(largest, starts[net + 1] - starts[net]);
    this.lowShares = new Float32Array(largest);
    this.highShares = new Float32Array(largest);
  }

  /** The nets' spans along one axis, summed. */
  lengthAlong(places: Float32Array): number {
    let total = 0;
    for (let net = 0; net < this.netCount; net++) {
      this.findSpan(net, places);
      total += this.span[1] - this.span[0];
    }
    return total;
  }

  private findSpan(net: number, places: Float32Array): void {
    const { starts, items } = this.netBlocks;
    let low = places[items[starts[net]]];
    let high = low;
    for (let at = starts[net] + 1; at < starts[net + 1]; at++) {
      const place = places[items[at]];
      // Written without branches, which would be mispredicted half the time.
      low = 0.5 * (low + place - Math.abs(low - place));
      high = 0.5 * (high + place + Math.abs(high - place));
    }
    this.span[0] = low;
    this.span[1] = high;
  }

  /** Each end of a net's span pulls inwards by 1, shared among the pins near it: log-sum-exp with a cheaper kernel. */
  pullAlong(places: Float32Array, slopes: Float32Array, smoothing: number): void {
    const { starts, items } = this.netBlocks;
    const { lowShares, highShares } = this;
    slopes.fill(0);
    const scale = 1 / (4 * smoothing);
    for (let net = 0; net < this.netCount; net++) {
      const start = starts[net];
      const pins = starts[net + 1] - start;
      this.findSpan(net, places);
      const low = this.span[0];
      const high = this.span[1];
      let lowSum = 0;
      let highSum = 0;
      for (let pin = 0; pin < pins; pin++) {
        const place = places[items[start + pin]];
        const nearLow = decay((place - low) * scale);
        const nearHigh = decay((high - place) * scale);
        lowShares[pin] = nearLow;
        highShares[pin] = nearHigh;
        lowSum += nearLow;
        highSum += nearHigh;
      }
      const perLow = 1 / lowSum;
      const perHigh = 1 / highSum;
      for (let pin = 0; pin < pins; pin++) {
        slopes[items[start + pin]] += highShares[pin] * perHigh - lowShares[pin] * perLow;
      }
    }
  }
}

/** In proportion to max(0, 1 − t)⁴, which is close to e^(−4t). */
function decay(t: number): number {
  const left = 1 - t + Math.abs(1 - t);
  const squared = left * left;
  return squared * squared;
}
