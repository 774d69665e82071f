import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { DEFINITIONS } from "../../src/models/catalogue.js";
import { node, ROOT, useFiles } from "../support/command.js";
import { compile, readJson } from "../support/schemas.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");

test.for(DEFINITIONS)("$type has examples for verify, and a search for each of the page's sliders", (definition) => {
  expect(new Set(definition.examples.map(({ type }) => type))).toEqual(new Set([definition.type]));
  expect(new Set(Object.keys(definition.search(0.3)))).toEqual(new Set(Object.keys(definition.parameters)));
});

describe("a model added to a copy of the source, as one file and an entry in the list,", () => {
  const FOLDER = "test/support/new-model";
  const file = useFiles();
  let seen: ReturnType<typeof JSON.parse>;

  beforeAll(() => {
    for (const path of ["src", "scripts", FOLDER, "tsconfig.json"]) {
      cpSync(join(ROOT, path), file(path), { recursive: true });
    }
    symlinkSync(join(ROOT, "node_modules"), file("node_modules"), "junction");
    const settings = readJson("tsconfig.check.json");
    const {
      "#threads": [threads],
      "#webgpu": [webgpu],
    } = settings.compilerOptions.paths;
    file("package.json", { type: "module", imports: { "#threads": threads, "#webgpu": webgpu } });
    file("tsconfig.check.json", { ...settings, include: ["src", `${FOLDER}/user.ts`] });

    file("src/models/bilateral-gamma.ts", read(`${FOLDER}/bilateral-gamma.ts`).replaceAll("../../../src/", "../"));
    const listed = read("src/models/catalogue.ts").replace("const BUILT_IN = [", "$&bilateralGamma, ");
    file("src/models/catalogue.ts", `import { bilateralGamma } from "./bilateral-gamma.js";\n${listed}`);

    const { status, stdout, stderr } = node(["--import", "tsx", file(`${FOLDER}/user.ts`)]);
    expect(status, stderr).toBe(0);
    seen = JSON.parse(stdout);
  });

  test("is in the public types", () => {
    const { status, stdout } = node(["node_modules/typescript/bin/tsc", "-p", file("tsconfig.check.json")]);
    expect(status, stdout).toBe(0);
  });

  test("is priced, alone and as a local model's jumps", () => {
    expect(seen.results).toHaveLength(3);
    for (const [index, { price, errorEstimate, converged }] of seen.results.entries()) {
      const twin = seen.twins[index];
      expect(converged).toBe(true);
      expect(Math.abs(price - twin.price)).toBeLessThanOrEqual(errorEstimate + twin.errorEstimate);
    }
  });

  test("is read from a book's columns", () => {
    expect(seen.booked.map(({ model }) => model)).toEqual([seen.model]);
  });

  test("is calibrated", () => {
    expect(seen.fit.rmse).toBeLessThan(1e-5);
  });

  test("is in the JSON Schemas", () => {
    const isValid = compile(seen.schema);
    expect([seen.model, seen.local, { ...seen.model, decayUp: 1 }].map((model) => isValid(model))).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("has sliders on the page, and trades in verify's suite", () => {
    expect(seen.choices).toHaveProperty([seen.model.type]);
    expect(seen.sliders).toEqual(["sigma", "shape", "decayUp", "decayDown"]);
    expect(seen.verified).toContain(seen.model.type);
  });
});
