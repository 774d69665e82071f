import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";
import { ROOT, strikewave, useFiles } from "../support/command.js";
import { HESTON, trade } from "../support/trades.js";

const file = useFiles();
const CHAIN = "examples/chain.csv";
const TEXT = readFileSync(join(ROOT, CHAIN), "utf8");
/** What the example's quotes were made from, before noise and ticks. */
const BATES = {
  v0: 0.03,
  kappa: 2.2,
  theta: 0.045,
  xi: 0.55,
  rho: -0.68,
  lambda: 0.35,
  jumpMean: -0.14,
  jumpVol: 0.12,
};

function json(...args) {
  const { status, stdout, stderr } = strikewave([...args, "--format", "json"]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const total = (dropped) => Object.values(dropped).reduce((sum, count) => sum + count, 0);
const [stored, report] = [file("fit.json"), file("fit.html")];
const compared = strikewave(["calibrate", CHAIN, "--model", "cgmy,heston,bates", "--out", stored, "--report", report]);
const fit = JSON.parse(readFileSync(stored, "utf8"));

describe("quotes", () => {
  test("gives every contract as JSON or CSV, and a summary as a table", () => {
    const chain = json("quotes", CHAIN);
    expect(chain).toMatchObject({ spot: 1250, quoteDate: "2025-03-14", quotes: { length: 230 }, dropped: {} });
    for (const { forward, maturity } of chain.quotes)
      expect(forward / 1250 / Math.exp(0.02 * maturity)).toBeCloseTo(1, 3);
    const [header, first] = strikewave(["quotes", CHAIN, "--format", "csv"]).stdout.split("\n");
    expect(header).toBe("expiry,right,strike,maturity,forward,discount,bid,ask");
    expect(first).toMatch(/^2025-03-18,call,1200,.*,49.7,51.3$/);
    expect(strikewave(["quotes", "-"], { input: TEXT }).stdout).toMatch(
      /2025-04-17 +34 +1252\.\d+ +0\.99\d+ +34 +34 +1000 to 1400/,
    );
  });

  test("takes a market from flags, a file or a fit", () => {
    const matrix = file("matrix.csv", "Strike,6M,1Y\n1200,0.21,0.22\n1300,0.19,0.2\n");
    const lastForward = (...flags) => json("quotes", matrix, ...flags).quotes.at(-1).forward;
    expect(lastForward("--spot", "1250", "--rate", "0.05", "--dividend-yield", "0.01")).toBeCloseTo(
      1250 * Math.exp(0.04),
      8,
    );
    expect(lastForward("--market", file("market.json", { spot: 1250, rate: 0.05 }))).toBeCloseTo(
      1250 * Math.exp(0.05),
      8,
    );
    expect(lastForward("--market", stored)).toBeCloseTo(1250 * Math.exp(0.02), 0);
  });
});

describe("calibrate", () => {
  test("ranks the types, finds the example's parameters, and accounts for every option", () => {
    expect(compared).toMatchObject({ status: 0, stdout: "", stderr: expect.stringContaining("Parameters of bates") });
    expect([fit, ...fit.alternatives].map(({ model }) => model.type)).toEqual(["bates", "heston", "cgmy"]);
    for (const [name, value] of Object.entries(BATES)) {
      expect(Math.abs(fit.model[name] - value), name).toBeLessThan(3 * fit.standardErrors[name]);
    }
    expect(fit.quotes.length + total(fit.dropped)).toBe(230);
  });

  test("reads settings as pairs, as JSON or from a file", () => {
    const forms = [
      ["--fixed", "kappa=2", "--fixed", "rho=-0.6", "--bounds", "xi=:0.5", "--select", "maxMaturity=0.3,rights=put"],
      [
        "--fixed",
        '{"kappa":2,"rho":-0.6}',
        "--bounds",
        file("bounds.json", { xi: [null, 0.5] }),
        "--select",
        '{"maxMaturity":0.3,"rights":"put"}',
      ],
    ];
    const [pairs, others] = forms.map((flags) =>
      json("calibrate", CHAIN, "--model", "heston", "--weights", "spread", "--seed", "3", ...flags),
    );
    expect(pairs).toMatchObject({
      model: { kappa: 2, rho: -0.6, xi: 0.5 },
      atBound: ["xi"],
      weights: "spread",
      expiries: { length: 3 },
    });
    expect(others).toEqual(pairs);
  });

  test("goes on from a stored fit, and takes what quotes printed", () => {
    const again = json("calibrate", file("chain.json", json("quotes", CHAIN)), "--model", "heston", "--start", stored);
    expect(again.model.kappa).toBeCloseTo(fit.alternatives[0].model.kappa, 10);
  });

  test("opens a fit stored by version 1", () => {
    const old = "test/cases/fit-version-1.json";
    expect(json("price", CHAIN, "--model", old)).toHaveLength(230);
    expect(json("calibrate", CHAIN, "--model", "heston", "--start", old, "--market", old).converged).toBe(true);
  });
});

describe("the report", () => {
  const open = (path) => parseHTML(readFileSync(path, "utf8")).document;

  test("has each expiry's smile with its spreads and models, every residual, and the parameters", () => {
    const page = open(report);
    const smiles = [...page.querySelectorAll(".smiles svg")];
    const counts = (selector) => smiles.map((smile) => smile.querySelectorAll(selector).length);
    expect(counts("circle")).toEqual(fit.expiries.map(({ count }) => count));
    expect(counts('[aria-label="rule"] line')).toEqual(fit.expiries.map(({ count }) => count + 1));
    expect(counts('[aria-label="line"] path')).toEqual(fit.expiries.map(() => 3));
    expect(page.querySelectorAll("main > figure title")).toHaveLength(fit.quotes.length);
    expect(page.body.textContent).toContain(String(Number(fit.model.jumpMean.toPrecision(5))));
    expect(page.querySelectorAll("script, link, img, [src], [href]")).toHaveLength(0);
  });

  test("and the other outputs keep the user's text as text", () => {
    const text = '=1+1</title></style><img src=x onerror="alert(1)">&amp;\u001b[2J';
    const chain = json("quotes", CHAIN);
    const quotes = chain.quotes.map((quote) => ({ ...quote, root: text, expiry: text }));
    const warnings = [{ code: "note", message: text }];
    const path = file("<b>&.json", { ...chain, quotes, underlying: text, dropped: { [text]: 1 }, warnings });
    const drawn = file("text.html");
    const { stdout, stderr } = strikewave(["calibrate", path, "--model", "black-scholes", "--report", drawn]);
    const page = open(drawn);
    expect(page.querySelectorAll("img, h1 b")).toHaveLength(0);
    expect(page.querySelector("h1").textContent).toContain("<b>&.json");
    for (const selector of ["figcaption", ".warning", "table", "main > figure"])
      expect(page.querySelector(selector).textContent).toContain(text);
    expect(stdout + stderr).not.toContain("\u001b");
    expect(strikewave(["quotes", path, "--format", "csv"]).stdout.split("\n")[1]).toMatch(/^"'=1\+1/);
  });
});

describe("price with a chain", () => {
  test("prices every live contract on its own forward, at the fit's vols", () => {
    const results = json("price", CHAIN, "--model", stored, "--outputs", "impliedVol", "--tolerance", "1e-9");
    expect(results).toHaveLength(230);
    for (const { right, strike, maturity, forward, discount, modelVol } of fit.quotes) {
      const result = results.find(
        (each) => each.right === right && each.strike === strike && each.maturity === maturity,
      );
      expect(result).toMatchObject({ forward, discount, converged: true, impliedVol: expect.closeTo(modelVol, 6) });
    }
  });

  test("takes a bare model, and does not blame the user for the yield that a short forward implies", () => {
    const results = json("price", CHAIN, "--model", file("model.json", HESTON), "--spot", "1200");
    const [call, put] = results;
    expect(call.price - put.price).toBeCloseTo(call.discount * (call.forward - call.strike), 2);
    expect(results.filter(({ warnings }) => warnings)).toEqual([]);
  });
});

const junk = Buffer.from(Array.from({ length: 999 }, (_, i) => (i * i) % 256));
test.for([
  [["calibrate", file("empty.csv", ""), "--model", "heston"], /empty.csv.* is empty/],
  [["quotes", file("cut.csv", TEXT.slice(0, TEXT.indexOf(",1025,")))], /cut.csv.*(cut|truncated)/],
  [["quotes", file("header.csv", TEXT.split("\n").slice(0, 3).join("\n"))], /header.csv/],
  [["quotes", file("people.csv", "name,age\nAda,36\n")], /people.csv/],
  [["quotes", file("junk.csv", junk)], /junk.csv/],
  [["quotes", file("book.json", [trade()])], /book.json: chain must be an object with spot and quotes/],
  [["quotes", file("read.json", { spot: 1, quotes: fit.quotes }), "--spot", "2"], /has been read already/],
  [["calibrate", CHAIN, "--model", "hestn"], /Did you mean heston\?/],
  [["calibrate", CHAIN, "--model", "heston", "--fixed", "kappa"], /--fixed must be name=value pairs/],
  [["calibrate", CHAIN, "--model", "heston", "--start", "gone.json"], /gone.json could not be read/],
  [["calibrate", CHAIN, "--model", "heston", "--select", "minMaturity=9"], /No quote is left to fit/],
  [["calibrate", CHAIN, "--model", "heston", "--report", CHAIN], /it is the input/],
  [["calibrate", CHAIN, "--model", "heston", "--report", report, "--out", report], /must be different files/],
  [["calibrate", CHAIN, "--model", "heston", "--start", stored, "--start", "xi=1"], /only once/],
  [["calibrate", CHAIN, "--model", "heston", "--start", stored, "--report", stored], /it is the input/],
  [["price", CHAIN], /to price a chain, give --model FILE/],
  [["price", CHAIN, "--model", file("bad.json", { ...HESTON, rho: 2 })], /bad.json: model.rho must be/],
  [["price", CHAIN, "--model", file("later.json", { ...fit, version: 2 })], /has the version 2/],
  [["price", "examples/book.json", "--spot", "90"], /are for a chain/],
])("unusable input gets one line and exit 2: %#", ([args, message]) => {
  const { status, stdout, stderr } = strikewave(args);
  expect({ status, stdout, lines: stderr.trim().split("\n") }).toEqual({
    status: 2,
    stdout: "",
    lines: [expect.stringMatching(message)],
  });
});
