import { toProblem } from '../problems/error.ts';
import type { Problem } from '../problems/problem.ts';
import { ROOT_DEPARTMENT, type Contacts } from './contacts.ts';
import type { Caller, WorkResult } from './types.ts';

/** Each department costs a call, and the app has 20 a second for everyone. */
const MAX_DEPARTMENTS = 20;

const HOUR_MS = 3_600_000;

/** Reads a person's work profile from the contacts. */
export class WorkProfiles {
  readonly #contacts: Contacts;
  readonly #orgNames = new Map<
    string | undefined,
    { name: Promise<string | undefined>; until: number }
  >();

  constructor(contacts: Contacts) {
    this.#contacts = contacts;
  }

  async read({ unionId, corpId, knownOrgName }: Caller): Promise<WorkResult> {
    const userId = await this.#contacts.findUserId(corpId, unionId);
    const { departmentIds, ...member } = await this.#contacts.readMember(corpId, userId);
    const [orgName, { departments, problem }] = await Promise.all([
      knownOrgName ?? this.#readOrgName(corpId),
      this.#readDepartments(corpId, departmentIds.slice(0, MAX_DEPARTMENTS)),
    ]);
    return { work: { userId, ...member, departments, orgName }, problem };
  }

  async #readDepartments(
    corpId: string | undefined,
    ids: readonly number[],
  ): Promise<{ departments: string[]; problem?: Problem }> {
    const departments: string[] = [];
    let problem: Problem | undefined;
    for (const id of ids) {
      try {
        const name = await this.#contacts.readDepartmentName(corpId, id);
        if (name) departments.push(name);
      } catch (error) {
        const met = toProblem(error);
        if (met.code === 'unknown-department') continue; // It has just been deleted.
        problem = met;
        if (met.code !== 'outside-contact-scope') break; // The other departments would fail too.
      }
    }
    return { departments, problem };
  }

  /** Caches the name for a day, or for an hour if there is none. */
  #readOrgName(corpId: string | undefined): Promise<string | undefined> {
    const kept = this.#orgNames.get(corpId);
    if (kept && Date.now() < kept.until) return kept.name;
    const ignore = (): undefined => undefined;
    const name = this.#contacts
      .readOrgName(corpId)
      .catch(ignore)
      .then((found) => found ?? this.#contacts.readDepartmentName(corpId, ROOT_DEPARTMENT))
      .catch(ignore);
    const entry = { name, until: Date.now() + HOUR_MS };
    this.#orgNames.set(corpId, entry);
    void name.then((found) => found && (entry.until += 23 * HOUR_MS));
    return name;
  }
}
