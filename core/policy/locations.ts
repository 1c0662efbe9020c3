/** This must equal `appId` in electron-builder.yml. macOS's managed preferences use it too. */
export const APP_ID = 'app.dingtalk-signin.desktop';

/** Under HKEY_LOCAL_MACHINE, where only administrators can write. */
export const POLICY_KEY = 'Software\\Policies\\DingTalk Sign-In';

/** The machine-wide file's name, and that of the installer's own in the resources folder. */
export const MANAGED_FILE_NAME = 'settings.json';
