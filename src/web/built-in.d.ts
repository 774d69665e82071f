// scripts/build-page.ts writes these into the bundle.

declare const EXAMPLE_CHAIN: string;
declare const VERSION: string;
