import { createRequire } from 'node:module';

/** The package's version. The path is from dist/lib/support. */
export const VERSION: string = createRequire(import.meta.url)('../../../package.json').version;
