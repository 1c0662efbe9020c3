import { Command, Help } from 'commander';
import { messages } from './locale.ts';

function translate(text: string): string {
  return messages.commander.reduce((rest, [pattern, words]) => rest.replace(pattern, words), text);
}

/** Commander's own headings and errors are English, so they are translated as they are written. */
export function createCommand(name: string): Command {
  return new Command(name)
    .helpOption('-h, --help', messages.help.help)
    .configureOutput({ outputError: (text, write) => write(translate(text)) })
    .configureHelp({
      styleTitle: translate,
      optionDescription: (option) => translate(new Help().optionDescription(option)),
    });
}
