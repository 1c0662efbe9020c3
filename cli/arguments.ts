import { InvalidArgumentError } from 'commander';
import { parseWebUrl } from '../core/settings/text.ts';
import { messages } from './locale.ts';

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^\s*\d+\s*$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(messages.notWholeNumber(least, most));
  };
}

export const port = wholeNumber(0, 65_535);

/** An unset shell variable gives an empty address, and Node would then listen on every address. */
export function address(text: string): string {
  if (/^[^\s$]+$/.test(text.trim())) return text.trim();
  throw new InvalidArgumentError(messages.notAddress);
}

export function webUrl(text: string): string {
  if (parseWebUrl(text) && !text.includes('${')) return text;
  throw new InvalidArgumentError(messages.notWebUrl);
}
