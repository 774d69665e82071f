import { describe, expect, test } from "vitest";
import { readChain } from "../../src/chains/read-chain.js";
import {
  DATE,
  expectOptions,
  lines,
  listOf,
  OPTIONS,
  PLAIN_HEADER,
  pairsOf,
  plainRow,
  refusalOf,
  SPOT,
} from "../support/chain-files.js";
import { ofExpiry, ofRight } from "../support/chain-layouts.js";

const valuesOf = ({ quotes }, key) => quotes.map((quote) => quote[key]);

describe("repeated names", () => {
  test("keep the calls' bids where no put has one", async () => {
    const text = lines("T,Bid,Ask,Strike,Bid,Ask", "0.1,30,31,70,0,0.05", "0.1,20,21,80,0,0.1");
    expect(valuesOf(await readChain(text, { spot: 100 }), "bid")).toEqual([30, undefined, 20, undefined]);
  });

  test("keep their order where a second root's last prices are stale", async () => {
    const rows = [70, 80, 90].flatMap((strike) => [
      `0.1,XYZ,${100 - strike},${101 - strike},${strike},0.1,${strike / 100}`,
      `0.1,XYZW,0.05,${101 - strike},${strike},0.1,${strike / 100}`,
    ]);
    const { quotes } = await readChain(lines("T,Root,Last,Ask,Strike,Last,Ask", rows), { spot: 100 });
    expect(quotes[0]).toMatchObject({ right: "call", root: "XYZ", price: 30, ask: 31 });
  });

  test("in no order are told apart by their prices, and their vols are left out", async () => {
    const text = pairsOf("Date,Expiry,Ask,IV,Bid,Strike,Ask,Bid,IV", (c, p) =>
      [DATE, c.expiry, p.ask, p.vol, c.bid, c.strike, c.ask, p.bid, c.vol].join(),
    );
    const chain = await readChain(text);
    expectOptions(chain);
    expect(valuesOf(chain, "impliedVol")).toEqual(OPTIONS.map(() => undefined));
  });
});

describe("with few pairs and no spot", () => {
  test("prices in coin are converted", async () => {
    const chain = await readChain(lines("T,K,type,mark", "0.25,60000,C,0.1", "0.25,60000,P,0.06"));
    expect(chain.quotes[0].forward).toBeCloseTo(62_500, 6);
    expect(chain.quotes[0].price).toBeCloseTo(6250, 6);
  });

  test("strikes times 1000 are divided, and the ticker names the underlying", async () => {
    const text = lines("T,symbol,K,type,mid,ticker", "0.25,XAA.AT,1200000,C,50,XYZ", "0.25,XAA.MT,1200000,P,40,XYZ");
    expect(await readChain(text)).toMatchObject({ underlying: "XYZ", quotes: [{ strike: 1200, forward: 1210 }, {}] });
  });
});

describe("moneyness", () => {
  test("may be listed under the name of strikes", async () => {
    const text = lines("expirations,strikes,ivs", "0.5,0.9,0.22", "0.5,1,0.2", "0.5,1.1,0.19");
    expect(valuesOf(await readChain(text, { spot: 200 }), "strike")).toEqual([180, 200, 220]);
    expect(valuesOf(await readChain(text, { spot: 1.05 }), "strike")).toEqual([0.9, 1, 1.1]);
    expect(valuesOf(await readChain(text, { spot: 1.05, strikeUnit: "moneyness" }), "strike")[1]).toBe(1.05);
  });

  test("in points is refused", async () => {
    const text = lines("S,T,Moneyness,C_mkt", "5000,0.5,-350,90", "5000,0.5,140,380");
    expect(await refusalOf(text)).toMatch(/-350 is no share of the spot/);
  });

  test("over a row of strikes gives a matrix's spot", async () => {
    const chain = await readChain(lines("Expiry,Fwd,90%,100%,110%", ",,450,500,550", "3M,505,22,20,19"));
    expect(chain).toMatchObject({ spot: 500, dropped: {} });
    expect(valuesOf(chain, "strike")).toEqual([450, 500, 550]);
    expect(chain.quotes[0].forward).toBe(505);
  });
});

test("a call's market price may be named by a letter", async () => {
  const calls = ofRight("call");
  const text = listOf("T,K,C_mkt,F,DF", (o) => [o.maturity, o.strike, o.mid, o.forward, o.discount].join(), calls);
  expectOptions(await readChain(text, { spot: SPOT }), ["price"], calls);
});

test("the huge vols of expired options do not make percents of the rest", async () => {
  const text = lines(
    "days,K,type,mid,iv",
    "0,80,C,20,9.5",
    "0,90,C,10,5.5",
    "0,95,C,5,4.5",
    "7,95,C,6,0.3",
    "7,100,C,2,0.2",
  );
  expect(valuesOf(await readChain(text, { spot: 100 }), "impliedVol")).toEqual([0.3, 0.2]);
});

test("a code for the underlying keeps two chains apart", async () => {
  const text = listOf(`${PLAIN_HEADER},us_code`, (o, index) => `${plainRow(o)},${index < 14 ? "AA" : "BB"}.SH`);
  expect(await refusalOf(text)).toMatch(/2 underlyings.*--underlying/);
});

test("a name's date with the year last is read in the order that leaves the options live", async () => {
  const pairs = [...ofExpiry("2024-06-21"), ...ofExpiry("2025-06-20")];
  const text = pairsOf("Expiry,Strike,Call,Put", (c, p) => [c.expiry, c.strike, c.mid, p.mid].join(), pairs);
  expect((await readChain(text, { name: "xyz_12052024.csv" })).quoteDate).toBe("2024-05-12");
  expect((await readChain(text, { name: "xyz_05122024.csv" })).quoteDate).toBe("2024-05-12");
});

test("a decimal comma before an exponent is no thousands mark", async () => {
  const text = lines("T;K;type;price", "0,5;100;C;5,5", "0,5;300;C;1,396e-05");
  expect(valuesOf(await readChain(text, { spot: 100 }), "price")).toEqual([5.5, 1.396e-5]);
});
