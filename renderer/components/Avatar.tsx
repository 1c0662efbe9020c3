import { useState, type ReactNode } from 'react';

/** As DingTalk does it: the last two characters of a Chinese name, else two initials. */
function initials(name: string): string {
  const words = name.trim().split(/\s+/);
  const [first = ''] = words;
  if (/^\p{Script=Han}+$/u.test(first)) return Array.from(first).slice(-2).join('');
  const letters = words.slice(0, 2).map((word) => Array.from(word)[0]);
  return letters.join('').toUpperCase();
}

interface Props {
  readonly name: string | undefined;
  readonly url?: string;
}

/** The initials show until the picture has loaded, and stay if it never does. */
export function Avatar({ name, url }: Props): ReactNode {
  const [failedUrl, setFailedUrl] = useState<string>();
  return (
    <span className="avatar" aria-hidden="true" data-initials={name ? initials(name) : '?'}>
      {url && url !== failedUrl && (
        <img src={url} alt="" referrerPolicy="no-referrer" onError={() => setFailedUrl(url)} />
      )}
    </span>
  );
}
