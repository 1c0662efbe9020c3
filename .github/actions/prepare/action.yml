name: Prepare
description: Installs Node, the dependencies and the official Electron, and on Linux a desktop.

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v5
      with:
        node-version: 24
        cache: npm
    - name: Install a display, a keyring and FUSE, and allow Chromium's sandbox
      if: runner.os == 'Linux'
      shell: bash
      run: |
        sudo apt-get update
        sudo apt-get install -y --no-install-recommends xvfb xauth libgtk-3-0t64 libnss3 \
          libasound2t64 libgbm1 libsecret-1-0 gnome-keyring dbus-x11 fonts-noto-cjk openssl \
          libnss3-tools libfuse2t64 openbox xdotool x11-utils
        sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
    - shell: bash
      run: node scripts/install.js
    - name: Download the official Electron, so that nothing can fall back
      shell: bash
      run: node node_modules/electron/install.js
