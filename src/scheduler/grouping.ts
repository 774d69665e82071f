import type { DatedTerms } from "../contracts/dated.js";
import { hasDrops } from "../market/dividends.js";
import type { Stepwise } from "../math/stepwise.js";
import { MOST_STRIKES, type Slice, StrikeTable } from "../methods/slice.js";
import { datedTermsOf, isDated } from "./dated-terms.js";
import type { Group } from "./group.js";
import type { MethodChoice } from "./options.js";
import type { CheckedTrade } from "./trade.js";

interface OpenSlice extends Slice {
  /** The trade that each strike belongs to. */
  trades: number[];
}

interface OpenGroup extends Omit<Group, "cells"> {
  slices: OpenSlice[];
  /** For each hash, the slice that is taking strikes. */
  byHash: Map<number, OpenSlice>;
  /** Each set of dated terms has hashes of its own. */
  byTerms: Map<string, { dated: DatedTerms; byHash: Map<number, OpenSlice> }>;
}

const scratch = new Float64Array(1);
const words = new Int32Array(scratch.buffer);

type Shared = Pick<Slice, "model" | "horizon">;

/** Whether two trades of a group differ in nothing but strike and right. */
function shareSlice({ model: a, horizon: p }: Shared, { model: b, horizon: q }: Shared): boolean {
  const sameMarket = p.spot === q.spot && p.discount === q.discount && p.prepaidForward === q.prepaidForward;
  const sameRates = p.carry === q.carry && p.rate === q.rate && p.dividendYield === q.dividendYield;
  const isShared = (name: string, i: number): boolean => name === b.given[i] && a.values[name] === b.values[name];
  return (
    sameMarket && sameRates && p.maturity === q.maturity && a.given.length === b.given.length && a.given.every(isShared)
  );
}

function mix(hash: number, value: number): number {
  scratch[0] = value;
  const mixed = Math.imul(Math.imul(hash ^ words[0], 0x9e3779b1) ^ words[1], 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

/** Many times faster than a string key, which would print every number. */
function hashOf({ model, horizon }: Shared): number {
  let hash = mix(mix(mix(mix(0, horizon.maturity), horizon.spot), horizon.discount), horizon.carry);
  for (const constant of model.constants) hash = mix(hash, constant);
  return hash;
}

function termsFor(
  { byTerms, hasDrops }: OpenGroup,
  { contract, market }: CheckedTrade,
): { dated: DatedTerms } & Pick<OpenGroup, "byHash"> {
  const key = JSON.stringify([
    { ...contract, strike: 0 },
    market.rate,
    market.dividendYield,
    hasDrops && market.dividends,
  ]);
  const found = byTerms.get(key) ?? {
    dated: datedTermsOf(contract, contract.maturity, market),
    byHash: new Map(),
  };
  byTerms.set(key, found);
  return found;
}

function sliceFor(group: OpenGroup, trade: CheckedTrade, hasTerms: boolean): OpenSlice {
  const hash = hashOf(trade);
  const own = hasTerms ? termsFor(group, trade) : undefined;
  const { byHash } = own ?? group;
  const open = byHash.get(hash);
  if (open && open.trades.length < MOST_STRIKES && shareSlice(open, trade)) return open;
  // A collision only costs some sharing.
  const { model, horizon } = trade;
  const slice = { model, horizon, dated: own?.dated, firstStrike: 0, strikeCount: 0, firstCell: 0, trades: [] };
  group.slices.push(slice);
  byHash.set(hash, slice);
  return slice;
}

export interface GroupedTrades {
  groups: Group[];
  /** In the order of the cells. */
  strikes: StrikeTable;
  /** Each trade's cell. */
  cellOf: Uint32Array;
}

/** Gathers trades into slices by what they share, and slices into groups. */
export function* groupingTrades(trades: readonly CheckedTrade[], method: MethodChoice): Stepwise<GroupedTrades> {
  const open = new Map<string, OpenGroup>();
  for (const [index, trade] of trades.entries()) {
    const [model, contract] = [trade.model.type.definition, trade.contract.type];
    const drops = hasDrops(trade.market, trade.contract.maturity);
    const kind = model.local ? `${model.type} ${model.local.jumps?.type} ${contract}` : `${model.type} ${contract}`;
    const key = drops ? `${kind} with drops` : kind;
    const group = open.get(key) ?? {
      contract,
      model,
      hasDrops: drops,
      slices: [],
      byHash: new Map(),
      byTerms: new Map(),
    };
    open.set(key, group);
    sliceFor(group, trade, isDated(group, method)).trades.push(index);
    yield;
  }

  const strikes = new StrikeTable(trades.length);
  const cellOf = new Uint32Array(trades.length);
  let nextCell = 0;
  const groups = [...open.values()].map(({ contract, model, hasDrops, slices }) => {
    const firstCell = nextCell;
    for (const slice of slices) {
      slice.firstCell = slice.firstStrike = nextCell;
      slice.strikeCount = slice.trades.length;
      for (const index of slice.trades) {
        const terms = trades[index].contract;
        strikes.set(nextCell, terms.strike ?? slice.horizon.spot, slice.horizon.spot, terms);
        cellOf[index] = nextCell++;
      }
    }
    return { contract, model, hasDrops, slices, cells: nextCell - firstCell };
  });
  return { groups, strikes, cellOf };
}
