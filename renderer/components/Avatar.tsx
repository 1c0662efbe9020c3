import { useEffect, useState, type ReactNode } from 'react';
import { bridge } from '../context.ts';

/** Uses the last two characters of a Chinese name, as DingTalk does, or else two initials. */
function initials(name: string): string {
  const words = name.trim().split(/\s+/);
  const [first = ''] = words;
  if (/^\p{Script=Han}+$/u.test(first)) return Array.from(first).slice(-2).join('');
  const letters = words.slice(0, 2).map((word) => Array.from(word)[0]);
  return letters.join('').toUpperCase();
}

interface Props {
  readonly id: string;
  readonly name: string | undefined;
  /** Without it, no photo is fetched. If a fetch has failed, a new version tries again. */
  readonly version: number | undefined;
}

/** The initials show until the photo has loaded, and stay if it does not. */
export function Avatar({ id, name, version }: Props): ReactNode {
  const [source, setSource] = useState<string>();
  const wantedVersion = source ? undefined : version;
  useEffect(() => {
    if (wantedVersion) void bridge.send('getAvatar', id).then((got) => got && setSource(got));
  }, [id, wantedVersion]);
  return (
    <span className="avatar" aria-hidden="true" data-initials={name ? initials(name) : '?'}>
      {source && (
        <img src={source} alt="" onError={({ currentTarget }) => (currentTarget.hidden = true)} />
      )}
    </span>
  );
}
