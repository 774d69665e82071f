import { describe, expect, it } from "vitest";
import { atOnce } from "../../src/math/stepwise.js";
import { checkingBook } from "../../src/queue/checked-book.js";
import { MOST_PART_CELLS, MOST_TRADES, partsOf } from "../../src/queue/parts.js";
import { parseOptions } from "../../src/scheduler/options.js";
import { basket } from "../support/baskets.js";
import { shuffled, slicesBook } from "../support/queue-books.js";
import { barrierTrade, DOWN_AND_OUT, evenly, HESTON, MARKET, NIG, trade } from "../support/trades.js";

const cut = (trades, ladders) => partsOf(atOnce(checkingBook(trades, parseOptions())).shares, ladders);
const laddersOf = (count, spots) =>
  Array.from({ length: count }, (_, ladder) => Array.from({ length: spots }, (_, spot) => ladder * spots + spot));

function expectEachCellOnce(parts, trades, scenarios) {
  const counts = new Uint8Array(trades * scenarios);
  for (const part of parts)
    for (const position of part.positions) for (const index of part.scenarios) counts[position * scenarios + index]++;
  expect(new Set(counts)).toEqual(new Set([1]));
}

function expectTogether(trades, keyOf) {
  const parts = cut(trades);
  expect(parts.length).toBeGreaterThan(2);
  expectEachCellOnce(parts, trades.length, 1);
  const keys = parts.flatMap(({ positions }) => [...new Set(positions.map((position) => keyOf(trades[position])))]);
  expect(keys.length).toBe(new Set(keys).size);
}

/** Each model at several maturities and strikes. */
const levyBook = (make) =>
  shuffled(
    evenly(12, 18, 200).flatMap((alpha) =>
      [0.5, 1, 2].flatMap((maturity) => [90, 100, 110].map((strike) => make({ ...NIG, alpha }, { maturity, strike }))),
    ),
  );

describe("the parts of a shuffled book", () => {
  it("keep a slice's strikes together", () => expectTogether(slicesBook(), ({ contract }) => contract.maturity));

  it("keep an induction's strikes, maturities and spots together", () => {
    const bermudan = (model, terms) =>
      trade(model, { type: "bermudan", dates: { perYear: 12 }, ...terms }, { ...MARKET, spot: 99 + terms.maturity });
    expectTogether(levyBook(bermudan), ({ model }) => model.alpha);
  });

  it("keep a sweep's strikes and maturities together", () => {
    const barrier = (model, terms) => barrierTrade(DOWN_AND_OUT, { dates: { perYear: 52 }, ...terms }, model);
    expectTogether(levyBook(barrier), ({ model }) => model.alpha);
  });

  it("spread a few heavy trades, and gather as many light ones", () => {
    const book = (type) => evenly(0.5, 2, 6).map((maturity) => trade(HESTON, { type, maturity }));
    expect([cut(book("american")).length, cut(book("european")).length]).toEqual([6, 1]);
  });

  it("split strikes that share nothing", () => {
    const market = { ...MARKET, dividends: [{ time: 0.5, amount: 1 }] };
    const trades = evenly(80, 120, 32).map((strike) => trade(NIG, { type: "american", strike }, market));
    expect(cut(trades).length).toBeGreaterThan(4);
  });

  it("bound a slice of very many strikes", () => {
    const trades = evenly(50, 150, 2 * MOST_TRADES + 1).map((strike) => trade(HESTON, { strike }));
    const parts = cut(trades);
    expectEachCellOnce(parts, trades.length, 1);
    expect(Math.max(...parts.map(({ positions }) => positions.length))).toBeLessThanOrEqual(MOST_TRADES);
  });
});

describe("parts under scenarios", () => {
  it("are bounded by trades × scenarios, and keep a ladder of spots together", () => {
    const trades = evenly(50, 150, 3000).map((strike) => trade(HESTON, { strike }));
    const parts = cut(trades, laddersOf(20, 50));
    expectEachCellOnce(parts, trades.length, 1000);
    for (const { positions, scenarios } of parts) {
      expect(positions.length * scenarios.length).toBeLessThanOrEqual(MOST_PART_CELLS);
      expect(scenarios.length % 50).toBe(0);
    }
  });

  it("spread one heavy trade's scenarios", () => {
    for (const heavy of [trade(HESTON, { type: "american" }), basket({ dates: 10 })]) {
      const parts = cut([heavy], laddersOf(7, 11));
      expectEachCellOnce(parts, 1, 77);
      expect(parts.length).toBeGreaterThan(10);
    }
  });
});
