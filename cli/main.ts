#!/usr/bin/env node
import { VERSION } from '../lib/support/version.js';
import { describeFailure, exitStatus } from './failure.js';
import { needsRelaunch, relaunch } from './relaunch.js';

const words = process.argv.slice(2);

// A reader that has gone away, such as `head`, is no reason to abandon a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  // Even the parser takes longer to load than Node does to start.
  if (words.length === 1 && words[0] === '--version') process.stdout.write(`${VERSION}\n`);
  else if (needsRelaunch()) await relaunch();
  else await (await import('./commands.js')).runCommandLine(words);
} catch (thrown) {
  process.stderr.write(`${describeFailure(thrown)}\n`);
  process.exitCode = exitStatus(thrown);
}
