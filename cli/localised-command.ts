import { Command, Help } from 'commander';
import { messages } from './locale.ts';

function translate(text: string): string {
  return messages.commander.reduce((rest, [pattern, words]) => rest.replace(pattern, words), text);
}

/** Commander quotes what it refuses, which may be a secret. Only names and numbers are left in. */
function hideValues(text: string): string {
  return text
    .replace(/(?<=unknown option '--[a-z-]{1,30}=).*(?=')/s, '…')
    .replace(/(?<=unknown (?:option|command) ')(?!-{0,2}[a-z-]{1,30}(=…)?').*(?=')/s, '…')
    .replace(/(?<=' argument ')(?![-\d. ]{0,11}'|.{0,4}').*(?=' is invalid)/s, '…');
}

/** Commander's own headings and errors are English, so they are translated as they are written. */
export function createCommand(name: string): Command {
  return new Command(name)
    .helpOption('-h, --help', messages.help.help)
    .configureOutput({ outputError: (text, write) => write(translate(hideValues(text))) })
    .configureHelp({
      styleTitle: translate,
      formatHelp: (command, help) =>
        Help.prototype.formatHelp.call(help, command, help).replace('： ', '：'),
      optionDescription: (option) => translate(new Help().optionDescription(option)),
    });
}
