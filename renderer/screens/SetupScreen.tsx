import { useRef, useState, type ReactNode } from 'react';
import type { Check } from '../../core/doctor/check.ts';
import type { Problem } from '../../core/problems/problem.ts';
import { DEFAULTS, type SettingKey } from '../../core/settings/keys.ts';
import type { Draft } from '../../core/settings/saved.ts';
import type { SetupForm } from '../../preload/contract.ts';
import { Heading, Progress } from '../components/Basics.tsx';
import { CheckList } from '../components/CheckList.tsx';
import { ProblemAlert } from '../components/ProblemAlert.tsx';
import type { FieldProps } from '../components/SettingField.tsx';
import { bridge, useMessages } from '../context.ts';
import { ConsoleSteps, OptionalSettings } from './SetupFields.tsx';

interface Outcome {
  readonly waitingFor?: 'testing' | 'saving';
  readonly problem?: Problem;
  readonly checks?: readonly Check[];
}

async function ask(waitingFor: 'testing' | 'saving', draft: Draft): Promise<Outcome> {
  if (waitingFor === 'saving') return { problem: await bridge.send('saveSettings', draft) };
  const checks = await bridge.send('testSettings', draft);
  return { checks, problem: checks.find(({ result }) => result === 'failed')?.problem };
}

export function SetupScreen({ form }: { readonly form: SetupForm }): ReactNode {
  const { setup, back } = useMessages();
  const [draft, setDraft] = useState<Draft>({ redirectUri: DEFAULTS.redirectUri, ...form.values });
  const [outcome, setOutcome] = useState<Outcome>({});
  const revision = useRef(0);

  async function submit(waitingFor: 'testing' | 'saving'): Promise<void> {
    const submitted = ++revision.current;
    setOutcome({ waitingFor });
    const answer = await ask(waitingFor, draft).catch(
      () => ({ problem: { code: 'internal' } }) as const,
    );
    if (revision.current === submitted) setOutcome(answer); // Otherwise the form has changed since.
  }

  const { waitingFor, problem, checks } = outcome;
  const issues = problem?.issues ?? [];
  const isAccepted = checks?.some(({ name, result }) => name === 'secret' && result === 'passed');
  const field = (name: SettingKey): FieldProps => ({
    name,
    value: draft[name] ?? '',
    lockedBy: form.locked[name],
    isInvalid: issues.some(({ key }) => key === name),
    onChange(value) {
      revision.current++;
      setDraft((current) => ({ ...current, [name]: value }));
      // An error stays in view while it is being corrected.
      setOutcome((current) => ({ problem: current.problem }));
    },
  });

  return (
    <form
      className="screen"
      onSubmit={(event) => {
        event.preventDefault();
        void submit('saving');
      }}
    >
      <Heading>{setup.heading}</Heading>
      <p className="muted">
        {setup.intro}{' '}
        <button type="button" className="link" onClick={() => void bridge.send('openConsole')}>
          {setup.openConsole}
        </button>
      </p>
      <ConsoleSteps field={field} hasSavedSecret={form.hasSavedSecret} />
      <OptionalSettings field={field} />
      {checks && issues.length === 0 && <CheckList checks={checks} />}
      <div className="actions">
        {problem && <ProblemAlert problem={problem} />}
        {waitingFor && <Progress>{setup[waitingFor]}</Progress>}
        {isAccepted && !problem && (
          <p role="status" className="notice success">
            {setup.passed}
          </p>
        )}
        <div className="row">
          <button type="button" onClick={() => void bridge.send('goBack')}>
            {back}
          </button>
          <button type="button" onClick={() => void submit('testing')}>
            {setup.test}
          </button>
          <button className="primary">{setup.save}</button>
        </div>
      </div>
    </form>
  );
}
