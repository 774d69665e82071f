import type { ContractType } from "../contracts/contract.js";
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

function sliceFor(group: OpenGroup, trade: CheckedTrade, hash: number): Slice {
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
  // Each trade's strike, right, type, and place among its slice's strikes.
  private readonly strikes: number[] = [];
  private readonly rights: CheckedTrade["contract"]["right"][] = [];
  private readonly types: ContractType[] = [];
  private readonly ranks: number[] = [];

  constructor(private readonly method: MethodChoice) {}

  /** Whether any slice needs an induction, a sweep or a chain. */
  get hasTerms(): boolean {
    return [...this.groups.values()].some(({ hasTerms }) => hasTerms);
  }

  /** Returns a hash of all that the trade could share. */
  add(trade: CheckedTrade): number {
    const { contract, horizon } = trade;
    const hash = hashOf(trade);
    const slice = sliceFor(this.groupOf(trade), trade, hash);
    this.slices.push(slice);
    this.strikes.push(contract.strike ?? horizon.spot);
    this.rights.push(contract.right);
    this.types.push(contract.type);
    this.ranks.push(slice.strikeCount++);
    return hash;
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
    const [strikes, cellOf] = [new StrikeTable(nextCell), new Uint32Array(nextCell)];
    this.slices.forEach(({ firstCell, horizon }, index) => {
      cellOf[index] = firstCell + this.ranks[index];
      strikes.set(cellOf[index], this.strikes[index], horizon.spot, {
        type: this.types[index],
        right: this.rights[index],
      });
    });
    return { groups, strikes, cellOf };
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
