import { spawnSync } from 'node:child_process';

/** Installs conda-forge's build of a program into a new `folder`. micromamba caches the download. */
export function installFromCondaForge(program: string, folder: string, platform?: string) {
  const flags = ['--yes', '--quiet', '--override-channels', '--channel', 'conda-forge'];
  if (platform) flags.push('--platform', platform);
  const { error, status, stderr } = spawnSync(
    'micromamba',
    ['create', ...flags, '--prefix', folder, program],
    { encoding: 'utf8' },
  );
  if (error) throw new Error(`Put micromamba on the PATH, to get ${program}.`, { cause: error });
  if (status !== 0) throw new Error(`micromamba could not install ${program}:\n${stderr}`);
}
