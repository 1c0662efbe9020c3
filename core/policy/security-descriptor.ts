/** Administrators, SYSTEM, TrustedInstaller, and the built-in, domain and enterprise administrators. */
const ADMINISTRATOR =
  /^(BA|SY|LA|DA|EA|S-1-5-21(-\d+){3}-(500|512|519)|S-1-5-80-956008885-3418522649-1831038044-1853292631-2271478464)$/;

/** These mean "the file's owner", who is checked separately. */
const OWNER = /^(CO|OW)$/;

const DELETE = 0x1_0000;
const CHANGE_PERMISSIONS = 0x4_0000;
const TAKE_OWNERSHIP = 0x8_0000;
const GENERIC_ALL = 0x1000_0000;
const GENERIC_WRITE = 0x4000_0000;
const WRITE_OR_APPEND = 0x6;
const DELETE_CHILD = 0x40;
const TAKE_OVER = DELETE | CHANGE_PERMISSIONS | TAKE_OWNERSHIP | GENERIC_ALL;

/** Users may add files to any folder in ProgramData. That is harmless: they own what they add. */
const HARMFUL = {
  file: TAKE_OVER | WRITE_OR_APPEND | GENERIC_WRITE,
  folder: TAKE_OVER | DELETE_CHILD,
} as const;

/** The dangerous bits of each SDDL right. Windows reuses the names of Active Directory rights. */
const RIGHTS: Readonly<Record<string, number>> = {
  ...{ GR: 0, GX: 0, FR: 0, FX: 0, RC: 0, CC: 0, SW: 0, RP: 0, WP: 0, LO: 0, CR: 0 },
  ...{ DC: 0x2, LC: 0x4, DT: DELETE_CHILD, FW: WRITE_OR_APPEND, GW: GENERIC_WRITE },
};

/**
 * Reads an SDDL string, and says whether anyone but an administrator can change the file or folder.
 */
export function isWritableByUsers(sddl: string, kind: keyof typeof HARMFUL): boolean {
  // A file with no access list is open to everyone, and does not match this pattern.
  const [, owner = '', list = ''] = /^O:([^:]+)D:(?:P|AI|AR)*(\(.*\))$/.exec(sddl) ?? [];
  if (!ADMINISTRATOR.test(owner)) return true;
  return list
    .slice(1, -1)
    .split(')(')
    .some((entry) => {
      const [type, flags = '', rights = '', , , who = ''] = entry.split(';');
      const isForChildrenOnly = pairs(flags).includes('IO');
      if (type === 'D' || isForChildrenOnly || ADMINISTRATOR.test(who) || OWNER.test(who)) {
        return false;
      }
      return (toMask(rights) & HARMFUL[kind]) !== 0;
    });
}

/** An unknown name, such as FA or WD, is treated as full control. */
function toMask(rights: string): number {
  if (/^0x[\da-f]+$/i.test(rights)) return Number(rights);
  return pairs(rights).reduce((mask, name) => mask | (RIGHTS[name] ?? TAKE_OVER), 0);
}

function pairs(text: string): string[] {
  return text.match(/..?/g) ?? [];
}
