import type { ReactNode } from 'react';
import { DEFAULTS, type SettingKey } from '../../core/settings/keys.ts';
import { defaultScope } from '../../core/settings/scope.ts';
import { normaliseUrl } from '../../core/settings/text.ts';
import { CopyButton } from '../components/CopyButton.tsx';
import { Facts } from '../components/Facts.tsx';
import { SettingField, type FieldProps } from '../components/SettingField.tsx';
import { bridge, useMessages } from '../context.ts';

interface Props {
  readonly field: (name: SettingKey) => FieldProps;
}

interface StepProps {
  readonly heading: string;
  readonly text: string;
  readonly children?: ReactNode;
}

function Step({ heading, text, children }: StepProps): ReactNode {
  return (
    <li className="card">
      <h2>{heading}</h2>
      <p className="muted">{text}</p>
      {children}
    </li>
  );
}

export function ConsoleSteps({
  field,
  hasSavedSecret,
}: Props & { readonly hasSavedSecret: boolean }): ReactNode {
  const { setup } = useMessages();
  const { permissions } = setup;
  const redirectUri = normaliseUrl(field('redirectUri').value) || DEFAULTS.redirectUri;
  const savedSecretHint = hasSavedSecret && (
    <>
      {setup.secretSaved}{' '}
      <button type="button" className="link" onClick={() => void bridge.send('forgetSecret')}>
        {setup.forgetSecret}
      </button>
    </>
  );

  return (
    <ol className="steps">
      <Step {...setup.credentials}>
        <SettingField {...field('clientId')} />
        <SettingField {...field('clientSecret')} hint={savedSecretHint} />
      </Step>
      <Step {...setup.redirect}>
        <SettingField {...field('redirectUri')} placeholder={DEFAULTS.redirectUri}>
          <CopyButton copy={() => bridge.send('copyText', redirectUri)} />
        </SettingField>
      </Step>
      <Step {...permissions}>
        <Facts
          facts={[
            [permissions.required, 'Contact.User.Read'],
            [permissions.phone, 'Contact.User.mobile'],
            [permissions.work, 'qyapi_base, qyapi_get_member, qyapi_get_department_list'],
            [permissions.orgName, 'Contact.Org.Read'],
          ]}
        />
      </Step>
      <Step {...setup.contactScope} />
      <Step {...setup.publish} />
    </ol>
  );
}

/** Shows `scope` as two fields: the base scope, and the permission codes. */
function ScopeFields({ field }: Props): ReactNode {
  const { setup } = useMessages();
  const scope = field('scope');
  const [, start = '', codes = ''] = /^(openid(?: corpid)?)(?: (.*))?$/.exec(scope.value) ?? [];
  const usualStart = defaultScope(field('corpId').value, field('orgType').value);
  const change = (newStart: string, newCodes: string): void =>
    scope.onChange(newCodes ? `${newStart || usualStart} ${newCodes}` : newStart);
  return (
    <>
      <SettingField
        {...scope}
        value={start}
        onChange={(value) => change(value, codes)}
        choices={{
          '': setup.choices.automatic,
          openid: 'openid',
          'openid corpid': 'openid corpid',
        }}
      />
      <SettingField
        {...scope}
        label={setup.permissionCodes}
        hint={setup.permissionCodesHint}
        value={codes}
        onChange={(value) => change(start, value)}
      />
    </>
  );
}

export function OptionalSettings({ field }: Props): ReactNode {
  const { setup } = useMessages();
  const { all, management, off, on } = setup.choices;
  return (
    <>
      <details className="card">
        <summary>{setup.organisation}</summary>
        <ScopeFields field={field} />
        <SettingField {...field('corpId')} />
        <SettingField {...field('orgType')} choices={{ '': all, management }} />
        <SettingField {...field('requireMember')} choices={{ '': off, true: on }} />
        <SettingField {...field('exclusiveLogin')} choices={{ '': off, true: on }} />
        <SettingField {...field('exclusiveCorpId')} />
      </details>
      <details className="card">
        <summary>{setup.servers}</summary>
        <SettingField {...field('brokerUrl')} />
        {(['loginUrl', 'apiUrl', 'oapiUrl'] as const).map((name) => (
          <SettingField key={name} {...field(name)} placeholder={DEFAULTS[name]} />
        ))}
      </details>
    </>
  );
}
