// AssemblyScript. Turns a function of six inputs into a small AIG: disjoint parts first, then the best form of the rest.

import { allocate } from "../../../util/assembly/arena";
import { Ints, ints, zeros } from "../../../util/assembly/ints";
import { Aig, Literal, TRUE } from "../../aig/assembly/aig";
import { factor, MAX_FACTORED_ANDS } from "./factor";
import { cubes, isop } from "./isop";
import { firstRecipe } from "./library";
import { arrange, classOf } from "./npn";
import { Recipe } from "./recipe";
import { cofactor, packSupport, polarity, supportOf, VARIABLE_COUNT, variable } from "./table";

/** A larger cover never factors into fewer gates than a multiplexer tree has. */
const MAX_CUBES: i32 = 16;
/** Designs repeat their functions so much that few are ever pushed out of a cache of this size. */
const SLOT_BITS: u64 = 15;
const POOL_BYTES: usize = 1 << 22;
/** Far more than one function and all its parts can take. */
const POOL_MARGIN: usize = 1 << 16;

const scratch = new Aig(VARIABLE_COUNT, MAX_FACTORED_ANDS);
const leaves = ints(VARIABLE_COUNT);
const arranged = ints(4);
const keys = zeros(2 << i32(SLOT_BITS));
/** Addresses in the pool, or 0. */
const values = zeros(1 << i32(SLOT_BITS));
const pool = allocate(POOL_BYTES);
let free: Recipe = changetype<Recipe>(pool);

function inputOf(index: i32): Literal {
  return 2 * index + 2;
}

/** Empties the scratch graph, and returns its inputs. */
function startAfresh(): Ints {
  scratch.truncate(scratch.firstAnd);
  for (let index = 0; index < VARIABLE_COUNT; index++) leaves[index] = inputOf(index);
  return leaves;
}

function finish(output: Literal): Recipe {
  const recipe = free.copyCone(scratch, output);
  free = recipe.next;
  return recipe;
}

function fromLibrary(truth: u64): Recipe {
  const packed = u16(packSupport(truth, startAfresh()));
  const negated = arrange(packed, leaves, arranged);
  return finish(firstRecipe(classOf(packed)).build(scratch, arranged) ^ negated);
}

function quarter(truth: u64, first: i32, second: i32, row: i32): u64 {
  return cofactor(cofactor(truth, first, row & 1), second, row >> 1);
}

/** Where two variables matter only through their AND or XOR, that gate takes the place of the first. */
function byMergingPair(truth: u64, first: i32, second: i32): Recipe | null {
  for (let row = 0; row < 4; row++) {
    const own = quarter(truth, first, second, row);
    const other = quarter(truth, first, second, row ^ 1);
    if (other !== quarter(truth, first, second, row ^ 2)) continue;
    const opposite = quarter(truth, first, second, row ^ 3);
    const isXor = opposite === own;
    if (!isXor && opposite !== other) continue;
    const holds = isXor ? ~variable(first) : variable(first);
    const rest = cached((holds & own) | (~holds & other));
    const a = startAfresh()[first];
    const b = leaves[second];
    leaves[first] = isXor ? scratch.xor(a, b) : scratch.and(a ^ (~row & 1), b ^ ((~row >> 1) & 1));
    return finish(rest.build(scratch, leaves));
  }
  return null;
}

function byExpansion(truth: u64, index: i32): Recipe {
  const off = cofactor(truth, index, 0);
  const on = cofactor(truth, index, 1);
  const whenOff = cached(off);
  const whenOn = cached(on);
  const select = startAfresh()[index];
  const low = whenOff.build(scratch, leaves);
  if (on === ~off) return finish(scratch.xor(select, low));
  const high = whenOn.build(scratch, leaves);
  if (high === TRUE) return finish(scratch.or(select, low));
  if (low === TRUE) return finish(scratch.or(select ^ 1, high));
  return finish(scratch.or(scratch.and(select, high), scratch.and(select ^ 1, low)));
}

/** The variables left to decide after expanding on one. A constant or a repeated cofactor costs nothing. */
function expansionCost(truth: u64, index: i32): i32 {
  const off = cofactor(truth, index, 0);
  const on = cofactor(truth, index, 1);
  const left = popcnt(supportOf(off));
  const right = popcnt(supportOf(on));
  return left === 0 || right === 0 || on === ~off ? 0 : left + right;
}

function decompose(truth: u64): Recipe {
  const support = supportOf(truth);
  if (popcnt(support) <= 4) return fromLibrary(truth);
  let cheapest = ctz(support);
  for (let firsts = support; firsts !== 0; firsts &= firsts - 1) {
    for (let seconds = firsts & (firsts - 1); seconds !== 0; seconds &= seconds - 1) {
      const merged = byMergingPair(truth, ctz(firsts), ctz(seconds));
      if (merged) return merged;
    }
    if (expansionCost(truth, ctz(firsts)) < expansionCost(truth, cheapest)) cheapest = ctz(firsts);
  }
  let best = byExpansion(truth, cheapest);
  if (expansionCost(truth, cheapest) === 0) return best;
  for (let negated = 0; negated < 2; negated++) {
    if (!isop(truth ^ polarity(negated), MAX_CUBES)) continue;
    startAfresh();
    const factored = finish(factor(scratch, cubes) ^ negated);
    if (factored.gateCount < best.gateCount) best = factored;
  }
  return best;
}

function cached(truth: u64): Recipe {
  const slot = i32(((truth ^ (truth >> 29)) * 0x9e3779b97f4a7c15) >> (64 - SLOT_BITS));
  if (values[slot] !== 0 && keys.pair(slot) === truth) return changetype<Recipe>(values[slot]);
  const recipe = decompose(truth);
  keys.setPair(slot, truth);
  values[slot] = changetype<i32>(recipe);
  return recipe;
}

/** A recipe on six leaves, good until the next call. It reads only the leaves that the function depends on. */
export function recipeFor(truth: u64): Recipe {
  if (changetype<usize>(free) > pool + POOL_BYTES - POOL_MARGIN) {
    values.fill(0);
    free = changetype<Recipe>(pool);
  }
  return cached(truth);
}
