import { createRequire } from 'node:module';

/** The package's version. The path is from dist/lib/support. */
export const VERSION: string = createRequire(import.meta.url)('../../../package.json').version;

/** The first release, whose shots, owners and operators do not say which version wrote them. */
export const FIRST_RELEASE = '0.1.0';
