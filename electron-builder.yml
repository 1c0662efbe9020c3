appId: app.dingtalk-signin.desktop
artifactName: dingtalk-signin-${version}-${os}-${arch}.${ext}
directories:
  output: release
publish: null

# Every dependency is already bundled into out/.
files:
  - out/**
  - LICENSE
  - '!node_modules/**'
npmRebuild: false
electronLanguages: [en-US, zh-CN]

beforePack: ./scripts/pack-hooks.js
afterPack: ./scripts/pack-hooks.js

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
  target:
    - target: nsis
      arch: [x64, arm64]

nsis:
  # The assisted installer asks "for me or for everyone", and takes /S, /currentuser and /allusers.
  oneClick: false
  perMachine: false
  allowToChangeInstallationDirectory: true
  multiLanguageInstaller: true
  installerLanguages: [en_US, zh_CN]

mac:
  icon: build/icon.icns
  category: public.app-category.business
  minimumSystemVersion: '13.0'
  hardenedRuntime: true
  entitlements: build/entitlements.mac.plist
  entitlementsInherit: build/entitlements.mac.plist
  # Takes place when Apple's credentials are in the environment.
  notarize: true
  target:
    - target: dmg
      arch: [universal]
    - target: zip
      arch: [universal]

linux:
  icon: build/icon.png
  category: Office
  executableName: dingtalk-signin
  target: [AppImage, tar.gz]
