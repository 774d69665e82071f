import { describe, expect, test } from "vitest";
import { twoSidedMid } from "../../src/chains/chain.js";
import { impliedVol } from "../../src/contracts/implied-vol.js";
import { codesOf } from "../support/chain-files.js";
import { hasRealChains, REAL_INDEX, readRealChain } from "../support/real-chains.js";

function atTheMoneyVol(quotes) {
  const [{ forward }] = quotes;
  const vols = quotes.some(twoSidedMid) ? quotes.filter(twoSidedMid) : quotes;
  const put = vols.findLast(({ right, strike }) => right === "put" && strike < forward);
  const call = vols.find(({ right, strike }) => right === "call" && strike >= forward);
  const [low, high] = [put, call].map((quote) =>
    quote.bid ? impliedVol({ ...quote, price: twoSidedMid(quote) }) : quote.impliedVol,
  );
  return low + ((high - low) * (forward - put.strike)) / (call.strike - put.strike);
}

describe.skipIf(!hasRealChains)("a real chain", () => {
  test("has an index of ten files or more", () => expect(REAL_INDEX.length).toBeGreaterThanOrEqual(10));

  test.for(REAL_INDEX)("$file agrees with its facts", async ({ file, exercise, facts }) => {
    const chain = await readRealChain(file);
    const { expired = 0, "other quote date": _, ...otherwise } = chain.dropped;
    expect(otherwise).toEqual({});
    expect(chain.quotes.length + expired).toBe(facts.options);
    expect(new Set(chain.quotes.map(({ expiry }) => expiry)).size).toBe(facts.expiries - Math.sign(expired));
    if (expired === 0) expect(chain.quotes.filter(twoSidedMid)).toHaveLength(facts.twoSided);
    expect(chain.quoteDate).toBe(facts.quoteDate);
    expect(Math.abs(chain.spot / facts.spot - 1)).toBeLessThan(0.006);
    expect(codesOf(chain).includes("american")).toBe(exercise === "american");
    for (const { expiry, root, maturity, forward, atmVol } of facts.slices) {
      const quotes = chain.quotes.filter((quote) => quote.expiry === expiry && (!root || quote.root === root));
      expect(quotes[0].maturity).toBeCloseTo(maturity, 4);
      expect(Math.abs(quotes[0].forward / forward - 1)).toBeLessThan(0.002);
      expect(Math.abs(atTheMoneyVol(quotes) - atmVol)).toBeLessThan(0.002);
    }
  });
});
