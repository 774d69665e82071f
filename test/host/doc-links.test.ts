import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/command.js";
import { PAGES } from "../support/docs.js";
import { readJson } from "../support/schemas.js";

const FOLDERS = ["bench", "examples", "papers", "scripts", "shaders", "src", "test"];
const SOURCES = FOLDERS.flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true }).map((path) => `${folder}/${path.replaceAll(sep, "/")}`),
);
/** They exist only in a user's project, or once something is fetched. */
const ELSEWHERE = ["node_modules/strikewave/schemas/", ".adapters/", "worker.js"];

const found = (text, pattern) => [...text.matchAll(pattern)].map(([, first]) => first);
const headingsOf = (path) => found(PAGES.find((page) => page.path === path)?.prose ?? "", /^#+ (.*)/gm);

/** As GitHub makes them, with a count after one that repeats. */
function anchorsOf(path) {
  const slugs = headingsOf(path).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, i) => {
    const earlier = slugs.slice(0, i).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

/** What `isBroken` says it of, among the pattern's matches on every page. */
function brokenOf(pattern, isBroken) {
  const all = PAGES.flatMap(({ path, prose }) => found(prose, pattern).map((text) => ({ text, path })));
  expect(all).not.toEqual([]);
  return all.filter(({ text, path }) => isBroken(text, path)).map(({ text, path }) => `${path}: ${text}`);
}

test("every relative link leads to a file, and to a heading if it names one", () => {
  const broken = brokenOf(/\]\((?!https?:)([^)]*)\)/g, (link, page) => {
    const [target, anchor] = link.split("#");
    const path = target ? posix.join(posix.dirname(page), target) : page;
    return !existsSync(join(ROOT, path)) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the README links to every page", () => {
  const [readme, ...pages] = PAGES;
  expect(pages.map(({ path }) => path).filter((path) => !readme.prose.includes(`(${path})`))).toEqual([]);
});

test("every path in backticks exists, from the root or as the end of one", () => {
  const broken = brokenOf(/`([a-z.][\w.-]*(?:\/[\w.-]*)+|[\w.-]+\.(?:tsx?|m?js|wgsl))`/g, (path) => {
    if (path === "gpu.js" || ELSEWHERE.includes(path) || existsSync(join(ROOT, path))) return false;
    return !SOURCES.some((source) => source.endsWith(`/${path.replace(/\/$/, "")}`));
  });
  expect(broken).toEqual([]);
});

test("every npm script that is named exists", () => {
  const { scripts } = readJson("package.json");
  expect(brokenOf(/npm run ([\w-]+)/g, (script) => !(script in scripts))).toEqual([]);
});

test("every page and heading that the code cites exists", () => {
  const files = SOURCES.filter((path) => /\.(tsx?|mjs|wgsl)$/.test(path) && statSync(join(ROOT, path)).isFile());
  const citations = files.flatMap((path) => [
    ...readFileSync(join(ROOT, path), "utf8").matchAll(/\b(docs\/[\w-]+\.md)(?:, "([^"]+)")?/g),
  ]);
  expect(citations).not.toEqual([]);
  const broken = citations.filter(([, page, heading]) =>
    heading ? !headingsOf(page).includes(heading) : !existsSync(join(ROOT, page)),
  );
  expect(broken.map(([citation]) => citation)).toEqual([]);
});
