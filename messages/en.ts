/** Every other language must have this exact shape, so a missing translation fails `tsc`. */
export type Messages = typeof en;

export const en = {
  appName: 'DingTalk Sign-In',
  back: 'Back',
  cancel: 'Cancel',
  continue: 'Continue',
  loading: 'Loading…',
  copy: 'Copy',
  copied: 'Copied',
  copyDiagnostics: 'Copy diagnostics',
  settings: 'Settings',

  welcome: {
    heading: 'Welcome',
    intro: 'Connect your organisation’s DingTalk app, or look around first with sample accounts.',
    managedIntro: 'Your organisation manages this app’s settings.',
    setUp: 'Set up your app',
    tryDemo: 'Try the demo',
  },

  demo: { label: 'Demo: a local simulator, not DingTalk', leave: 'Leave the demo' },

  update: {
    downloading: (version: string): string => `Downloading version ${version}…`,
    ready: (version: string): string => `Version ${version} installs when you quit.`,
    restart: 'Restart to update',
  },

  signIn: {
    heading: 'Sign in',
    intro: 'Use your DingTalk account. This app never stores your password.',
    window: 'Sign in with DingTalk',
    qr: 'Scan QR code',
    browser: 'Use my browser',
    reloadQr: 'Reload the code',
    waiting: {
      window: 'Continue in the DingTalk window…',
      qr: 'Scan with the DingTalk app',
      browser: 'Continue in your browser…',
    },
    browserHint:
      'If the page there shows 900103 or “redirect_uri参数错误”, ask the app’s administrator to check the client ID and redirect URL in DingTalk’s developer console.',
    copyLink: 'Copy the link',
    linkHint: 'If no browser opened, paste the link into one on this computer.',
    finishing: 'Signing you in…',
    busy: 'The service is busy. Trying again…',
  },

  password: {
    heading: 'Password needed',
    fromProxy: (host: string): string => `The proxy at ${host} asks you to sign in.`,
    fromSite: (host: string): string => `The site ${host} asks you to sign in.`,
    realm: (realm: string): string => `It says: “${realm}”`,
    refused: 'That user name and password were not accepted.',
    exposed: 'This connection is not encrypted, so others on the network could read the password.',
    userName: 'User name',
    password: 'Password',
    remember: 'Remember',
  },

  certificate: {
    heading: 'Certificate needed',
    intro: (host: string): string =>
      `${host} asks for a certificate, which will tell it who you are.`,
    detail: (issuer: string, date: string): string => `Issued by ${issuer}, valid until ${date}`,
  },

  profile: {
    unnamed: 'DingTalk user',
    notLoaded: 'Profile not loaded yet',
    phone: 'Phone',
    email: 'Email',
    identifiers: 'Identifiers',
    work: 'Work profile',
    staffName: 'Staff name',
    title: 'Title',
    jobNumber: 'Job number',
    workEmail: 'Work email',
    departments: 'Departments',
    listSeparator: ', ',
    offline: 'Offline.',
    savedAge: (age: string): string => `Showing the profile saved ${age}.`,
    justNow: 'just now',
    tryAgain: 'Try again',
    needsSignIn: 'Needs signing in again',
    otherAccounts: 'Switch account',
    addAccount: 'Add account',
    signOut: 'Sign out',
  },

  setup: {
    heading: 'Set up your app',
    intro:
      'Five steps in DingTalk’s developer console. You need to be an administrator or a developer there.',
    openConsole: 'Open the console',
    credentials: {
      heading: 'Copy the credentials',
      text: 'Create or open an app, and find these under Credentials and basic information (凭证与基础信息).',
    },
    redirect: {
      heading: 'Register the redirect URL',
      text: 'Paste this under Development configuration › Security settings (开发配置 › 安全设置). It needs no server. If DingTalk still refuses it, add it under Sharing › Sign-in (分享设置 › 接入登录) too.',
    },
    permissions: {
      heading: 'Grant permissions',
      text: 'Search for these under Permissions (权限管理).',
      required: 'Required',
      phone: 'For the phone number',
      work: 'For the work profile',
      orgName: 'For the organisation name',
    },
    contactScope: {
      heading: 'Set the contact scope',
      text: 'On the same page, set the contact scope (通讯录权限范围) to all staff (全部员工). People outside it have no work profile.',
    },
    publish: {
      heading: 'Publish a version',
      text: 'Nothing takes effect until you publish it under Version management and release (版本管理与发布). Its visibility (应用可见范围) must cover everyone who signs in. If you are not an administrator, one must approve it.',
    },
    organisation: 'Organisation and exclusive accounts',
    servers: 'Broker and server addresses',
    fields: {
      clientId: 'Client ID (AppKey or SuiteKey)',
      clientSecret: 'Client secret (AppSecret or SuiteSecret)',
      redirectUri: 'Redirect URL',
      scope: 'Scope',
      corpId: 'Allow only this organisation (corpId)',
      orgType: 'Organisations to offer (orgType)',
      exclusiveLogin: 'Exclusive accounts (exclusiveLogin)',
      exclusiveCorpId: 'Their organisation (exclusiveCorpId)',
      requireMember: 'Admit only people in the contacts (requireMember)',
      brokerUrl: 'Broker URL (in place of the secret)',
      loginUrl: 'Login address (loginUrl)',
      apiUrl: 'API address (apiUrl)',
      oapiUrl: 'Contacts address (oapiUrl)',
    },
    permissionCodes: 'Permission codes to ask for',
    permissionCodesHint: 'Only if DingTalk denies one that is granted, such as Contact.User.Read.',
    choices: {
      automatic: 'Automatic',
      all: 'All',
      management: 'Only those the user manages (shuts out staff)',
      off: 'Off',
      on: 'On',
    },
    lockedBy: {
      policy: 'Set by your organisation’s policy',
      managed: 'Set by your organisation',
      environment: 'Set by an environment variable',
      file: 'Set by the --config file',
    },
    secretSaved: 'A secret is saved. Leave this empty to keep it.',
    forgetSecret: 'Forget it',
    test: 'Test',
    testing: 'Asking DingTalk…',
    passed: 'DingTalk accepts these credentials. Save and sign in to check the other steps.',
    results: 'Test results',
    save: 'Save',
    saving: 'Saving…',
  },

  storage: {
    recovered:
      'A saved file was damaged and has been set aside. Sign in or enter your settings again.',
    'key-lost':
      'This computer no longer has the key to your saved data, as can happen after a password reset. The old data has been set aside. Sign in again, and you will stay signed in as before.',
    'write-failed':
      'Changes could not be saved. They are kept while the app is open, and it keeps trying to save them. Check the free space and the permissions of its data folder.',
    'no-keyring':
      'No system keyring is available, so sign-ins and settings stay in memory only, and are not saved when you quit.',
    locked:
      'Your saved data cannot be opened: the system keyring is locked or unavailable, or the file is in use. It has been left as it is. Unlock the keyring and restart the app; until then nothing new is saved.',
    'newer-version':
      'Your saved data is from a newer version of this app, and has been left as it is. Update the app to use it; until then nothing new is saved.',
    onWindows: {
      'no-keyring':
        'Windows cannot encrypt data for your account, so sign-ins and settings stay in memory only, and are not saved when you quit.',
      locked:
        'Your saved data cannot be opened for now: the file is in use, or Windows cannot reach its key. It has been left as it is. Restart the app, on the company network if you can; until then nothing new is saved.',
    },
    keyLost: 'Is the key gone for good?',
    startAfresh: 'Set the old data aside',
  },

  alert: {
    fixer: {
      you: 'You can fix this.',
      administrator: 'The app’s administrator can fix this.',
      it: 'Your IT department can fix this.',
      dingtalk: 'Only DingTalk can fix this.',
      developer: 'The app’s developer can fix this.',
    },
    details: 'Details',
    code: 'Problem',
    remoteCode: 'Error code',
    detail: 'Message',
    requestId: 'Request ID',
    status: 'HTTP status',
    host: 'Host',
  },

  menu: {
    file: 'File',
    about: 'About DingTalk Sign-In',
    settings: 'Settings…',
    hide: 'Hide',
    hideOthers: 'Hide Others',
    unhide: 'Show All',
    quit: 'Quit',
    edit: 'Edit',
    undo: 'Undo',
    redo: 'Redo',
    cut: 'Cut',
    copy: 'Copy',
    paste: 'Paste',
    selectAll: 'Select All',
    reload: 'Reload',
    view: 'View',
    resetZoom: 'Actual Size',
    zoomIn: 'Zoom In',
    zoomOut: 'Zoom Out',
    language: 'Language',
    systemLanguage: 'Follow the System',
    window: 'Window',
    minimize: 'Minimise',
    close: 'Close',
    help: 'Help',
  },
};
