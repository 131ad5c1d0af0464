// Brings dist/ up to date, installing the dependencies first if this is a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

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
  // Under `npm install --global` or `npm pack --dry-run`, the inner npm would inherit those options.
  execSync('npm ci --include=dev --ignore-scripts --global=false --location=project --dry-run=false', {
    stdio: ['ignore', 2, 2],
  });
}
node('node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json');

// The compiler leaves the output of sources that are gone, which would then be packed.
for (const name of readdirSync('dist', { recursive: true, encoding: 'utf8' })) {
  const source = name.replace(/\.(js|d\.ts)$/, '.ts');
  if (source !== name && !existsSync(source)) rmSync(join('dist', name));
}

// One font of the family's twenty-two.
const fonts = 'node_modules/dejavu-fonts-ttf';
cpSync(`${fonts}/ttf/DejaVuSans.ttf`, 'dist/lib/report/font/DejaVuSans.ttf');
cpSync(`${fonts}/LICENSE`, 'dist/lib/report/font/LICENSE');

const { jobJsonSchema } = await import(pathToFileURL('dist/lib/job/schema/json-schema.js').href);
writeFileSync('dist/job.schema.json', `${JSON.stringify(jobJsonSchema(), null, 2)}\n`);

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
