import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, sep } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { onBackend } from "../support/backend.js";
import { ROOT, useFiles } from "../support/command.js";
import { install, pack, runIn } from "../support/installed.js";
import { compile, SCHEMA_NAMES } from "../support/schemas.js";
import { BLACK_SCHOLES, PUT, trade } from "../support/trades.js";

const TRADE = trade(BLACK_SCHOLES, {}, { spot: 100, rate: 0 });
const GRID = { models: [TRADE.model], market: TRADE.market, contract: PUT };
/** Black's formula: 100 (2Φ(0.1) − 1). */
const PRICED = { price: expect.closeTo(7.965567455405804, 4), converged: true };
const DAWN = `webgpu/dist/${process.platform}-${process.platform === "darwin" ? "universal" : process.arch}/dawn.node`;

// The package is the same for every driver.
const [firstAdapter] = JSON.parse(process.env.STRIKEWAVE_TEST_ADAPTERS ?? "[]");
const isRepeat = firstAdapter !== undefined && firstAdapter.label !== process.env.TEST_ADAPTER;

describe.skipIf(isRepeat)("the installed package", () => {
  const file = useFiles();
  const project = file("project");
  const installed = (path) => join(project, "node_modules", path);
  const node = (...args) => runIn(project, process.execPath, args);
  const command = (...args) => node(installed("strikewave/dist/cli/main.js"), ...args);

  /** By back end: a Result, or what was thrown. The grid is large enough that `auto` looks for a GPU. */
  function priceByImport(...backends) {
    const program = `import { createPricer, resultAt } from "strikewave";
      const from = (first) => Array.from({ length: 600 }, (_, index) => first * (1 + index / 600));
      const request = { ...${JSON.stringify(GRID)}, maturities: from(1), strikes: from(100) };
      request.models = Array(48).fill(request.models[0]);
      for (const backend of ${JSON.stringify(backends)}) {
        const priced = createPricer({ backend }).then((pricer) => pricer.priceGrid(request));
        const outcome = priced.then((grid) => resultAt(grid, 0, 0, 0), ({ code, message }) => ({ code, message }));
        console.log(JSON.stringify(await outcome));
      }`;
    const { status, stdout, stderr } = node("--input-type=module", "--eval", program);
    expect(status, stderr).toBe(0);
    return stdout.trim().split("\n").map(JSON.parse);
  }

  /** Takes a file or a folder out of the install for one test, and returns where it is kept. */
  function setAside(path) {
    const kept = file("kept");
    renameSync(installed(path), kept);
    onTestFinished(() => {
      rmSync(installed(path), { force: true });
      renameSync(kept, installed(path));
    });
    return kept;
  }

  beforeAll(() => {
    install(process.env.STRIKEWAVE_TEST_PACKAGE ?? pack(file(".")), project);
    file("project/book.json", [TRADE]);
  }, 360_000);

  test("holds what is built and nothing else, with no path of this machine", () => {
    const folder = installed("strikewave");
    const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
    const others = paths
      .map((path) => path.replaceAll(sep, "/"))
      .filter((path) => !/^dist\/.*\.(js|d\.ts)$/.test(path));
    const page = ["icon.svg", "index.html", "licences.txt", "style.css"].map((name) => `dist/web/${name}`);
    const schemas = SCHEMA_NAMES.map((name) => `schemas/${name}.schema.json`);
    expect(others.sort()).toEqual(["LICENSE", "README.md", ...page, "package.json", ...schemas]);
    expect(paths.filter((path) => readFileSync(join(folder, path), "utf8").includes(ROOT))).toEqual([]);
  });

  test("brings no compiler, no optional peer and no new install script, and builds nothing", () => {
    const absent = ["typescript", "assemblyscript", "tsx", "bullmq", "ioredis", "gpu.js", "koffi/build"];
    expect(absent.filter((path) => existsSync(installed(path)))).toEqual([]);
    const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
    const scripted = Object.keys(packages).filter((path) => packages[path].hasInstallScript);
    expect(scripted).toEqual(["node_modules/koffi", "node_modules/webgpu"]);
  });

  onBackend("on the GPU", () => {
    test("npx prices", () => {
      const args = ["--no", "strikewave", "price", "book.json", "--backend", "gpu", "--format", "json"];
      const { status, stdout, stderr } = runIn(project, "npx", args);
      expect(status, stderr).toBe(0);
      expect(JSON.parse(stdout)).toMatchObject([{ ...PRICED, backend: "gpu" }]);
    });

    test("import prices, even without the optional koffi", () => {
      setAside("koffi");
      expect(priceByImport("gpu")).toMatchObject([{ ...PRICED, backend: "gpu" }]);
    });
  });

  test.runIf(process.features.require_module)("require gives what import gives", () => {
    const program = `import("strikewave").then(({ createPricer }) => console.log(createPricer === required.createPricer))`;
    expect(node("--eval", `const required = require("strikewave"); ${program}`).stdout).toBe("true\n");
  });

  test("a chain is fitted and drawn, and the fit meets the schema that is exported", () => {
    const args = ["--model", "black-scholes", "--backend", "cpu", "--format", "json", "--report", "fit.html"];
    const { status, stdout, stderr } = command("calibrate", join(ROOT, "examples/chain.csv"), ...args);
    expect(status, stderr).toBe(0);
    expect(readFileSync(join(project, "fit.html"), "utf8")).toContain("<svg");
    const require = createRequire(join(project, "package.json"));
    const [isFit, isTrade] = ["fit", "trade"].map((name) => compile(require(`strikewave/schemas/${name}.schema.json`)));
    const fit = JSON.parse(stdout);
    expect([isFit(fit), isFit(TRADE), isTrade(TRADE), isTrade(fit)]).toEqual([true, false, true, false]);
  });

  test.each([
    { module: "nodenext", moduleResolution: "nodenext", lib: ["es2022"], types: ["node"] },
    { module: "esnext", moduleResolution: "bundler", lib: ["es2022", "dom"], types: [] },
    { module: "nodenext", lib: ["es2022"], types: ["@webgpu/types"], skipLibCheck: true },
  ])("its types check, and catch mistakes, with $module, $lib and $types", (settings) => {
    cpSync(join(ROOT, "test/support/typed-user.ts"), join(project, "user.ts"));
    const typeRoots = [join(ROOT, "node_modules/@types"), installed(".")];
    const compilerOptions = { strict: true, noEmit: true, target: "es2022", typeRoots, ...settings };
    file("project/tsconfig.json", { compilerOptions, files: ["user.ts"] });
    expect(node(join(ROOT, "node_modules/typescript/bin/tsc"))).toMatchObject({ status: 0, stdout: "" });
  });

  test.each([
    ["its package is missing", "webgpu", undefined],
    ["its library is missing, as on another platform", DAWN, undefined],
    ["its library is not one", DAWN, () => "not a library"],
    ["its library is cut short", DAWN, (bytes) => bytes.subarray(0, bytes.length >> 2)],
  ])("the CPU works, and the GPU says why not, when Dawn cannot load: %s", (_, path, damage) => {
    const kept = setAside(path);
    if (damage) writeFileSync(installed(path), damage(readFileSync(kept)));
    const why = /Dawn .* could not be loaded: .*webgpu/;
    expect(priceByImport("cpu", "auto", "gpu")).toMatchObject([
      { ...PRICED, backend: "cpu" },
      { ...PRICED, backend: "cpu" },
      { code: "device", message: expect.stringMatching(why) },
    ]);
    const { status, stdout } = command("doctor");
    expect(status).toBe(0);
    expect(stdout).toContain("CPU back end: works");
    expect(stdout).toMatch(why);
  });

  test("without Dawn, the command prices unless it is told to use the GPU", () => {
    setAside("webgpu");
    const { status, stderr } = command("price", "book.json", "--backend", "gpu");
    expect([status, stderr]).toEqual([2, expect.stringContaining("could not be loaded")]);
    expect(JSON.parse(command("price", "book.json", "--format", "json").stdout)).toMatchObject([PRICED]);
  });
});
