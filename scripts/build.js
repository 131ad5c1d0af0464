// Brings dist/ up to date, installing the dependencies first if this is a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** @param {string[]} args */
function node(...args) {
  execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
}

if (!existsSync('node_modules/typescript')) {
  execSync('npm ci --include=dev --ignore-scripts', { stdio: ['ignore', 2, 2] });
}
node('node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json');
