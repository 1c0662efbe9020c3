import { session, type Session } from 'electron';

/** Electron never frees a session, so each is lent out again. */
export class SessionPool {
  readonly #name: string;
  readonly #spare: Session[] = [];
  #count = 0;

  constructor(name: string) {
    this.#name = name;
  }

  take(): Session {
    return this.#spare.pop() ?? openSession(`${this.#name}-${++this.#count}`);
  }

  giveBack(used: Session): void {
    this.#spare.push(used);
  }
}

/** In memory, because a persistent session would keep cookies and replies on disk in the clear. */
export function openSession(name: string): Session {
  const opened = session.fromPartition(`dingtalk-signin-${name}`);
  opened.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  opened.setPermissionCheckHandler(() => false);
  opened.setSpellCheckerEnabled(false);
  return opened;
}
