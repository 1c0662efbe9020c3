#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';
import { DEFAULT_RATE_LIMIT } from '../broker/limits.ts';
import { STANDARD_CALLS_PER_SECOND } from '../core/scheduling/pacer.ts';
import manifest from '../package.json' with { type: 'json' };
import { printConfig } from './config.ts';
import { openApp } from './open-app.ts';
import { serveBroker, serveSimulator } from './serve.ts';

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^\s*\d+\s*$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** An unset shell variable gives an empty address, and Node would then listen on every address. */
function address(text: string): string {
  if (text.trim()) return text.trim();
  throw new InvalidArgumentError('It must be an address, such as 127.0.0.1 or 0.0.0.0.');
}

const port = wholeNumber(0, 65_535);
const CONFIG = ['--config <file>', 'a settings file, of JSON or KEY=value lines'] as const;

const program: Command = new Command('dingtalk-signin')
  .description('With no command, opens the app. Other switches are passed on to Electron.')
  .version(manifest.version)
  .enablePositionalOptions()
  .option(...CONFIG)
  .allowUnknownOption()
  .allowExcessArguments()
  .action(async () => {
    const [first] = program.args;
    if (first && !first.startsWith('-')) program.error(`error: unknown command '${first}'`);
    const appFolder = fileURLToPath(new URL('..', import.meta.url));
    process.exitCode = await openApp(appFolder, process.argv.slice(2));
  });

function command(name: string, description: string): Command {
  return program.command(name).description(description).allowExcessArguments(false);
}

command('config', 'print the settings in force, and where each comes from')
  .option(...CONFIG)
  .action((_options, self: Command) => printConfig(self.optsWithGlobals()));

command('doctor', 'check the settings, the network and the DingTalk app, and say what to fix')
  .option(...CONFIG)
  .option('--json', 'print the report as JSON')
  .option('--sign-in', 'also sign in once through the browser, and report what DingTalk does')
  .action(async (_options, self: Command) => {
    const { runDoctor } = await import('./doctor.ts');
    await runDoctor(self.optsWithGlobals());
  });

command('broker', 'serve the token broker, which keeps the client secret off desktops')
  .option(...CONFIG)
  .option('--port <number>', 'the port, or 0 for any free one', port, 8787)
  .option('--host <address>', 'the address to listen on', address, '127.0.0.1')
  .option(
    '--rate-limit <number>',
    'requests a minute from one address',
    wholeNumber(1, 1_000_000_000),
    DEFAULT_RATE_LIMIT,
  )
  .option(
    '--dingtalk-rate <number>',
    'calls a second to each of DingTalk’s APIs, from this replica',
    wholeNumber(1, 1_000_000),
    STANDARD_CALLS_PER_SECOND,
  )
  .option('--trust-proxy', 'take the caller’s address from X-Forwarded-For', false)
  .option(
    '--signing-key <file...>',
    'P-256 or RSA keys in PEM: the first signs ID tokens, and all are published',
  )
  .option('--issuer <url>', 'the "iss" of ID tokens: this broker’s public address')
  .action((_options, self: Command) => serveBroker(self.optsWithGlobals()));

command('simulator', 'serve a local stand-in for DingTalk, and print settings for it')
  .option('--port <number>', 'the port, or 0 for any free one', port, 0)
  .option('--redirect-uri <urls...>', 'the redirect URLs, or bare hosts, to register')
  .action(serveSimulator);

await program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
