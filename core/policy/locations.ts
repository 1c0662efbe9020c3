/** As `appId` in electron-builder.yml. It is also the domain of macOS's managed preferences. */
export const APP_ID = 'app.dingtalk-signin.desktop';

/** Under HKEY_LOCAL_MACHINE, where only administrators can write. */
export const POLICY_KEY = 'Software\\Policies\\DingTalk Sign-In';

/** The machine-wide file's name, and that of the installer's own in the resources folder. */
export const MANAGED_FILE_NAME = 'settings.json';
