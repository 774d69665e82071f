// The pages of the manual and their fenced blocks. docs/development.md, "Examples in the docs", has the conventions.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT } from "./command.js";

const FENCE = /^[ >]*(`{3,}|~{3,})(.*)\n([\s\S]*?)^[ >]*\1$/gm;
const DECIMAL = /-?\d+\.\d+/g;
const KINDS = {
  script: /^(js|ts)$/,
  browser: /^js browser$/,
  shell: /^sh$/,
  file: /^(js|json|csv) [\w-]+\.\1$/,
  output: /^text output$/,
  text: /^text$/,
};

function readPage(path) {
  const text = readFileSync(join(ROOT, path), "utf8").replaceAll("\r\n", "\n");
  const blocks = [...text.matchAll(FENCE)].map(({ 2: info, 3: code, index }) => {
    const [language, name] = info.split(" ");
    const kind = Object.keys(KINDS).find((kind) => KINDS[kind].test(info));
    return { place: `${path}:${text.slice(0, index).split("\n").length}`, kind, language, name, code };
  });
  const files = Object.fromEntries(blocks.filter(({ kind }) => kind === "file").map(({ name, code }) => [name, code]));
  return {
    path,
    prose: text.replace(FENCE, ""),
    blocks: blocks.map((block, i) => ({ ...block, files, output: blocks[i + 1]?.kind === "output" && blocks[i + 1] })),
  };
}

const DOCS = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
export const PAGES = ["README.md", ...DOCS.map((name) => `docs/${name}`)].map(readPage);
export const BLOCKS = PAGES.flatMap(({ blocks }) => blocks);

/** As `[place, block]`, for `test.for`. */
export const blocksOf = (kind) => BLOCKS.filter((block) => block.kind === kind).map((block) => [block.place, block]);

/** A shell block's commands, without their comments. */
export const commandsIn = (code) => code.split("\n").flatMap((line) => line.replace(/(^| +)#.*/, "") || []);

/** Each `console.log` must print what the comment after it shows, with decimals rounded to the digits shown. */
export function expectPrintedAsShown(code, printed) {
  const lines = code.split("\n");
  const isPrint = (line) => line.includes("console.log(");
  const unchecked = lines.filter((line) => !isPrint(line) && / \/\/ .*\d/.test(line));
  expect(unchecked, "a figure in a comment needs a console.log").toEqual([]);
  const shown = lines.filter(isPrint).map((line) => line.split(" // ")[1]);
  expect(shown.length, "an example must print something").toBeGreaterThan(0);
  const rounded = printed.map((line, i) => {
    const figures = shown[i]?.match(DECIMAL) ?? [];
    return line.replace(DECIMAL, (value) => {
      const figure = figures.shift();
      return figure ? Number(value).toFixed(figure.split(".")[1].length) : value;
    });
  });
  expect(rounded, `printed: ${printed.join("; ")}`).toEqual(shown);
}
