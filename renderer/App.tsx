import { lazy, Suspense, type ReactNode } from 'react';
import type { AppState } from '../preload/contract.ts';
import { DemoBanner, StorageNotice, UpdateBanner } from './components/Banners.tsx';
import { Footer } from './components/Footer.tsx';
import { ProblemAlert } from './components/ProblemAlert.tsx';
import { LanguageContext } from './context.ts';
import { ProfileScreen } from './screens/ProfileScreen.tsx';
import { SignInScreen } from './screens/SignInScreen.tsx';
import { WelcomeScreen } from './screens/WelcomeScreen.tsx';

const SetupScreen = lazy(async () => ({
  default: (await import('./screens/SetupScreen.tsx')).SetupScreen,
}));

const QuestionScreen = lazy(async () => ({
  default: (await import('./screens/QuestionScreen.tsx')).QuestionScreen,
}));

export function App({ state }: { readonly state: AppState }): ReactNode {
  const { question, update } = state;

  return (
    <LanguageContext value={state.language}>
      {state.isDemo && <DemoBanner />}
      <main>
        {question && (
          <Suspense>
            <QuestionScreen key={question.id} question={question} />
          </Suspense>
        )}
        {/* Hidden rather than removed, so that a form keeps what was typed into it. */}
        <div className="current" hidden={question !== undefined}>
          <StorageNotice status={state.storage} />
          <CurrentScreen state={state} />
          {update.kind === 'failed' && <ProblemAlert problem={update.problem} />}
        </div>
      </main>
      <UpdateBanner update={update} />
      <Footer canOpenSetup={state.canOpenSetup && state.screen.kind !== 'setup' && !question} />
    </LanguageContext>
  );
}

function CurrentScreen({ state }: { readonly state: AppState }): ReactNode {
  const { screen } = state;
  switch (screen.kind) {
    case 'welcome':
      return <WelcomeScreen {...screen} canOpenSetup={state.canOpenSetup} />;
    case 'sign-in':
      return <SignInScreen {...screen} attempt={state.attempt} />;
    case 'profile':
      return <ProfileScreen key={screen.account.id} {...screen} />;
    case 'setup':
      return (
        <Suspense>
          <SetupScreen form={screen.form} />
        </Suspense>
      );
  }
}
