import { Menu, type MenuItemConstructorOptions, type WebContents } from 'electron';
import { LANGUAGE_NAMES, LANGUAGES, MESSAGES } from '../../messages/index.ts';
import type { IntentHandlers } from './ipc.ts';
import type { Preferences } from './preferences.ts';

type Labels = (typeof MESSAGES)['en']['menu'];
type Role = keyof Labels & MenuItemConstructorOptions['role'];

const SEPARATOR: MenuItemConstructorOptions = { type: 'separator' };

/** Electron's own labels for roles do not follow the app's language. */
function roleItems(labels: Labels, ...roles: Role[]): MenuItemConstructorOptions[] {
  return roles.map((role) => ({ role, label: labels[role] }));
}

export function setApplicationMenu(
  preferences: Preferences,
  handlers: IntentHandlers,
  canOpenSetup: boolean,
): void {
  const { appName, copyDiagnostics, menu: labels } = MESSAGES[preferences.language];
  const items = (...roles: Role[]): MenuItemConstructorOptions[] => roleItems(labels, ...roles);
  const isMac = process.platform === 'darwin';

  const settings: MenuItemConstructorOptions = {
    label: labels.settings,
    accelerator: 'CmdOrCtrl+,',
    visible: canOpenSetup,
    click: () => void handlers.openSetup(),
  };
  const languages = [undefined, ...LANGUAGES].map((language): MenuItemConstructorOptions => ({
    type: 'radio',
    label: language ? LANGUAGE_NAMES[language] : labels.systemLanguage,
    checked: language === preferences.values.language,
    click: () => preferences.update({ language }),
  }));
  const hiding = isMac ? items('hide', 'hideOthers', 'unhide') : [];

  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      {
        label: isMac ? appName : labels.file,
        submenu: [...items('about'), settings, SEPARATOR, ...hiding, ...items('quit')],
      },
      {
        label: labels.edit,
        submenu: [
          ...items('undo', 'redo'),
          SEPARATOR,
          ...items('cut', 'copy', 'paste', 'selectAll'),
        ],
      },
      {
        label: labels.view,
        submenu: [
          ...items('resetZoom', 'zoomIn', 'zoomOut'),
          SEPARATOR,
          { label: labels.language, submenu: languages },
        ],
      },
      { role: 'window', label: labels.window, submenu: items('minimize', 'close') },
      {
        role: 'help',
        label: labels.help,
        submenu: [{ label: copyDiagnostics, click: () => void handlers.copyDiagnostics() }],
      },
    ]),
  );
}

/** Electron has no right-click menu of its own, and people paste credentials with the mouse. */
export function addContextMenu(contents: WebContents, preferences: Preferences): void {
  contents.on('context-menu', (_event, { isEditable, selectionText }) => {
    if (!isEditable && !selectionText) return;
    const roles: Role[] = isEditable ? ['cut', 'copy', 'paste', 'selectAll'] : ['copy'];
    Menu.buildFromTemplate(roleItems(MESSAGES[preferences.language].menu, ...roles)).popup();
  });
}
