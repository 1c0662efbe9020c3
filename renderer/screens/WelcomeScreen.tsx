import type { ReactNode } from 'react';
import type { Problem } from '../../core/problems/problem.ts';
import { Heading, AppIcon } from '../components/Basics.tsx';
import { ProblemAlert } from '../components/ProblemAlert.tsx';
import { bridge, useMessages } from '../context.ts';

interface Props {
  readonly problem?: Problem;
  readonly canTryDemo: boolean;
  readonly canOpenSetup: boolean;
}

export function WelcomeScreen({ problem, canTryDemo, canOpenSetup }: Props): ReactNode {
  const { welcome } = useMessages();
  return (
    <div className="screen centred">
      <AppIcon />
      <Heading>{welcome.heading}</Heading>
      <p className="muted">{canTryDemo ? welcome.intro : welcome.managedIntro}</p>
      {problem && <ProblemAlert problem={problem} />}
      {canOpenSetup && (
        <button className="primary" onClick={() => void bridge.send('openSetup')}>
          {welcome.setUp}
        </button>
      )}
      {canTryDemo && (
        <button onClick={() => void bridge.send('startDemo')}>{welcome.tryDemo}</button>
      )}
    </div>
  );
}
