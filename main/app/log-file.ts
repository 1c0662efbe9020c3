import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { NodeLogger } from 'electron-log';
import type { Log } from '../../core/problems/problem.ts';
import { summarise } from '../../core/problems/redact.ts';

const MAX_FILE_BYTES = 256 * 1024;

/** `main.log`, which becomes `main.old.log` when it is full. */
export class LogFile {
  readonly folder: string;
  readonly #file: string;
  #logger: Promise<NodeLogger> | undefined;

  constructor(folder: string) {
    this.folder = folder;
    this.#file = path.join(folder, 'main.log');
  }

  readonly log: Log = (event, problem) => {
    const line = problem ? `${event} ${summarise(problem)}` : event;
    // An error here must not be logged, or logging would loop.
    this.#open()
      .then((logger) => logger.info(line))
      .catch(() => undefined);
  };

  async tail(lineCount: number): Promise<string> {
    await this.#open();
    const files = [this.#file.replace(/log$/, 'old.log'), this.#file];
    const texts = await Promise.all(files.map((file) => readFile(file, 'utf8').catch(() => '')));
    return texts.join('').trimEnd().split('\n').slice(-lineCount).join('\n');
  }

  /**
   * Uses electron-log's Node build. Its Electron build would add a preload and an open IPC channel.
   */
  #open(): Promise<NodeLogger> {
    this.#logger ??= import('electron-log/node.js').then(({ default: logger }) => {
      logger.transports.console.level = false;
      // Without a name, electron-log looks for a package.json, and writes nothing if it finds none.
      logger.transports.file.setAppName('dingtalk-signin');
      Object.assign(logger.transports.file, {
        resolvePathFn: () => this.#file,
        format: '{iso} {text}',
        maxSize: MAX_FILE_BYTES,
        writeOptions: { flag: 'a', mode: 0o600, encoding: 'utf8' },
      });
      return logger;
    });
    return this.#logger;
  }
}
