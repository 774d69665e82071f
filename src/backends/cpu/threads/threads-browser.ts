import type { Threads } from "./threads.js";

/** A page's policy may forbid a library to start workers, so that is left to the page. */
export const threads: Threads = { count: () => 1, share: ({ runHere }) => runHere() };
