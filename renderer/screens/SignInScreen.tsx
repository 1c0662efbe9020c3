import { use, type ReactNode } from 'react';
import { explain } from '../../core/problems/describe.ts';
import type { AttemptState, SignInMethod } from '../../preload/sign-in-contract.ts';
import { Heading, AppIcon, Progress } from '../components/Basics.tsx';
import { CopyButton } from '../components/CopyButton.tsx';
import { ProblemAlert } from '../components/ProblemAlert.tsx';
import { DingTalkQrCode } from '../components/QrCode.tsx';
import { bridge, LanguageContext, useMessages } from '../context.ts';

interface Props {
  readonly attempt: AttemptState;
  readonly canUseBrowser: boolean;
  readonly canGoBack: boolean;
}

function signInBy(method: SignInMethod): () => void {
  return () => void bridge.send('signIn', method);
}

export function SignInScreen(props: Props): ReactNode {
  const { attempt } = props;
  if (attempt.kind === 'finishing') return <Waiting isBusy={!!attempt.notice} />;
  if (attempt.kind !== 'waiting') return <Choices {...props} />;
  return <Waiting {...attempt} canUseBrowser={props.canUseBrowser} />;
}

function Choices({ attempt, canUseBrowser, canGoBack }: Props): ReactNode {
  const { signIn, back } = useMessages();
  const language = use(LanguageContext);
  const failure = attempt.kind === 'failed' ? attempt : undefined;
  const wasCancelled = failure?.problem.code === 'cancelled';
  const canReloadQr = failure?.method === 'qr' && failure.problem.code !== 'invalid-settings';

  return (
    <div className="screen centred">
      <AppIcon />
      <Heading>{signIn.heading}</Heading>
      {failure && !wasCancelled ? (
        <ProblemAlert problem={failure.problem} />
      ) : (
        <p className="muted" role={wasCancelled ? 'status' : undefined}>
          {wasCancelled ? explain(failure.problem, language)[0] : signIn.intro}
        </p>
      )}
      <button className="primary" onClick={signInBy('window')}>
        {signIn.window}
      </button>
      <div className="row">
        <button onClick={signInBy('qr')}>{canReloadQr ? signIn.reloadQr : signIn.qr}</button>
        {canUseBrowser && <button onClick={signInBy('browser')}>{signIn.browser}</button>}
      </div>
      {canGoBack && (
        <button className="link" onClick={() => void bridge.send('goBack')}>
          {back}
        </button>
      )}
    </div>
  );
}

type WaitingProps = Partial<
  Extract<AttemptState, { kind: 'waiting' }> & Props & { isBusy: boolean }
>;

/** If there is no `method`, the person has agreed and the code is being exchanged. */
function Waiting({ method, notice, link, canUseBrowser, isBusy }: WaitingProps): ReactNode {
  const { signIn, cancel } = useMessages();
  return (
    <div className="screen centred">
      {method !== 'qr' && !notice && <AppIcon />}
      <Heading>{method === 'qr' ? signIn.waiting.qr : signIn.heading}</Heading>
      {method === 'qr' ? (
        <DingTalkQrCode className="qr-slot" />
      ) : (
        <Progress>
          {method ? signIn.waiting[method] : signIn[isBusy ? 'busy' : 'finishing']}
        </Progress>
      )}
      {notice && <ProblemAlert problem={notice} />}
      {link && <small>{signIn.linkHint}</small>}
      <div className="row">
        {method === 'qr' && <button onClick={signInBy('qr')}>{signIn.reloadQr}</button>}
        {link && <CopyButton label={signIn.copyLink} copy={() => bridge.send('copyText', link)} />}
        {notice && canUseBrowser && method !== 'browser' && (
          <button onClick={signInBy('browser')}>{signIn.browser}</button>
        )}
        <button onClick={() => void bridge.send('cancelSignIn')}>{cancel}</button>
      </div>
      {method === 'browser' && <small>{signIn.browserHint}</small>}
    </div>
  );
}
