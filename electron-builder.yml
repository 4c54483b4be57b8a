# `npm run package` builds with this file. docs/install.md says what has been tested.
appId: app.drydock.cockpit
productName: Drydock
artifactName: drydock-${version}-${os}-${arch}.${ext}
publish: null

directories:
  output: release
  buildResources: resources/icons

# The archive holds the cockpit alone. The engine is a real Node process, which cannot read an
# archive, so the hooks put it beside it with its Node and its packages.
asar: true
files:
  - dist/electron
  - dist/renderer
extraMetadata:
  main: dist/electron/main.cjs
beforeBuild: ./scripts/package-hooks.ts
afterPack: ./scripts/package-hooks.ts

# The executable runs no other Node code, and loads only its own archive, which macOS and Windows check.
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableCookieEncryption: true
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  # Setting a fuse breaks the signature without which Apple silicon starts no program.
  resetAdHocDarwinSignature: true

mac:
  target: dmg
  category: public.app-category.developer-tools
  icon: icon.png

win:
  target: nsis
  icon: icon.png

nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true

linux:
  target: tar.gz
  executableName: drydock
  category: Development
  icon: icon.png
