#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError, type Command } from 'commander';
import { DEFAULT_RATE_LIMIT } from '../broker/limits.ts';
import { describeProblem } from '../core/problems/describe.ts';
import { SignInError } from '../core/problems/error.ts';
import { STANDARD_CALLS_PER_SECOND } from '../core/scheduling/pacer.ts';
import manifest from '../package.json' with { type: 'json' };
import { serveBroker } from './broker.ts';
import { printConfig } from './config.ts';
import { language, messages } from './locale.ts';
import { createCommand } from './localised-command.ts';
import { openApp } from './open-app.ts';
import { serveSimulator } from './simulator.ts';

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^\s*\d+\s*$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(messages.notWholeNumber(least, most));
  };
}

/** An unset shell variable gives an empty address, and Node would then listen on every address. */
function address(text: string): string {
  if (text.trim()) return text.trim();
  throw new InvalidArgumentError(messages.notAddress);
}

const { help } = messages;
const port = wholeNumber(0, 65_535);
const CONFIG = ['--config <file>', help.configFile] as const;

const program: Command = createCommand('dingtalk-signin')
  .description(help.program)
  .version(manifest.version, '-V, --version', help.version)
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

command('config', help.config)
  .option(...CONFIG)
  .action((_options, self: Command) => printConfig(self.optsWithGlobals()));

command('doctor', help.doctor)
  .option(...CONFIG)
  .option('--json', help.json)
  .option('--sign-in', help.signIn)
  .action(async (_options, self: Command) => {
    const { runDoctor } = await import('./doctor.ts');
    await runDoctor(self.optsWithGlobals());
  });

command('broker', help.broker)
  .option(...CONFIG)
  .option('--port <number>', help.port, port, 8787)
  .option('--host <address>', help.host, address, '127.0.0.1')
  .option(
    '--rate-limit <number>',
    help.rateLimit,
    wholeNumber(1, 1_000_000_000),
    DEFAULT_RATE_LIMIT,
  )
  .option(
    '--dingtalk-rate <number>',
    help.dingtalkRate,
    wholeNumber(1, 1_000_000),
    STANDARD_CALLS_PER_SECOND,
  )
  .option('--trust-proxy', help.trustProxy, false)
  .option('--signing-key <file...>', help.signingKey)
  .option('--issuer <url>', help.issuer)
  .action((_options, self: Command) => serveBroker(self.optsWithGlobals()));

command('simulator', help.simulator)
  .option('--port <number>', help.port, port)
  .option('--options <file>', help.options)
  .option('--redirect-uri <urls...>', help.redirectUri)
  .action(serveSimulator);

function describeError(error: unknown): unknown {
  if (error instanceof SignInError) return describeProblem(error.problem, language);
  if (!(error instanceof Error)) return error;
  const {
    syscall,
    code = '',
    hostname,
    address,
    port,
  } = error as NodeJS.ErrnoException & Record<string, string>;
  const isListening = syscall === 'listen' || syscall === 'getaddrinfo';
  return isListening
    ? messages.cannotListen(hostname ?? `${address}:${port ?? 0}`, code)
    : error.message;
}

await program.parseAsync().catch((error: unknown) => {
  console.error(describeError(error));
  process.exitCode = 1;
});
