appId: app.dingtalk-signin.desktop
artifactName: dingtalk-signin-${version}-${os}-${arch}.${ext}
directories:
  output: release
# Makes electron-builder write the feed's latest*.yml. The app ignores this address for `updateUrl`.
publish:
  provider: generic
  url: https://updates.invalid
detectUpdateChannel: false

# Every dependency is already bundled into out/.
files:
  - out/**
  - LICENSE
  - '!node_modules/**'
npmRebuild: false
electronLanguages: [en-US, zh-CN]

beforePack: ./scripts/packaging/load-hooks.js
afterPack: ./scripts/packaging/load-hooks.js

electronFuses:
  runAsNode: false
  enableCookieEncryption: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  loadBrowserProcessSpecificV8Snapshot: false
  grantFileProtocolExtraPrivileges: false
  # Apple silicon runs nothing whose signature is broken, and changing a fuse breaks it.
  resetAdHocDarwinSignature: true

win:
  icon: build/icon.ico
  # A PC that runs only signed code checks these too. By default only .exe files are signed.
  signExts: [.exe, .dll, .node]
  target:
    - target: nsis
      arch: [x64, arm64]
    - target: msi
      arch: [x64]

nsis:
  # The assisted installer asks "for me or for everyone", and takes /S, /currentuser and /allusers.
  oneClick: false
  perMachine: false
  allowToChangeInstallationDirectory: true
  multiLanguageInstaller: true
  installerLanguages: [en_US, zh_CN]

msi:
  perMachine: true
  runAfterFinish: false

mac:
  icon: build/icon.icns
  category: public.app-category.business
  minimumSystemVersion: '13.0'
  hardenedRuntime: true
  entitlements: build/entitlements.mac.plist
  entitlementsInherit: build/entitlements.mac.plist
  # Takes place when Apple's credentials are in the environment.
  notarize: true
  extendInfo:
    # Without this, macOS 15 fails connections to the office's network and says nothing.
    NSLocalNetworkUsageDescription: >-
      用于连接贵组织内网中的登录、代理和更新服务器。
      Used to reach your organisation’s own sign-in, proxy and update servers.
    ElectronSquirrelPreventDowngrades: true
  target:
    - target: dmg
      arch: [universal]
    - target: zip
      arch: [universal]
    - target: pkg
      arch: [universal]

pkg:
  # Or the installer would update a stray copy, wherever that is, and not /Applications.
  isRelocatable: false
  allowAnywhere: false
  allowCurrentUserHome: false

linux:
  icon: build/icon.png
  category: Office
  executableName: dingtalk-signin
  target: [AppImage, tar.gz]
  # These two keep Chromium's sandbox on. electron-builder's own launcher and desktop entry for an
  # AppImage pass --no-sandbox.
  executableArgs: []
  extraFiles:
    - from: build/AppRun
      to: AppRun
