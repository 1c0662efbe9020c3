import type { ReactNode } from 'react';
import type { Problem } from '../../core/problems/problem.ts';
import { BrandHeading } from '../components/Basics.tsx';
import { ProblemAlert } from '../components/ProblemAlert.tsx';
import { bridge, useAppState, useMessages } from '../context.ts';

interface Props {
  readonly problem?: Problem;
  readonly canTryDemo: boolean;
}

export function WelcomeScreen({ problem, canTryDemo }: Props): ReactNode {
  const { welcome } = useMessages();
  const { canOpenSetup } = useAppState();
  return (
    <div className="screen centred">
      <BrandHeading>
        {!problem && <p className="muted">{canTryDemo ? welcome.intro : welcome.managedIntro}</p>}
      </BrandHeading>
      {problem && <ProblemAlert problem={problem} />}
      {canOpenSetup && (
        <button className="primary large" onClick={() => void bridge.send('openSetup')}>
          {welcome.setUp}
        </button>
      )}
      {canTryDemo && (
        <button className="quiet" onClick={() => void bridge.send('startDemo')}>
          {welcome.tryDemo}
        </button>
      )}
    </div>
  );
}
