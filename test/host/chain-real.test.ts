import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { twoSidedMid } from "../../src/chains/chain.js";
import { readChain } from "../../src/chains/read-chain.js";
import { impliedVol } from "../../src/contracts/implied-vol.js";
import { codesOf } from "../support/chain-files.js";

// Vendors' files, which cannot be part of the repository. Their index holds independently measured facts.
const FOLDER = new URL("../../../shared/chains/", import.meta.url);
const read = (name) => readFileSync(new URL(name, FOLDER));
const index = existsSync(FOLDER) ? JSON.parse(read("index.json").toString()) : [];

function optionsOf(args) {
  const parsers = { market: (name) => JSON.parse(read(name).toString()), date: String, spot: Number, rate: Number };
  const names = args.filter((_, at) => at % 2 === 0).map((flag) => flag.slice(2));
  return Object.fromEntries(names.map((name, at) => [name, parsers[name](args[2 * at + 1])]));
}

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

if (index.length === 0) test.skip("real chains: ../shared/chains is absent");

for (const { file, args, exercise, facts } of index) {
  test(`${file} agrees with its facts`, async () => {
    const chain = await readChain(read(file), { name: file, ...optionsOf(args) });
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
}
