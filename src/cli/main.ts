#!/usr/bin/env node
import { Console } from 'node:console';
import { CommanderError } from 'commander';
import { describeError, EXIT, type ExitCode, exitCodeOf } from './errors.js';
import { printNotice } from './output/print.js';
import { createProgram } from './program.js';

async function run(): Promise<ExitCode> {
  let exitCode: ExitCode = EXIT.success;
  try {
    await createProgram((code) => {
      exitCode = code;
    }).parseAsync();
    return exitCode;
  } catch (error) {
    // Commander has printed its own message.
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
    return report(error);
  }
}

function report(error: unknown): ExitCode {
  printNotice(`search-magic: ${describeError(error)}`);
  return exitCodeOf(error);
}

/** Exits outright, since the app's files may have left timers or sockets open, but not before the output is out. */
async function exit(code: ExitCode): Promise<never> {
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  process.exit(code);
}

// Whatever the app's files log must not end up in the middle of --json.
globalThis.console = new Console(process.stderr);

// A reader such as `head` may leave early; the work and its exit status stand.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

// Node's own report would show a connection string unmasked.
process.on('uncaughtException', (error) => exit(report(error)));

void run().then(exit);
