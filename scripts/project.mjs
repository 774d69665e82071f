import { fileURLToPath } from "node:url";

/** @type {string} */
export const ROOT = fileURLToPath(new URL("..", import.meta.url));
