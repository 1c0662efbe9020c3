import { useRef, useState, type ReactNode } from 'react';
import type { Problem } from '../../main/dingtalk/problem.ts';
import { DEFAULTS, type SettingKey } from '../../main/settings/keys.ts';
import type { Draft } from '../../main/settings/saved.ts';
import type { SetupForm } from '../../preload/contract.ts';
import { bridge } from '../bridge.ts';
import { Heading } from '../components/Heading.tsx';
import { ProblemAlert } from '../components/ProblemAlert.tsx';
import { Progress } from '../components/Progress.tsx';
import type { FieldProps } from '../components/SettingField.tsx';
import { useMessages } from '../language.ts';
import { ConsoleSteps, OptionalSettings } from './SetupFields.tsx';

type Outcome =
  | { readonly kind: 'none' | 'testing' | 'saving' | 'passed' }
  | { readonly kind: 'failed'; readonly problem: Problem };

export function SetupScreen({ form }: { readonly form: SetupForm }): ReactNode {
  const { setup, back } = useMessages();
  const [draft, setDraft] = useState<Draft>({ redirectUri: DEFAULTS.redirectUri, ...form.values });
  const [outcome, setOutcome] = useState<Outcome>({ kind: 'none' });
  const revision = useRef(0);

  async function submit(intent: 'testSettings' | 'saveSettings'): Promise<void> {
    const submitted = ++revision.current;
    setOutcome({ kind: intent === 'testSettings' ? 'testing' : 'saving' });
    const problem = await bridge.send(intent, draft).catch(() => ({ code: 'internal' }) as const);
    if (revision.current !== submitted) return; // The answer is about an older draft.
    setOutcome(problem ? { kind: 'failed', problem } : { kind: 'passed' });
  }

  const issues = (outcome.kind === 'failed' && outcome.problem.issues) || [];
  const field = (name: SettingKey): FieldProps => ({
    name,
    value: draft[name] ?? '',
    lockedBy: form.locked[name],
    isInvalid: issues.some(({ key }) => key === name),
    onChange(value) {
      revision.current++;
      setDraft((current) => ({ ...current, [name]: value }));
      // An error stays in view while it is being corrected.
      setOutcome((current) => (current.kind === 'failed' ? current : { kind: 'none' }));
    },
  });

  return (
    <form
      className="screen"
      onSubmit={(event) => {
        event.preventDefault();
        void submit('saveSettings');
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
      <div className="actions">
        {outcome.kind === 'failed' && <ProblemAlert problem={outcome.problem} />}
        {(outcome.kind === 'testing' || outcome.kind === 'saving') && (
          <Progress>{setup[outcome.kind]}</Progress>
        )}
        {outcome.kind === 'passed' && (
          <p role="status" className="notice success">
            {setup.passed}
          </p>
        )}
        <div className="row">
          <button type="button" onClick={() => void bridge.send('goBack')}>
            {back}
          </button>
          <button type="button" onClick={() => void submit('testSettings')}>
            {setup.test}
          </button>
          <button className="primary">{setup.save}</button>
        </div>
      </div>
    </form>
  );
}
