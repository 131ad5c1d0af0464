// Brings dist/ up to date, installing the dependencies first if this is a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** @param {string[]} args */
function node(...args) {
  execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
}

/**
 * @param {string} target
 * @param {string} folder
 */
function isStale(target, folder) {
  const built = existsSync(target) ? statSync(target).mtimeMs : 0;
  return readdirSync(folder).some((name) => statSync(join(folder, name)).mtimeMs > built);
}

if (!existsSync('node_modules/typescript')) {
  execSync('npm ci --include=dev --ignore-scripts', { stdio: ['ignore', 2, 2] });
}
node('node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json');

const assembly = 'lib/kernels/wasm/assembly';
const wasm = 'dist/lib/kernels/wasm/kernels.wasm';
if (isStale(wasm, assembly)) {
  const memory = ['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'];
  const options = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd,threads', ...memory];
  // Warning 112 is about vectors crossing into JavaScript, and ours only cross between source files.
  options.push('--disableWarning', '112');
  node('node_modules/assemblyscript/bin/asc.js', `${assembly}/index.ts`, '-o', wasm, ...options);
}

if (
  isStale(`dist/lib/kernels/native/kernels-${process.platform}-${process.arch}.node`, 'lib/kernels/native')
) {
  node('scripts/native.js');
}
