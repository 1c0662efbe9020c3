import { APP_ID, POLICY_KEY } from '../../core/policy/locations.ts';
import type { Language } from '../../core/problems/language.ts';
import { MAX_VALUE_LENGTH } from '../../core/problems/limits.ts';
import { isSwitch } from '../../core/settings/fields.ts';
import { MANAGED_KEYS, type ManagedKey } from '../../core/settings/keys.ts';
import { MESSAGES } from '../../messages/index.ts';
import { POLICY_MESSAGES } from '../../messages/policy.ts';

const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>';
const SCHEMA =
  'revision="1.0" schemaVersion="1.0" xmlns="http://schemas.microsoft.com/GroupPolicy/2006/07/PolicyDefinitions"';

/** Group Policy's templates, by their paths in policy/. `npx vitest run policy -u` writes them. */
export function groupPolicyFiles(): Record<string, string> {
  return {
    'DingTalkSignIn.admx': definitions(),
    'en-US/DingTalkSignIn.adml': resources('en'),
    'zh-CN/DingTalkSignIn.adml': resources('zh-CN'),
  };
}

function definitions(): string {
  return `${DECLARATION}
<policyDefinitions ${SCHEMA}>
  <policyNamespaces>
    <target prefix="dingtalksignin" namespace="${APP_ID}" />
  </policyNamespaces>
  <resources minRequiredRevision="1.0" />
  <supportedOn>
    <definitions>
      <definition name="Supported" displayName="$(string.supportedOn)" />
    </definitions>
  </supportedOn>
  <categories>
    <category name="App" displayName="$(string.appName)" />
  </categories>
  <policies>${MANAGED_KEYS.map(definition).join('')}
  </policies>
</policyDefinitions>
`;
}

function definition(key: ManagedKey): string {
  const attribute = isSwitch(key) ? `valueName="${key}"` : `presentation="$(presentation.${key})"`;
  const value = isSwitch(key)
    ? `<enabledValue><decimal value="1" /></enabledValue>
      <disabledValue><decimal value="0" /></disabledValue>`
    : `<elements><text id="${key}" valueName="${key}" required="true" maxLength="${MAX_VALUE_LENGTH}" /></elements>`;
  return `
    <policy name="${key}" class="Machine" displayName="$(string.${key})" explainText="$(string.${key}_help)" key="${POLICY_KEY}" ${attribute}>
      <parentCategory ref="App" />
      <supportedOn ref="Supported" />
      ${value}
    </policy>`;
}

function resources(language: Language): string {
  const { appName, setup } = MESSAGES[language];
  const { sets, secretWarning, supportedOn, ...otherLabels } = POLICY_MESSAGES[language];
  const labels = { ...setup.fields, ...otherLabels };
  const strings = MANAGED_KEYS.map(
    (key) => `
      <string id="${key}">${labels[key]} (${key})</string>
      <string id="${key}_help">${sets(key)}${key === 'clientSecret' ? secretWarning : ''}</string>`,
  );
  const boxes = MANAGED_KEYS.filter((key) => !isSwitch(key)).map(
    (key) => `
      <presentation id="${key}"><textBox refId="${key}"><label>${key}</label></textBox></presentation>`,
  );
  return `${DECLARATION}
<policyDefinitionResources ${SCHEMA}>
  <displayName>${appName}</displayName>
  <description>${appName}</description>
  <resources>
    <stringTable>
      <string id="appName">${appName}</string>
      <string id="supportedOn">${supportedOn}</string>${strings.join('')}
    </stringTable>
    <presentationTable>${boxes.join('')}
    </presentationTable>
  </resources>
</policyDefinitionResources>
`;
}
