import { describe, expect, test } from "vitest";
import { readChain } from "../../src/chains/read-chain.js";
import {
  codesOf,
  DATE,
  EXPIRIES,
  expectOptions,
  listOf,
  OPTIONS,
  optionOf,
  PLAIN,
  PLAIN_HEADER,
  plainRow,
  refusalOf,
  SPOT,
  STRIKES,
  spelt,
  YIELD,
} from "../support/chain-files.js";

const fileOf = (options) => listOf(PLAIN_HEADER, plainRow, options);
const shifted = (option, by) => ({ ...option, bid: option.bid + by, ask: option.ask + by });
const sliceOf = (terms, strikes = STRIKES) =>
  strikes.flatMap((strike) => ["call", "put"].map((right) => optionOf(terms, strike, right)));
const rateOf = ({ discount, maturity }) => -Math.log(discount) / maturity;
const CALLS = OPTIONS.filter(({ right }) => right === "call");

describe("parity", () => {
  test("gives no weight to stale quotes, near the money or far from it", async () => {
    const stale = (o) => o.right === "call" && (o.strike === 1100 || o.strike === 1250);
    expectOptions(await readChain(fileOf(OPTIONS.map((o) => (stale(o) ? shifted(o, -20) : o)))), []);
  });

  test("gives a short, noisy expiry its neighbours' rate and its own forward", async () => {
    const short = { expiry: "2024-05-10", maturity: 7 / 365, forward: 1262, discount: 0.999 };
    const tilt = (o) => (o.right === "call" ? (1262 - o.strike) / 200 + (o.strike % 20 ? 0.1 : -0.1) : 0);
    const noisy = sliceOf(short, [1230, 1240, 1250, 1260, 1270, 1280, 1290]).map((o) => shifted(o, tilt(o)));
    const [first] = (await readChain(fileOf([...noisy, ...OPTIONS]))).quotes;
    expect(rateOf(first)).toBeCloseTo(0.046, 2);
    expect(first.forward).toBeCloseTo(1262, 0);
  });

  test("leaves the discounts to a given rate, which overrides the market's", async () => {
    const market = { spot: 1, rate: { times: [0.1, 2], rates: [0.02, 0.02] } };
    for (const [options, rate] of [
      [{ market }, 0.02],
      [{ market, rate: 0.04, spot: SPOT }, 0.04],
    ]) {
      const chain = await readChain(PLAIN, options);
      expect(chain.spot).toBe(options.spot ?? 1);
      for (const [index, quote] of chain.quotes.entries()) {
        expect(rateOf(quote)).toBeCloseTo(rate, 12);
        expect(quote.forward / OPTIONS[index].forward).toBeCloseTo(1, 3);
      }
    }
  });

  test.each([
    [1.0004, [1.0002, 1.0002]],
    [1.01, [1, 1.01]],
  ])("pools two roots only where their forwards agree: a ratio of %d", async (ratio, expected) => {
    const [terms] = EXPIRIES;
    const weekly = sliceOf({ ...terms, forward: terms.forward * ratio }).map((o) => ({ ...o, root: "XYZW" }));
    const chain = await readChain(
      listOf(`${PLAIN_HEADER},root`, (o) => `${plainRow(o)},${o.root ?? "XYZ"}`, [...weekly, ...sliceOf(terms)]),
    );
    const ends = [chain.quotes[0], chain.quotes.at(-1)];
    expect(ends.map(({ root }) => root)).toEqual(["XYZ", "XYZW"]);
    expect(ends.map(({ forward }) => forward / terms.forward)).toEqual(
      expected.map((share) => expect.closeTo(share, 9)),
    );
    expect(chain.underlying).toBe("XYZ");
  });

  test("refuses calls and puts that are swapped", async () => {
    const swapped = OPTIONS.map((o) => ({ ...o, right: o.right === "call" ? "put" : "call" }));
    expect(await refusalOf(fileOf(swapped))).toMatch(/swapped/);
  });
});

describe("an expiry with no pairs", () => {
  test("takes the other expiries' curve", async () => {
    const [, middle] = EXPIRIES;
    const chain = await readChain(fileOf(OPTIONS.filter((o) => o.expiry !== middle.expiry || o.right === "call")), {
      spot: SPOT,
    });
    const quote = chain.quotes.find(({ expiry }) => expiry === middle.expiry);
    expect(quote.forward * quote.discount).toBeCloseTo(middle.forward * middle.discount, 6);
    expect(rateOf(quote)).toBeCloseTo(0.043, 2);
    expect(codesOf(chain)).toEqual(["assumed-forward"]);
  });

  test("is what a thin expiry counts as, if its quotes are stale", async () => {
    const [, middle] = EXPIRIES;
    const thin = OPTIONS.filter((o) => o.expiry !== middle.expiry || o.strike === 1100);
    for (const [by, codes] of [
      [0, []],
      [-60, ["assumed-forward"]],
    ]) {
      const moved = thin.map((o) => (o.expiry === middle.expiry && o.right === "call" ? shifted(o, by) : o));
      const chain = await readChain(fileOf(moved), { spot: SPOT });
      expect(chain.quotes[14].forward / middle.forward).toBeCloseTo(1, 2);
      expect(codesOf(chain)).toEqual(codes);
    }
  });

  test("takes the file's forward and discount, or its spot, rate and yield", async () => {
    const given = listOf(`${PLAIN_HEADER},forward,discount`, (o) => `${plainRow(o)},${o.forward},${o.discount}`, CALLS);
    expectOptions(await readChain(given), ["bid"], CALLS);
    const bare = listOf(
      "S,K,T,r,q,price",
      (o) => `${SPOT},${o.strike},${o.maturity},${100 * rateOf(o)},${YIELD},${o.mid}`,
      CALLS,
    );
    const chain = await readChain(bare);
    expectOptions(chain, ["price"], CALLS);
    expect(codesOf(chain)).toEqual(["inferred-right", "assumed-unit"]);
  });

  test("otherwise needs a spot, and says what it assumes", async () => {
    expect(await refusalOf(fileOf(CALLS))).toMatch(/no spot.*--spot/);
    const chain = await readChain(fileOf(CALLS), { spot: SPOT });
    expect(chain.quotes.at(-1)).toMatchObject({ forward: SPOT, discount: 1 });
    expect(codesOf(chain)).toEqual(["assumed-rate", "assumed-yield"]);
  });
});

describe("prices in coin", () => {
  const options = EXPIRIES.flatMap((terms) => sliceOf({ ...terms, maturity: (terms.days - 0.5) / 365, discount: 1 }));
  const header = "instrument_name,creation_timestamp,underlying_price,index_price,bid_price,ask_price";
  const row = (o) =>
    `XYZ-${spelt(o.expiry, "DDMMMYY")}-${o.strike}-${o.letter},${Date.parse(`${DATE}T20:00Z`)},${o.forward},${SPOT},${o.bid / o.forward},${o.ask / o.forward}`;

  test.each([
    ["with pairs", options],
    ["with calls alone", options.filter(({ right }) => right === "call")],
  ])("are converted at the forward, %s, and count hours", async (_, some) => {
    const chain = await readChain(listOf(header, row, some));
    expectOptions(chain, ["bid", "ask"], some);
    expect(chain.spot).toBe(SPOT);
  });
});

describe("American quotes", () => {
  const wide = EXPIRIES.flatMap((terms) =>
    sliceOf(
      terms,
      Array.from({ length: 21 }, (_, step) => 1000 + 50 * step),
    ),
  );
  const quoted = (options) => fileOf(options.map((o) => ({ ...o, bid: o.mid * 0.999, ask: o.mid * 1.001 })));
  const floored = wide.map((o) => (o.right === "put" ? { ...o, mid: Math.max(o.mid, o.strike - SPOT) } : o));

  test("are told by a flag, a column, or puts that never fall below their payoff", async () => {
    const styled = listOf(`${PLAIN_HEADER},style`, (o) => `${plainRow(o)},A`);
    for (const chain of [await readChain(PLAIN, { exercise: "american" }), await readChain(styled)]) {
      expect(chain.exercise).toBe("american");
      expect(codesOf(chain)).toContain("american");
    }
    expect(codesOf(await readChain(quoted(floored)))).toContain("american");
  });

  test("are not seen in European prices, or against the flag", async () => {
    expect(codesOf(await readChain(quoted(wide)))).not.toContain("american");
    expect(codesOf(await readChain(quoted(floored), { exercise: "european" }))).not.toContain("american");
  });
});
