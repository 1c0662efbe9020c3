import { useId, type ReactNode } from 'react';
import type { SettingKey, Source } from '../../core/settings/keys.ts';
import { normaliseText, normaliseUrl } from '../../core/settings/text.ts';
import { useMessages } from '../context.ts';

export interface FieldProps {
  readonly name: SettingKey;
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly lockedBy: Source | undefined;
  readonly isInvalid: boolean;
  readonly label?: string;
  readonly placeholder?: string;
  /** Labels by value. With these, the field is a drop-down list. */
  readonly choices?: Readonly<Record<string, string>>;
  readonly hint?: ReactNode;
  /** Shown beside the field. */
  readonly children?: ReactNode;
}

export function SettingField(props: FieldProps): ReactNode {
  const { name, value, onChange, lockedBy, choices } = props;
  const { setup } = useMessages();
  const id = useId();
  const lockTexts: Partial<Record<Source, string>> = setup.lockedBy;
  const hint = lockedBy ? lockTexts[lockedBy] : props.hint;
  const tidy = /Ur[il]$/.test(name) ? normaliseUrl : normaliseText;
  const common = {
    id,
    value,
    disabled: lockedBy !== undefined,
    'aria-invalid': props.isInvalid,
    'aria-describedby': hint ? `${id}-hint` : undefined,
    onChange: ({ target }: { target: { value: string } }): void => onChange(target.value),
  };

  return (
    <div className="field">
      <label htmlFor={id}>{props.label ?? setup.fields[name]}</label>
      <div className="row">
        {choices ? (
          <select {...common}>
            {Object.entries(choices).map(([choice, label]) => (
              <option key={choice} value={choice}>
                {label}
              </option>
            ))}
          </select>
        ) : (
          <input
            {...common}
            type={name === 'clientSecret' ? 'password' : 'text'}
            placeholder={props.placeholder}
            autoComplete="off"
            onBlur={() => tidy(value) !== value && onChange(tidy(value))}
          />
        )}
        {props.children}
      </div>
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}
