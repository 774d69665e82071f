import type { DatedTerms } from "../contracts/dated.js";
import { hasDrops } from "../market/dividends.js";
import { MOST_STRIKES, type Slice, StrikeTable } from "../methods/slice.js";
import { datedTermsOf, isDated } from "./dated-terms.js";
import type { Group } from "./group.js";
import type { MethodChoice } from "./options.js";
import type { CheckedTrade } from "./trade.js";

interface OpenGroup extends Omit<Group, "cells"> {
  hasTerms: boolean;
  slices: Slice[];
  /** For each hash, the slice that is taking strikes. */
  byHash: Map<number, Slice>;
  /** Each set of dated terms has hashes of its own. */
  byTerms: Map<string, { dated: DatedTerms; byHash: Map<number, Slice> }>;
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
  const { constants } = model;
  for (let i = 0; i < constants.length; i++) hash = mix(hash, constants[i]);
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

function sliceFor(group: OpenGroup, trade: CheckedTrade): Slice {
  const hash = hashOf(trade);
  const own = group.hasTerms ? termsFor(group, trade) : undefined;
  const { byHash } = own ?? group;
  const open = byHash.get(hash);
  if (open && open.strikeCount < MOST_STRIKES && shareSlice(open, trade)) return open;
  // A collision only costs some sharing.
  const { model, horizon } = trade;
  const slice = { model, horizon, dated: own?.dated, firstStrike: 0, strikeCount: 0, firstCell: 0 };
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

/**
 * Gathers trades into slices by what they share, and slices into groups. It keeps only numbers of a trade that joins a
 * slice, since keeping a large book's checked trades would cost more, in garbage collection, than pricing them.
 */
export class Grouping {
  /** Each trade's, in the order in which they came. */
  readonly slices: Slice[] = [];
  private readonly groups = new Map<string, OpenGroup>();
  private latest: OpenGroup | undefined;
  private readonly strikes: StrikeTable;
  /** Each trade's place among its slice's strikes. */
  private readonly ranks: Uint32Array;

  constructor(
    mostTrades: number,
    private readonly method: MethodChoice,
  ) {
    this.strikes = new StrikeTable(mostTrades);
    this.ranks = new Uint32Array(mostTrades);
  }

  add(trade: CheckedTrade): void {
    const { contract, horizon } = trade;
    const slice = sliceFor(this.groupOf(trade), trade);
    const index = this.slices.push(slice) - 1;
    this.ranks[index] = slice.strikeCount++;
    this.strikes.set(index, contract.strike ?? horizon.spot, horizon.spot, contract);
  }

  finish(): GroupedTrades {
    let nextCell = 0;
    const groups = [...this.groups.values()].map(({ contract, model, hasDrops, slices }) => {
      const firstCell = nextCell;
      for (const slice of slices) {
        slice.firstCell = slice.firstStrike = nextCell;
        nextCell += slice.strikeCount;
      }
      return { contract, model, hasDrops, slices, cells: nextCell - firstCell };
    });
    const cellOf = this.ranks.subarray(0, nextCell).map((rank, index) => this.slices[index].firstCell + rank);
    return { groups, strikes: this.strikes.movedTo(cellOf), cellOf };
  }

  private groupOf(trade: CheckedTrade): OpenGroup {
    const [model, contract] = [trade.model.type.definition, trade.contract.type];
    const drops = hasDrops(trade.market, trade.contract.maturity);
    const { latest } = this;
    if (latest?.model === model && latest.contract === contract && latest.hasDrops === drops) return latest;
    const key = `${model.type} ${model.local?.jumps?.type} ${contract} ${drops}`;
    const kind = { contract, model, hasDrops: drops };
    this.latest = this.groups.get(key) ?? {
      contract,
      model,
      hasDrops: drops,
      hasTerms: isDated(kind, this.method),
      slices: [],
      byHash: new Map(),
      byTerms: new Map(),
    };
    this.groups.set(key, this.latest);
    return this.latest;
  }
}
