import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { MAIN, NO_ADAPTER, node, strikewave, useFiles } from "../support/command.js";
import { evenly, gridRequest, HESTON, trade } from "../support/trades.js";

const file = useFiles();

describe("price", () => {
  test("writes every row, and exits 1, when one is refused", () => {
    const book = file("book.json", [{ id: "bad", ...trade({ ...HESTON, rho: 3 }) }, trade()]);
    const { status, stdout, stderr } = strikewave(["price", book, "--format", "json"]);
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject([{ id: "bad", error: { code: "invalid" } }, { converged: true }]);
    expect(stderr).toContain("1 of 2 rows could not be priced");
  });

  test("exits 1 when a row is flagged", () => {
    const book = file(
      "flagged.json",
      trade({ type: "black-scholes", sigma: 0 }, { type: "digital" }, { spot: 100, rate: 0 }),
    );
    expect(strikewave(["price", book])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("may miss the tolerance"),
    });
  });

  test("labels a grid's rows, and gives the same prices in every format", () => {
    const output = (format) => strikewave(["price", "examples/grid.json", "--format", format]).stdout;
    const results = JSON.parse(output("json"));
    expect(results).toHaveLength(18);
    expect(results[10]).toMatchObject({ model: 1, maturity: 0.25, strike: 100, converged: true });
    expect(
      output("jsonl")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toEqual(results);
    const [header, ...rows] = output("csv").trim().split("\n");
    expect(header).toBe("model,maturity,strike,price,errorEstimate,converged,method,backend,precision,warnings,error");
    expect(rows.map((row) => Number(row.split(",")[3]))).toEqual(results.map(({ price }) => price));
    expect(output("table").split("\n")[11]).toContain(results[10].price.toPrecision(10));
  });

  test("keeps users' text as text", () => {
    const book = file(
      "ids.json",
      ["=1+1", 'a,"b"', "\u001b[2J", -5].map((id) => ({ id, ...trade() })),
    );
    const rows = strikewave(["price", book, "--format", "csv"]).stdout.split("\n");
    expect([rows[1], rows[2], rows[4]]).toEqual(
      [/^'=1\+1,/, /^"a,""b""",/, /^-5,/].map((start) => expect.stringMatching(start)),
    );
    expect(strikewave(["price", book]).stdout).toContain("\\x1b[2J");
  });

  test("reads standard input, and the encodings that Windows saves", () => {
    const text = JSON.stringify([{ id: "Zürich", ...trade() }]);
    const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
    const expected = strikewave(["price", "-"], { input: text }).stdout;
    expect(expected).toContain("Zürich");
    for (const bytes of [
      Buffer.from(`\ufeff${text}`),
      utf16,
      Buffer.from(utf16).swap16(),
      Buffer.from(text, "latin1"),
    ]) {
      expect(strikewave(["price", file("encoded.json", bytes)]).stdout).toBe(expected);
    }
  });

  test("takes the format from --out, and leaves an earlier file alone on a failure", () => {
    const out = file("prices.csv");
    expect(strikewave(["price", "examples/book.json", "--out", out])).toMatchObject({ status: 0, stdout: "" });
    const written = readFileSync(out, "utf8");
    expect(written).toMatch(/^id,price,/);
    expect(strikewave(["price", "examples/book.json", "--out", out, "--tolerance", "1"]).status).toBe(2);
    expect(readFileSync(out, "utf8")).toBe(written);
    expect(readdirSync(dirname(out)).filter((name) => name.includes("partial"))).toEqual([]);
  });

  test.skipIf(process.platform === "win32")("ends quietly when its reader does", () => {
    const request = file("large.json", gridRequest({ strikes: evenly(50, 150, 20_000) }));
    const piped = spawnSync("sh", ["-c", '"$0" "$1" price "$2" | head -n 1', process.execPath, MAIN, request], {
      encoding: "utf8",
    });
    expect(piped).toMatchObject({ stdout: expect.stringMatching(/^model/), stderr: "" });
  });

  test.for([
    [["missing.json"], /missing.json could not be read/],
    [[file("empty.json", "")], /is empty/],
    [[file("broken.json", '[\n{"id": 1,}]')], /must be JSON.*line 2, column 10/],
    [[file("nan.json", '[\n{"id": NaN}]')], /line 2, column 8: invalid symbol; got "NaN"/],
    [[file("number.json", "7")], /must hold a list of trades/],
    [[file("grid.json", gridRequest({ strikes: [100, 0] }))], /strikes\[1\] must be a number above 0/],
    [["examples/book.json", "--tolerance", "tight"], /must be a number/],
    [["examples/book.json", "--method", "coss"], /Did you mean cos\?/],
    [["examples/book.json", "--format", "xml"], /table, csv, json, jsonl/],
    [["examples/book.json", "--out", "no/such/folder.csv"], /could not be written/],
    [[file("own.json", [trade()]), "--out", file("own.json")], /it is the input/],
    [[], /missing required argument/],
  ])("exits 2 on unusable input: %#", ([args, message]) => {
    expect(strikewave(["price", ...args])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });
});

test.for([[[]], [["price"]], [["quotes"]], [["calibrate"]], [["verify"]], [["doctor"]]])(
  "%j --help gives examples",
  ([command]) => {
    expect(strikewave([...command, "--help"])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Examples:\n +strikewave/),
    });
  },
);

// Elsewhere an adapter does not come through Vulkan, and cannot be hidden.
describe.runIf(process.platform === "linux")("with no adapter", () => {
  const options = { env: NO_ADAPTER };
  const advice = expect.stringMatching(/^(strikewave: )?No WebGPU adapter was found. To get one/m);

  test("verify and --backend gpu exit 2, and say how to get one", () => {
    for (const args of [["verify"], ["price", "examples/book.json", "--backend", "gpu"]]) {
      const result = strikewave(args, options);
      expect(result).toMatchObject({ status: 2, stdout: "", stderr: advice });
      expect(result.stderr).not.toContain("Warning");
    }
  });

  test("doctor says how to get one", () => {
    expect(strikewave(["doctor"], options)).toMatchObject({ status: 0, stdout: advice, stderr: "" });
  });

  test("auto prices a large grid on the CPU", () => {
    const request = file("wide.json", gridRequest({ maturities: evenly(0.1, 1, 3000), strikes: [100] }));
    const { status, stdout, stderr } = strikewave(["price", request, "--format", "json"], options);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(JSON.parse(stdout).at(-1).backend).toBe("cpu");
  });

  test("the example of npm start uses the CPU, and says how to get one", () => {
    const result = node(["examples/million-puts.mjs"], options);
    expect(result).toMatchObject({ status: 0, stdout: advice, stderr: "" });
    expect(result.stdout).toMatch(/Device: the CPU.*1,048,576 prices in \d+ ms.*strike: yes/s);
  });
});
